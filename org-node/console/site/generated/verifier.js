/*
@generated from org-node/clients/js/src/verify.ts by `org-node/console/check --bundle`. Do not edit.

It also holds code of these packages, under their licences.

@noble/curves 2.5.1

The MIT License (MIT)

Copyright (c) 2022 Paul Miller (https://paulmillr.com)

Permission is hereby granted, free of charge, to any person obtaining a copy
of this software and associated documentation files (the “Software”), to deal
in the Software without restriction, including without limitation the rights
to use, copy, modify, merge, publish, distribute, sublicense, and/or sell
copies of the Software, and to permit persons to whom the Software is
furnished to do so, subject to the following conditions:

The above copyright notice and this permission notice shall be included in
all copies or substantial portions of the Software.

THE SOFTWARE IS PROVIDED “AS IS”, WITHOUT WARRANTY OF ANY KIND, EXPRESS OR
IMPLIED, INCLUDING BUT NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY,
FITNESS FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE
AUTHORS OR COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER
LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING FROM,
OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN
THE SOFTWARE.

@noble/hashes 2.5.1

The MIT License (MIT)

Copyright (c) 2022 Paul Miller (https://paulmillr.com)

Permission is hereby granted, free of charge, to any person obtaining a copy
of this software and associated documentation files (the “Software”), to deal
in the Software without restriction, including without limitation the rights
to use, copy, modify, merge, publish, distribute, sublicense, and/or sell
copies of the Software, and to permit persons to whom the Software is
furnished to do so, subject to the following conditions:

The above copyright notice and this permission notice shall be included in
all copies or substantial portions of the Software.

THE SOFTWARE IS PROVIDED “AS IS”, WITHOUT WARRANTY OF ANY KIND, EXPRESS OR
IMPLIED, INCLUDING BUT NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY,
FITNESS FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE
AUTHORS OR COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER
LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING FROM,
OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN
THE SOFTWARE.
*/
var $=class extends Error{name="Malformed"},Xt=class{#t=new Uint8Array(256);#e=0;bytes(t){let n=this.#e+t.length;if(n>this.#t.length){let o=new Uint8Array(2*n);o.set(this.#t),this.#t=o}this.#t.set(t,this.#e),
this.#e=n}integer(t,n){if(BigInt.asUintN(8*n,t)!==t)throw new $(`${t} does not fit ${n} bytes`);this.bytes(Array.from({length:n},(o,r)=>Number(t>>BigInt(8*r)&0xffn)))}count(t){let n=t;for(;n>=128;n>>>=
7)this.bytes([n&127|128]);this.bytes([n])}finish(){return this.#t.slice(0,this.#e)}},Gt=class{#t;#e=0;constructor(t){this.#t=t}bytes(t){if(t>this.#t.length-this.#e)throw new $("it ends too soon");return this.#e+=
t,this.#t.subarray(this.#e-t,this.#e)}integer(t){return this.bytes(t).reduceRight((n,o)=>n<<8n|BigInt(o),0n)}count(){let t=0;for(let n=0;n<32;n+=7){let o=Number(this.integer(1));if(t+=(o&127)*2**n,o===
0&&n>0)break;if(o<128)return t}throw new $("a length is not in its shortest form")}finish(){if(this.#e<this.#t.length)throw new $("bytes follow its end")}};function Wt(e){return e instanceof Uint8Array||ArrayBuffer.isView(e)&&e.constructor.name==="Uint8Array"&&"BYTES_PER_ELEMENT"in e&&e.BYTES_PER_ELEMENT===1}var Jt=e=>e?`"${e}" `:"";function mt(e,t=""){if(typeof e!="number")throw new TypeError(Jt(t)+"expected number, got "+typeof e);if(!Number.isSafeInteger(e)||e<0)throw new RangeError(Jt(t)+"expected integer >= 0, got "+e);return e}function Nn(e,t=""){if(typeof e!="boolean")throw new TypeError(Jt(t)+"expected boolean, got type="+typeof e);return e}function dt(e,t,n=""){if(Wt(e)&&(t===void 0||e.length===t))return e;t!==void 0&&mt(
t,"length");let o=Wt(e),r=t!==void 0?` of length ${t}`:"",i=o?`length=${e.length}`:`type=${typeof e}`,s=Jt(n)+"expected Uint8Array"+r+", got "+i;throw o?new RangeError(s):new TypeError(s)}function ve(e,t=!0){if(t!==!0&&t!==!1)throw new TypeError('"checkFinished" expected boolean, got type='+typeof t);if(e.destroyed)throw new Error("hash was destroyed");if(t&&e.finished)throw new Error(
"digest() was already called")}function kn(e,t){dt(e,void 0,"output");let n=t.outputLen;if(!(e.length>=n))throw new RangeError('"output" expected length >= '+n)}function kt(...e){for(let t=0;t<e.length;t++)e[t].fill(0)}function Ie(e){return new DataView(e.buffer,e.byteOffset,e.byteLength)}var Fn=typeof Uint8Array.from([]).toHex=="function"&&typeof Uint8Array.fromHex=="function",co=Array.from({length:256},(e,t)=>t.toString(16).padStart(2,"0"));function nt(e){if(dt(e),Fn)return e.toHex();
let t=[],n="";for(let o of e)t.push(co[o]),t.length===4096&&(n+=t.join(""),t.length=0);return n+t.join("")}function Cn(e){return e>=48&&e<=57?e-48:e>=65&&e<=70?e-55:e>=97&&e<=102?e-87:void 0}function J(e){
if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);if(Fn)try{return Uint8Array.fromHex(e)}catch(r){throw r instanceof SyntaxError?new RangeError(r.message):r}let t=e.length,
n=t/2;if(t%2)throw new RangeError("hex string expected, got unpadded hex of length "+t);let o=new Uint8Array(n);for(let r=0,i=0;r<n;r++,i+=2){let s=Cn(e.charCodeAt(i)),c=Cn(e.charCodeAt(i+1));if(s===void 0||
c===void 0){let a=e[i]+e[i+1];throw new RangeError('hex string expected, got non-hex character "'+a+'" at index '+i)}o[r]=s*16+c}return o}function Mn(e){if(typeof e!="string")throw new TypeError("string expected");let t=new TextEncoder().encode(e);try{return new Uint8Array(t)}finally{kt(t)}}function Ft(...e){let t=0;for(let o=0;o<e.length;o++){let r=e[o];dt(r),t+=r.length}let n=new Uint8Array(t);for(let o=0,r=0;o<e.length;o++){let i=e[o];n.set(i,r),r+=i.length}return n}function Ce(e,t,n,o=!1){let r=Uint8Array.prototype,i=Object.getPrototypeOf,s=ArrayBuffer.isView,c=Object.prototype.hasOwnProperty,a=Object.getOwnPropertyDescriptor(i(r),Symbol.toStringTag).get;return Object.
freeze(Object.assign((u,d)=>o&&d!==void 0||!s(u)||i(u)!==r||a.call(u)!=="Uint8Array"||c.call(u,"length")||c.call(u,"buffer")||c.call(u,"byteOffset")||c.call(u,"byteLength")||u.length>t?e(u,d):n(u,u.length),
e))}function ao(e,t,n){let o=t(void 0);return e.outputLen=o.outputLen,e.blockLen=o.blockLen,e.canXOF=o.canXOF,e.create=r=>t(r),n&&Object.assign(e,n),Object.freeze(e)}function Ne(e,t){return ao((o,r)=>{
let i=e(r);try{return i.update(o).digest()}catch(s){throw i.destroy(),s}},e,t)}function Qt(e=32){mt(e,"bytesLength");let t=typeof globalThis=="object"?globalThis.crypto:null;if(typeof t?.getRandomValues!="function")throw new Error("crypto.getRandomValues must be defined");if(e>65536)
throw new RangeError(`"bytesLength" expected <= 65536, got ${e}`);return t.getRandomValues(new Uint8Array(e))}var ke=e=>({oid:Uint8Array.from([6,9,96,134,72,1,101,3,4,2,e])});function te(e,t){let n=new Xt;return e.write(n,t),n.finish()}function $n(e,t){let n=new Gt(t),o=e.read(n);return n.finish(),o}function it(e){throw new $(`expected ${e}`)}function lt(e){return typeof e==
"object"&&e!==null&&Object.getPrototypeOf(e)===Object.prototype}function Fe(e,t){try{return t()}catch(n){throw n instanceof $?new $(`${e}: ${n.message}`):n}}function ee(e,t){return{write:(n,o)=>n.integer(
BigInt(o),e),read:n=>t(n.integer(e)),parse(n){let o=typeof n=="bigint"||Number.isSafeInteger(n)?BigInt(n):-1n;return BigInt.asUintN(8*e,o)===o?t(o):it(`a ${8*e}-bit whole number`)},print:n=>n}}var gt=ee(
1,Number),ct=ee(2,Number),A=ee(4,Number),tt=ee(8,BigInt),At={write:(e,t)=>gt.write(e,Number(t)),read:e=>[!1,!0][gt.read(e)]??it("0 or 1"),parse:e=>typeof e=="boolean"?e:it("true or false"),print:e=>e};
function qn(e,t,n){return typeof e=="string"&&e.length%2===0&&!/[^0-9a-f]/i.test(e)&&e.length===(n??e.length)?e.toLowerCase():it(t)}var pt={write(e,t){e.count(t.length),e.bytes(t)},read:e=>new Uint8Array(
e.bytes(e.count())),parse:e=>J(qn(e,"hexadecimal bytes")),print:nt};function Ln(e){let t=n=>qn(n,`${2*e} hexadecimal digits`,2*e);return{write:(n,o)=>n.bytes(J(t(o))),read:n=>nt(n.bytes(e)),parse:t,print:n=>n}}
var S=Ln(32),yt=Ln(64),y={write:(e,t)=>pt.write(e,new TextEncoder().encode(y.parse(t))),read(e){let t=e.bytes(e.count());try{return new TextDecoder("utf-8",{fatal:!0,ignoreBOM:!0}).decode(t)}catch{return it(
"UTF-8")}},parse:e=>typeof e=="string"&&!/\p{Surrogate}/u.test(e)?e:it("text"),print:e=>e};function T(e){return{write(t,n){t.count(n.length);for(let o of n)e.write(t,o)},read(t){let n=[];for(let o=t.count();o>
0;o--)n.push(e.read(t));return n},parse:t=>Array.isArray(t)?t.map((n,o)=>Fe(`${o}`,()=>e.parse(n))):it("a list"),print:t=>t.map(n=>e.print(n))}}function Q(e){return{write(t,n){At.write(t,n!==null),n!==
null&&e.write(t,n)},read:t=>At.read(t)?e.read(t):null,parse:t=>t==null?null:e.parse(t),print:t=>t===null?null:e.print(t)}}function rt(...e){return{write(t,n){for(let[o,r]of e.entries())r.write(t,n[o])},
read:t=>e.map(n=>n.read(t)),parse(t){return!Array.isArray(t)||t.length!==e.length?it(`a list of ${e.length}`):e.map((n,o)=>n.parse(t[o]))},print:t=>e.map((n,o)=>n.print(t[o]))}}function g(e){let t=n=>Object.
fromEntries(Object.entries(e).map(([o,r])=>[o,n(o,r)]));return{write(n,o){for(let[r,i]of Object.entries(e))i.write(n,o[r])},read:n=>t((o,r)=>r.read(n)),parse(n){if(!lt(n))return it("an object");let o=Object.
keys(n).find(r=>!Object.hasOwn(e,r));if(o!==void 0)throw new $(`unknown field ${JSON.stringify(o.slice(0,60))}`);return t((r,i)=>Fe(r,()=>i.parse(n[r])))},print:n=>t((o,r)=>r.print(n[o]))}}function Y(e){let t=Object.keys(e),n=r=>r,o=(r,i)=>{if(r===void 0||!t.includes(r))return it(`one of ${t.join(", ")}`);let s=e[r];return s?{kind:r,value:i(s)}:{kind:r}};return{write(r,i){let{kind:s,value:c}=n(
i);r.count(t.indexOf(s)),e[s]?.write(r,c)},read:r=>o(t[r.count()],i=>i.read(r)),parse(r){if(typeof r=="string")return o(r,()=>it(`the contents of ${r}`));let[i,...s]=lt(r)?Object.entries(r):[],c=s.length===
0&&i&&e[i[0]]?i[0]:void 0;return o(c,a=>Fe(`${c}`,()=>a.parse(i?.[1])))},print(r){let{kind:i,value:s}=n(r),c=e[i];return c?{[i]:c.print(s)}:i}}}var fo=e=>e/2**32|0,uo=e=>e>>>0;function Un(e,t,n,o){let r=fo(n),i=uo(n);e.setUint32(t,o?i:r,o),e.setUint32(t+4,o?r:i,o)}var Mt=class{blockLen;outputLen;canXOF=!1;padOffset;isLE;buffer;view;finished=!1;length=0;pos=0;destroyed=!1;constructor(t,n,o,r){mt(t,"blockLen"),mt(n,"outputLen"),mt(o,"padOffset"),Nn(r,"isLE"),this.
blockLen=t,this.outputLen=n,this.padOffset=o,this.isLE=r,this.buffer=new Uint8Array(t),this.view=Ie(this.buffer)}update(t){ve(this),dt(t);let{view:n,buffer:o,blockLen:r}=this,i=t.length,s=!1;for(let c=0;c<
i;){let a=Math.min(r-this.pos,i-c);if(a===r){if(i-c<2*r&&t.byteLength-c>=r){o.set(i===r?t:t.subarray(c,c+r)),this.process(n,0),o.fill(0),c+=r,s=!0;continue}let f=Ie(t);for(;r<=i-c;c+=r)this.process(f,
c);s=!0;continue}o.set(c===0&&a===i?t:t.subarray(c,c+a),this.pos),this.pos+=a,c+=a,this.pos===r&&(this.process(n,0),this.pos=0,s=!0)}return this.length+=t.length,s&&this.roundClean(),this}digestInto(t){
ve(this),kn(t,this),this.finished=!0;let{buffer:n,view:o,blockLen:r,isLE:i}=this,{pos:s}=this;n[s++]=128,n.fill(0,s),this.padOffset>r-s&&(this.process(o,0),n.fill(0)),Un(o,r-8,this.length*8,i),this.process(
o,0),this.roundClean();let c=this.outputLen,a=c/4,f=this.get();if(c%4||a>f.length)throw new Error("invalid outputLen");for(let u=0,d=0;u<a;u++,d+=4){let l=f[u];i?(t[d]=l,t[d+1]=l>>>8,t[d+2]=l>>>16,t[d+
3]=l>>>24):(t[d]=l>>>24,t[d+1]=l>>>16,t[d+2]=l>>>8,t[d+3]=l)}}digest(){let{buffer:t,outputLen:n}=this;this.digestInto(t);let o=t.slice(0,n);return this.destroy(),o}_cloneIntoMeta(t){let{buffer:n,length:o,
finished:r,destroyed:i,pos:s}=this;return t.destroyed=i,t.finished=r,t.length=o,t.pos=s,s&&t.buffer.set(n),t}clone(){return this._cloneInto()}};function Me(e,t,n){let o=0;for(let r=2,i=0;i<e.length;r++){
let s=2;for(;r%s;)s++;if(s===r){let c=t(r)%1*4294967296|0;e[i++]=c,o=(o<<5)-o+c|0}}if(o!==n)throw new Error("invalid SHA2 constants");return e}var $e=Me(new Uint32Array(8),Math.sqrt,-1516613119);var qe=Uint32Array.from([1779033703,4089235720,3144134277,2227873595,1013904242,4271175723,2773480762,1595750129,1359893119,2917565137,2600822924,725511199,528734635,4215389547,1541459225,327033209]);var Pn=Me(new Int32Array(64),Math.cbrt,-366505483),ne=new Int32Array(new ArrayBuffer(64)),Le=!1;function jn(e,t,n){e[t]=n>>>24,e[t+1]=n>>>16,e[t+2]=n>>>8,e[t+3]=n}var lo=new Int32Array(8);function Vn(e,t){
let n=e[0],o=e[1],r=e[2],i=e[3],s=e[4],c=e[5],a=e[6],f=e[7],u=0,d=0;for(let l=0;l<64;l+=2){let p=l&15,b=t[p];if(l>=16){let C=t[p+1&15],N=t[p+14&15];b=(b+((C>>>7|C<<25)^(C>>>18|C<<14)^C>>>3)|0)+(t[p+9&
15]+((N>>>17|N<<15)^(N>>>19|N<<13)^N>>>10)|0)|0,t[p]=b}u=((f+Pn[l]|0)+b|0)+(a^s&(c^a))|0,u=u+((s>>>6|s<<26)^(s>>>11|s<<21)^(s>>>25|s<<7))|0,d=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|
0,f=a,a=c,c=s,s=i+u|0,i=r,r=o,o=n,n=u+d|0;let _=l+1&15,x=t[_];if(l>=16){let C=t[_+1&15],N=t[_+14&15];x=(x+((C>>>7|C<<25)^(C>>>18|C<<14)^C>>>3)|0)+(t[_+9&15]+((N>>>17|N<<15)^(N>>>19|N<<13)^N>>>10)|0)|0,
t[_]=x}u=((f+Pn[l+1]|0)+x|0)+(a^s&(c^a))|0,u=u+((s>>>6|s<<26)^(s>>>11|s<<21)^(s>>>25|s<<7))|0,d=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|0,f=a,a=c,c=s,s=i+u|0,i=r,r=o,o=n,n=u+d|0}e[0]=
n+e[0]|0,e[1]=o+e[1]|0,e[2]=r+e[2]|0,e[3]=i+e[3]|0,e[4]=s+e[4]|0,e[5]=c+e[5]|0,e[6]=a+e[6]|0,e[7]=f+e[7]|0}function po(e,t,n,o,r,i){i.set(n);for(let c=0;;c+=64){let a=Math.min(64,Math.max(0,t-c)),f=0;
for(;f+4<=a;f+=4){let p=c+f;r[f>>>2]=e[p]<<24|e[p+1]<<16|e[p+2]<<8|e[p+3]}for(let p=f>>>2;p<16;p++)r[p]=0;let u=0,d=24;for(;f<a;f++,d-=8)u|=e[c+f]<<d;t>=c&&a<64&&(r[f>>>2]=u|128<<d);let l=t-c<56;if(l&&
(r[15]=t*8),Vn(i,r),l)break}let s=new Uint8Array(o);for(let c=0;c<o;c+=4)jn(s,c,i[c>>>2]);return s}function ho(e,t,n,o){let r=!Le,i=r?ne:new Int32Array(16),s=r?lo:new Int32Array(8);r&&(Le=!0);try{return po(
e,t,n,o,i,s)}finally{for(let c=0;c<16;c++)i[c]=0;for(let c=0;c<8;c++)s[c]=0;r&&(Le=!1)}}function mo(e,t){let n=e.outputLen;return Ce(e,119,(o,r)=>ho(o,r,t,n))}var Pe=class extends Mt{S;constructor(t,n){
super(64,t,8,!1);let o=new Int32Array(8);o.set(n),this.S=o}get(){return this.S}_cloneInto(t){return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=
4)ne[o]=t.getInt32(n,!1);Vn(this.S,ne)}roundClean(){for(let t=0;t<16;t++)ne[t]=0}destroy(){this.destroyed=!0,this.buffer.fill(0);for(let t=0;t<8;t++)this.S[t]=0}},He=class extends Pe{constructor(){super(
32,$e)}};var Hn=(()=>{let e=new Uint32Array(160),t=BigInt,n=t(2),o=t(3),r=t(2**32);for(let i=2,s=0;s<160;i++){let c=2;for(;i%c;)c++;if(c<i)continue;let a=t(i)<<t(192),f=t(Math.ceil(Math.cbrt(i)*2**40))<<t(24),
u;do u=f,f=(n*u+a/(u*u))/o;while(f<u);e[s++]=Number(u/r),e[s++]=Number(u%r)}return e})(),re=new Uint32Array(16),oe=new Uint32Array(16),go=new Int32Array(16),Ue=!1;function Zn(e,t,n){let o=e[0]|0,r=e[1]|
0,i=e[2]|0,s=e[3]|0,c=e[4]|0,a=e[5]|0,f=e[6]|0,u=e[7]|0,d=e[8]|0,l=e[9]|0,p=e[10]|0,b=e[11]|0,_=e[12]|0,x=e[13]|0,C=e[14]|0,N=e[15]|0;for(let h=0;h<80;h++){let w=h&15;if(h>=16){let m=t[w+1&15],E=n[w+1&
15],R=t[w+14&15],v=n[w+14&15],W=m>>>1^E<<31^m>>>8^E<<24^m>>>7,et=m<<31^E>>>1^m<<24^E>>>8^m<<25^E>>>7,st=R>>>19^v<<13^R<<3^v>>>29^R>>>6,ft=R<<13^v>>>19^R>>>29^v<<3^R<<26^v>>>6,ut=n[w+9&15]+n[w]+(et>>>0)+
(ft>>>0);t[w]=t[w+9&15]+t[w]+W+st+(ut/2**32|0),n[w]=ut}let B=d>>>14^l<<18^d>>>18^l<<14^d<<23^l>>>9,q=d<<18^l>>>14^d<<14^l>>>18^d>>>9^l<<23,L=(N>>>0)+Hn[2*h+1]+n[w]+((x^l&(b^x))>>>0)+(q>>>0),P=C+Hn[2*h]+
t[w]+(_^d&(p^_))+B,M=o>>>28^r<<4^o<<30^r>>>2^o<<25^r>>>7,I=o<<4^r>>>28^o>>>2^r<<30^o>>>7^r<<25,V=o&i^c&(o^i),H=r&s^a&(r^s);C=_,N=x,_=p,x=b,p=d,b=l;let z=(u>>>0)+L;d=f+P+(z/2**32|0)|0,l=z|0,f=c,u=a,c=i,
a=s,i=o,s=r;let G=L+(I>>>0)+(H>>>0);o=P+M+V+(G/2**32|0)|0,r=G|0}let O=(e[1]>>>0)+(r>>>0);e[0]+=o+(O/2**32|0),e[1]=O,O=(e[3]>>>0)+(s>>>0),e[2]+=i+(O/2**32|0),e[3]=O,O=(e[5]>>>0)+(a>>>0),e[4]+=c+(O/2**32|
0),e[5]=O,O=(e[7]>>>0)+(u>>>0),e[6]+=f+(O/2**32|0),e[7]=O,O=(e[9]>>>0)+(l>>>0),e[8]+=d+(O/2**32|0),e[9]=O,O=(e[11]>>>0)+(b>>>0),e[10]+=p+(O/2**32|0),e[11]=O,O=(e[13]>>>0)+(x>>>0),e[12]+=_+(O/2**32|0),
e[13]=O,O=(e[15]>>>0)+(N>>>0),e[14]+=C+(O/2**32|0),e[15]=O}function Dn(e,t,n){if(n+4<=t)return e[n]<<24|e[n+1]<<16|e[n+2]<<8|e[n+3];let o=0;for(let r=0;r<4&&n+r<=t;r++)o|=(n+r<t?e[n+r]:128)<<24-8*r;return o}
function yo(e,t,n,o,r,i,s){r.set(n);let c=t<112?128:256;for(let f=0;f<c;f+=128){for(let u=0;u<16;u++)i[u]=Dn(e,t,f+u*8),s[u]=Dn(e,t,f+u*8+4);f+128===c&&(s[15]=t*8),Zn(r,i,s)}let a=new Uint8Array(o);for(let f=0;f<
o;f+=4)jn(a,f,r[f>>>2]);return a}function wo(e,t,n,o){let r=!Ue,i=r?go:new Int32Array(16),s=r?re:new Uint32Array(16),c=r?oe:new Uint32Array(16);r&&(Ue=!0);try{return yo(e,t,n,o,i,s,c)}finally{kt(i,s,c),
r&&(Ue=!1)}}function xo(e,t){let n=e.outputLen;return Ce(e,239,(o,r)=>wo(o,r,t,n))}var De=class extends Mt{S;constructor(t,n){super(128,t,16,!1),this.S=new Int32Array(n)}get(){return this.S}_cloneInto(t){
return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=8)re[o]=t.getUint32(n),oe[o]=t.getUint32(n+4);Zn(this.S,re,oe)}roundClean(){kt(re,oe)}destroy(){
this.destroyed=!0,kt(this.buffer,this.S)}},je=class extends De{constructor(){super(64,qe)}};var se=mo(Ne(()=>new He,ke(1)),$e);var Ve=xo(Ne(()=>new je,ke(3)),qe);function ce(e,t,n=()=>{}){if(!Array.isArray(e))throw new TypeError(`"${t}" expected array, got type=${typeof e}`);for(let o=0;o<e.length;o++)n(e[o],`${t}[${o}]`);return e}var K=(e,t,n)=>dt(e,t,n),St=mt;function wt(e,t="object"){if(e===null||typeof e!="object"||Array.isArray(e)||ArrayBuffer.isView(e)||Object.prototype.toString.call(e)!=="[object Object]")throw new TypeError(t==="object"?"expected val\
id options object":`"${t}" expected object, got type=${typeof e}`);return e}var Yn=(e,t)=>Object.prototype.hasOwnProperty.call(e,t);function k(e,t){let n=e;if(Yn(n,t))return e[t];if(t in n){for(let o=Object.
getPrototypeOf(n);o!==null;o=Object.getPrototypeOf(o))if(Yn(o,t)){if(o===Object.prototype)return;throw new TypeError(`param "${String(t)}" is invalid: expected own property`)}}}function Ot(e,t){if(typeof e!=
"function")throw new TypeError(`"${t}" is invalid: expected function, got ${typeof e}`);return e}var Kn=nt,Ze=(...e)=>Ft(...e),Xn=e=>J(e),$t=Wt,Ye=e=>Qt(e),ie=BigInt(0),zn=BigInt(1),bo=e=>e?`"${e}" `:
"";function ot(e,t=""){if(typeof e!="boolean")throw new TypeError(bo(t)+"expected boolean, got type="+typeof e);return e}function Eo(e){if(typeof e=="bigint"){if(!xt(e))throw new RangeError("positive \
bigint expected, got "+e)}else St(e);return e}function qt(e,t=""){if(typeof e!="number"){let n=t&&`"${t}" `;throw new TypeError(n+"expected number, got type="+typeof e)}if(!Number.isSafeInteger(e)){let n=t&&
`"${t}" `;throw new RangeError(n+"expected safe integer, got "+e)}}function Gn(e){if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);return e===""?ie:BigInt("0x"+e)}function ae(e){return Gn(nt(e))}function vt(e){return Gn(nt(bt(dt(e)).reverse()))}
function ze(e,t){if(mt(t),t===0)throw new Error("zero output length is invalid");e=Eo(e);let n=t*2,o=e.toString(16);if(o.length>n)throw new RangeError("number is too large");return J(o.padStart(n,"0"))}
function Wn(e,t){return ze(e,t).reverse()}function bt(e){return Uint8Array.from(K(e))}function xt(e){return typeof e=="bigint"&&ie<=e}function Ke(e,t,n){return xt(e)&&xt(t)&&xt(n)&&t<=e&&e<n}function Xe(e,t,n,o){if(!Ke(t,n,o))throw new RangeError("expected valid "+e+": "+n+" <= n < "+o+
", got "+t)}function Ge(e){if(e<ie)throw new Error("expected non-negative bigint, got "+e);return e===ie?0:e.toString(2).length}var Jn=e=>(St(e,"n"),(zn<<BigInt(e))-zn);function ht(e,t={},n={},o="object"){wt(e,o),wt(t,"fields"),wt(n,"optFields");function r(s,c,a){let f=o==="object"?`param "${String(s)}"`:`"${o}.${String(s)}"`,u;if(!a&&c==="function")u=e[s];else try{u=
k(e,s)}catch{throw new TypeError(`${f} is invalid: expected own property`)}if(a&&u===void 0)return;let d=typeof u;if(d!==c||u===null)throw new TypeError(`${f} is invalid: expected ${c}, got ${d}`)}let i=(s,c)=>Object.
entries(s).forEach(([a,f])=>r(a,f,c));i(t,!1),i(n,!0)}var Z=BigInt(0),F=BigInt(1),Bt=BigInt(2),er=BigInt(3),We=BigInt(4),nr=BigInt(5),Oo=BigInt(7),rr=BigInt(8),Bo=BigInt(9),To=BigInt(15),or=BigInt(16),_o=BigInt("0x10000000000000000");function U(e,t){if(t<=
Z)throw new Error("mod: expected positive modulus, got "+t);let n=e%t;return n>=Z?n:t+n}function Ro(e,t,n){if(n<=F)throw new Error("pow: expected modulus > 1, got "+n);if(typeof t!="bigint")throw new TypeError(
"invalid exponent: expected bigint, got "+typeof t);if(t<Z)throw new Error("invalid exponent, negatives unsupported");if(t===Z)return F;if(t===F)return e;let o=e%n;if(o<Z&&(o+=n),t<_o){let c=F;for(;t>
Z;)t&F&&(c=c*o%n),o=o*o%n,t>>=F;return c}let r=[];for(;t>Z;)r.push(Number(t&To)),t>>=We;let i=new Array(16);i[0]=F,i[1]=o;for(let c=2;c<16;c++)i[c]=i[c-1]*o%n;let s=i[r[r.length-1]];for(let c=r.length-
2;c>=0;c--){s=s*s%n,s=s*s%n,s=s*s%n,s=s*s%n;let a=r[c];a!==0&&(s=s*i[a]%n)}return s}function at(e,t,n){if(n<=F)throw new Error("pow2: expected modulus > 1, got "+n);if(t<Z)throw new Error("pow2: expec\
ted non-negative exponent, got "+t);let o=e;for(;t-- >Z;)o*=o,o%=n;return o}function Qn(e,t){if(e===Z)throw new Error("invert: expected non-zero number");if(t<=F)throw new Error("invert: expected modu\
lus > 1, got "+t);let n=U(e,t),o=t,r=Z,i=F;for(;n!==Z;){let c=o/n,a=o-n*c,f=r-i*c;o=n,n=a,r=i,i=f}if(o!==F)throw new Error("invert: does not exist");return U(r,t)}function Je(e,t,n){let o=e;if(!o.eql(o.sqr(t),n))throw new Error("Cannot find square root")}function Qe(e,t){if((e&F)===Z)throw new Error(t+": expected odd modulus, got "+e)}function sr(e,t){let n=e,o=(n.
ORDER+F)/We,r=n.pow(t,o);return Je(n,r,t),r}function Ao(e,t){let n=e,o=(n.ORDER-nr)/rr,r=n.mul(t,Bt),i=n.pow(r,o),s=n.mul(t,i),c=n.mul(n.mul(s,Bt),i),a=n.mul(s,n.sub(c,n.ONE));return Je(n,a,t),a}function So(e){
let t=de(e),n=ir(e),o=n(t,t.neg(t.ONE)),r=n(t,o),i=n(t,t.neg(o)),s=(e+Oo)/or;return((c,a)=>{let f=c,u=f.pow(a,s),d=f.mul(u,o),l=f.mul(u,r),p=f.mul(u,i),b=f.eql(f.sqr(d),a),_=f.eql(f.sqr(l),a);u=f.cmov(
u,d,b),d=f.cmov(p,l,_);let x=f.eql(f.sqr(d),a),C=f.cmov(u,d,x);return Je(f,C,a),C})}function ir(e){if(e<er)throw new Error("sqrt is not defined for small field");Qe(e,"tonelliShanks");let t=e-F,n=0;for(;t%
Bt===Z;)t/=Bt,n++;let o=Bt,r=de(e);for(;Lt(r,o)===1;)if(o++>1e3)throw new Error("Cannot find square root: probably non-prime P");if(n===1)return sr;let i=r.pow(o,t),s=(t+F)/Bt;return function(a,f){let u=a;
if(u.is0(f))return f;if(Lt(u,f)!==1)throw new Error("Cannot find square root");let d=n,l=u.mul(u.ONE,i),p=u.pow(f,t),b=u.pow(f,s);for(;!u.eql(p,u.ONE);){if(u.is0(p))throw new Error("Cannot find square\
 root: probably non-prime P");let _=1,x=u.sqr(p);for(;!u.eql(x,u.ONE);)if(_++,x=u.sqr(x),_===d)throw new Error("Cannot find square root");let C=F<<BigInt(d-_-1),N=u.pow(l,C);d=_,l=u.sqr(N),p=u.mul(p,l),
b=u.mul(b,N)}return b}}function vo(e){return Qe(e,"Fp.sqrt"),e%We===er?sr:e%rr===nr?Ao:e%or===Bo?So(e):ir(e)}var cr=(e,t)=>(U(e,t)&F)===F,Io=["create","isValid","is0","neg","inv","sqrt","sqr","eql","a\
dd","sub","mul","pow","div","addN","subN","mulN","sqrN"];function It(e){if(wt(e,"field"),typeof e.ORDER!="bigint")throw new TypeError('param "ORDER" is invalid: expected bigint, got '+typeof e.ORDER);
qt(e.BYTES,"BYTES"),qt(e.BITS,"BITS");for(let t of Io)Ot(e[t],"field."+t);if(e.BYTES<1||e.BITS<1)throw new Error("invalid field: expected BYTES/BITS > 0");if(e.ORDER<=F)throw new Error("invalid field:\
 expected ORDER > 1, got "+e.ORDER);return e}function ue(e,t,n=!1){It(e),ce(t,"nums"),ot(n,"passZero");let o=e,r=new Array(t.length).fill(n?o.ZERO:void 0),i=t.reduce((c,a,f)=>o.is0(a)?c:(r[f]=c,o.mul(c,a)),o.ONE),s=o.inv(i);return t.reduceRight(
(c,a,f)=>o.is0(a)?c:(r[f]=o.mul(c,r[f]),o.mul(c,a)),s),r}function Lt(e,t){It(e);let n=e;Qe(n.ORDER,"FpLegendre");let o=(n.ORDER-F)/Bt,r=n.pow(t,o),i=n.eql(r,n.ONE),s=n.eql(r,n.ZERO),c=n.eql(r,n.neg(n.ONE));if(!i&&!s&&!c)throw new Error("invalid Legendre sym\
bol result");return i?1:s?0:-1}function Co(e,t){if(t!==void 0&&St(t),e<=Z)throw new Error("invalid n length: expected positive n, got "+e);if(t!==void 0&&t<1)throw new Error("invalid n length: expected positive bit length, got "+t);
let n=Ge(e);if(t!==void 0&&t<n)throw new Error(`invalid n length: expected nBitLength (${t}) >= bitLen(n) (${n})`);let o=t!==void 0?t:n,r=Math.ceil(o/8);return{nBitLength:o,nByteLength:r}}var tr=new WeakMap,
fe=class{ORDER;BITS;BYTES;isLE;ZERO=Z;ONE=F;_lengths;_mod;constructor(t,n={}){if(t<=F)throw new Error("invalid field: expected ORDER > 1, got "+t);let o;this.isLE=!1,ht(n,{},{BITS:"number",sqrt:"funct\
ion",isLE:"boolean",allowedLengths:"object",modFromBytes:"boolean"});let r=k(n,"BITS"),i=k(n,"sqrt"),s=k(n,"isLE"),c=k(n,"allowedLengths"),a=k(n,"modFromBytes");typeof r=="number"&&(o=r),typeof i=="fu\
nction"&&Object.defineProperty(this,"sqrt",{value:i,enumerable:!0}),typeof s=="boolean"&&(this.isLE=s),c&&(this._lengths=Object.freeze(c.slice())),typeof a=="boolean"&&(this._mod=a);let{nBitLength:f,nByteLength:u}=Co(
t,o);if(u>2048)throw new Error("invalid field: expected ORDER of <= 2048 bytes");this.ORDER=t,this.BITS=f,this.BYTES=u,Object.freeze(this)}create(t){return U(t,this.ORDER)}isValid(t){if(typeof t!="big\
int")throw new TypeError("invalid field element: expected bigint, got "+typeof t);return Z<=t&&t<this.ORDER}is0(t){return t===Z}isValidNot0(t){return!this.is0(t)&&this.isValid(t)}isOdd(t){return(t&F)===
F}neg(t){return U(-t,this.ORDER)}eql(t,n){return t===n}sqr(t){return U(t*t,this.ORDER)}add(t,n){return U(t+n,this.ORDER)}sub(t,n){return U(t-n,this.ORDER)}mul(t,n){return U(t*n,this.ORDER)}pow(t,n){return Ro(
t,n,this.ORDER)}div(t,n){return U(t*Qn(n,this.ORDER),this.ORDER)}sqrN(t){return t*t}addN(t,n){return t+n}subN(t,n){return t-n}mulN(t,n){return t*n}inv(t){return Qn(t,this.ORDER)}sqrt(t){let n=tr.get(this);
return n||tr.set(this,n=vo(this.ORDER)),n(this,t)}toBytes(t){return this.isLE?Wn(t,this.BYTES):ze(t,this.BYTES)}fromBytes(t,n=!1){K(t),ot(n,"skipValidation");let{_lengths:o,BYTES:r,isLE:i,ORDER:s,_mod:c}=this;
if(o){if(t.length<1||!o.includes(t.length)||t.length>r)throw new Error("Field.fromBytes: expected "+o+" bytes, got "+t.length);let f=new Uint8Array(r);f.set(t,i?0:f.length-t.length),t=f}if(t.length!==
r)throw new Error("Field.fromBytes: expected "+r+" bytes, got "+t.length);let a=i?vt(t):ae(t);if(c&&(a=U(a,s)),!n&&!this.isValid(a))throw new Error("invalid field element: outside of range 0..ORDER");
return a}invertBatch(t){return ue(this,t,!0)}cmov(t,n,o){return ot(o,"condition"),o?n:t}};function de(e,t={}){return Object.freeze(fe.prototype),new fe(e,t)}var nn=BigInt(0),Ut=BigInt(1),No=BigInt(4),tn=16,ar=128,ko=5,fr=2**31;function Pt(e){let t=e;if(typeof t!="function")throw new TypeError('"Point" expected constructor, got type='+typeof e);Ot(t.fromAffine,
"Point.fromAffine"),Ot(t.fromBytes,"Point.fromBytes"),Ot(t.fromHex,"Point.fromHex"),wt(t.BASE,"Point.BASE"),wt(t.ZERO,"Point.ZERO"),It(t.Fp),It(t.Fn)}function dr(e,t){Pt(e),lr(t,e);let n=ue(e.Fp,t.map(
o=>o.Z));return t.map((o,r)=>e.fromAffine(o.toAffine(n[r])))}function Fo(e,t,n=1){if(St(e,"windowSize"),e<n||e>t)throw new RangeError("invalid window size, expected ["+n+".."+t+"], got W="+e)}function Mo(e,t){
let n=e*(4*t+128);if(n>fr)throw new RangeError("invalid window size: table would need ~"+Math.ceil(n/2**20)+" MiB, max "+fr/2**20+" MiB")}function $o(e,t){if(e!==void 0){Ot(e,"randomBytes");try{let n=e(
t);if(!$t(n)||n.length!==t)return}catch{return}return e}}function lr(e,t){ce(e,"points"),e.forEach((n,o)=>{if(!(n instanceof t))throw new Error("invalid point at index "+o)})}function qo(e,t,n){if(!Array.
isArray(e))throw new Error("array of scalars expected");e.forEach((o,r)=>{if(!(n===void 0?t.isValid(o):xt(o)&&o<n))throw new Error("invalid scalar at index "+r)})}var pr=new WeakMap;function en(e){return pr.
get(e)||1}function Lo(e,t){let n=e.double(),o=[e];for(let r=1;r<t;r++)o.push(o[r-1].add(n));return o}function Uo(e,t){let n=2**t,o=n/2,r=BigInt(n-1),i=[];for(;e>nn;){let s=0;e&Ut&&(s=Number(e&r),s>=o&&
(s-=n),e-=BigInt(s)),i.push(s),e>>=Ut}return i}function Po(e,t,n){let o=2**t,r=o/2,i=BigInt(o-1),s=BigInt(t),c=[];for(let a=0;a<n;a++){let f=Number(e&i);e>>=s,f>r&&(f-=o,e+=Ut),c.push(f)}if(e!==nn)throw new Error(
"invalid wnaf");return c}function Ho(e,t,n){let o=0;for(let i of n)o=Math.max(o,i.length);let r=e;for(let i=o-1;i>=0;i--){i!==o-1&&(r=r.double());for(let s=0;s<n.length;s++){let c=n[s][i];if(c){let a=t[s][Math.
abs(c)-1>>1];r=r.add(c<0?a.negate():a)}}}return r}var le=class{Point;BASE;ZERO;randomBytes;wnafPrecomputes=new WeakMap;baseCanBeBlinded;bits;constructor(t,n){Pt(t),this.randomBytes=$o(n,tn),this.Point=
t,this.BASE=t.BASE,this.ZERO=t.ZERO,this.bits=t.Fn.BITS}buildWnafTable(t,n,o){let r=Math.ceil(o/n)+1,i=2**(n-1),s=[],c=t;for(let a=0;a<r;a++){let f=c;for(let u=0;u<i;u++)s.push(f),f=f.add(c);c=s[s.length-
1].double()}return{W:n,bits:o,windows:r,comp:s}}wnafCachedCT(t,n){let{W:o,windows:r,comp:i}=t,s=2**(o-1),c=Po(n,o,r),a=this.ZERO,f=this.BASE;for(let u=0;u<r;u++){let d=c[u],l=u*s,p=Math.abs(d)-1,b=i[l];
for(let x=1;x<s;x++)b=x===p?i[l+x]:b;let _=b.negate();d===0?f=f.add(i[l]):a=a.add(d<0?_:b)}return{p:a,f}}getWnafPrecomputes(t,n,o,r){let i=this.wnafPrecomputes.get(n),s=i?.find(c=>c.W===t&&c.bits===o);
return s||(s=this.buildWnafTable(n,t,o),typeof r=="function"&&(s={...s,comp:r(s.comp)}),i||(i=[],this.wnafPrecomputes.set(n,i)),i.push(s)),s}assertPoint(t){if(!(t instanceof this.Point))throw new TypeError(
'"point" expected Point instance, got type='+typeof t)}validateMulInput(t,n){if(this.assertPoint(t),!Ke(n,Ut,this.Point.Fn.ORDER))throw new Error("invalid scalar")}runCT(t,n,o,r){let i=en(t);return i===
1?this.fixedWindowCT(t,n,o):this.wnafCachedCT(this.getWnafPrecomputes(i,t,o,r),n)}mulCT(t,n,o){return this.validateMulInput(t,n),this.runCT(t,n,this.bits,o)}mulCTBlinded(t,n,o){if(this.validateMulInput(
t,n),this.randomBytes===void 0)throw new Error("randomBytes is required for scalar blinding");let r=this.Point.Fn.BITS+ar,i=this.randomBytes(tn);if(!$t(i)||i.length!==tn)throw new Error("randomBytes r\
eturned invalid byte array");i[0]=i[0]&63|128;let s=n+ae(i)*this.Point.Fn.ORDER;return this.runCT(t,s,r,o)}fixedWindowCT(t,n,o){let r=ko,i=1<<r,s=Jn(r),c=new Array(i);c[0]=this.ZERO;for(let u=1;u<i;u++)
c[u]=c[u-1].add(t);let a=Math.ceil(o/r),f=this.ZERO;for(let u=a-1;u>=0;u--){if(u!==a-1)for(let p=0;p<r;p++)f=f.double();let d=Number(n>>BigInt(u*r)&s),l=c[0];for(let p=1;p<i;p++)l=p===d?c[p]:l;f=f.add(
l)}return{p:f,f}}shouldBlind(t,n){return this.randomBytes===void 0?!1:n===Ut?!0:t!==this.BASE?!1:(this.baseCanBeBlinded===void 0&&(this.baseCanBeBlinded=this.mulUnsafe(this.BASE,this.Point.Fn.ORDER).is0()),
this.baseCanBeBlinded)}mulSecret(t,n,o,r){return this.shouldBlind(t,o)?this.mulCTBlinded(t,n,r):this.mulCT(t,n,r)}mulUnsafe(t,n,o){if(this.assertPoint(t),!xt(n))throw new Error("invalid scalar");let r=en(
t);if(r===1||n>=this.Point.Fn.ORDER)return Do(this.Point,[t],[n],!0);let i=this.getWnafPrecomputes(r,t,this.bits,o);return this.wnafCachedCT(i,n).p}setWindowSize(t,n){this.assertPoint(t),Fo(n,this.bits);
let o=Math.ceil((this.bits+ar)/n)+1;Mo(o*2**(n-1),this.Point.Fp.BYTES),pr.set(t,n),this.wnafPrecomputes.delete(t)}hasWindowSize(t){return en(t)!==1}};function Do(e,t,n,o=!1){if(Pt(e),lr(t,e),ot(o,"all\
owOversized"),qo(n,e.Fn,o?e.Fn.ORDER**No:void 0),t.length!==n.length)throw new Error("arrays of points and scalars must have equal length");let r=t.map(s=>Lo(s,4)),i=n.map(s=>Uo(s,4));return Ho(e.ZERO,
r,i)}function ur(e,t,n){if(t){if(t.ORDER!==e)throw new Error("Field.ORDER must match order: Fp == p, Fn == n");return It(t),t}else return de(e,{isLE:n})}function hr(e,t,n={},o){if(e!=="weierstrass"&&e!=="e\
dwards")throw new Error('expected curve type "weierstrass" or "edwards"');if(o===void 0&&(o=e==="edwards"),!t||typeof t!="object")throw new Error(`expected valid ${e} CURVE object`);ht(n);let r=e==="w\
eierstrass"?"b":"d",i={};for(let a of["p","n","h","Gx","Gy","a",r]){let f=k(t,a);f!==void 0&&(i[a]=f)}for(let a of["p","n","h"]){let f=i[a];if(!(xt(f)&&f!==nn))throw new Error(`CURVE.${a} must be posi\
tive bigint`)}let s=ur(i.p,k(n,"Fp"),o),c=ur(i.n,k(n,"Fn"),o);for(let a of["Gx","Gy","a",r])if(!s.isValid(i[a]))throw new Error(`CURVE.${a} must be valid field element of CURVE.Fp`);return t=Object.freeze(
{...t,...i}),{CURVE:t,Fp:s,Fn:c}}function mr(e,t){return function(o){let r=e(o);return{secretKey:r,publicKey:t(r)}}}var pe=BigInt(0),Ht=BigInt(1),he=BigInt(2),jo=BigInt(4),gr=BigInt(8);function Vo(e,t,n,o){let r=e.sqr(n),i=e.sqr(o),s=e.add(e.mul(t.a,r),i),c=e.add(e.ONE,e.mul(t.d,e.mul(r,i)));return e.eql(s,c)}function yr(e,t={}){
ht(t,{},{FpFnLE:"boolean"},"extraOpts");let n=t,o=hr("edwards",e,n,k(n,"FpFnLE")),{Fp:r,Fn:i}=o,s=o.CURVE,{h:c}=s;if(Lt(r,s.a)!==1)throw new Error("edwards: CURVE.a must be a square in Fp for complete\
 addition formulas");if(Lt(r,s.d)!==-1)throw new Error("edwards: CURVE.d must be a non-square in Fp for complete addition formulas");ht(n,{},{uvRatio:"function",randomBytes:"function"});let a=k(n,"ran\
domBytes")??Ye,f=k(n,"uvRatio"),u=he<<BigInt(r.BYTES*8)-Ht;if(!r.isLE)throw new RangeError("edwards: Fp must be little-endian");if(r.ORDER>=u>>Ht)throw new RangeError("edwards: Fp needs a spare top bi\
t for the sign of x, use wider Fp");function d(O){if(!r.isOdd)throw new Error("Field does not have .isOdd()");return r.isOdd(O)}let l=f===void 0?(O,h)=>{try{return{isValid:!0,value:r.sqrt(r.div(O,h))}}catch{
return{isValid:!1,value:pe}}}:f;if(!Vo(r,s,s.Gx,s.Gy))throw new Error("bad curve params: generator point");let p=r.eql(s.a,r.neg(r.ONE))?O=>r.neg(O):r.eql(s.a,r.ONE)?O=>O:O=>r.mul(s.a,O);function b(O,h,w=!1){
let B=w?Ht:pe;return Xe("coordinate "+O,h,B,r.ORDER),h}function _(O){if(!(O instanceof x))throw new Error("EdwardsPoint expected")}class x{static BASE=new x(s.Gx,s.Gy,r.ONE,r.mul(s.Gx,s.Gy));static ZERO=new x(
r.ZERO,r.ONE,r.ONE,r.ZERO);static Fp=r;static Fn=i;X;Y;Z;T;constructor(h,w,B,q){this.X=b("x",h),this.Y=b("y",w),this.Z=b("z",B,!0),this.T=b("t",q),Object.freeze(this)}static CURVE(){return s}static fromAffine(h){
if(h instanceof x)throw new Error("extended point not allowed");let{x:w,y:B}=h||{};return b("x",w),b("y",B),new x(w,B,r.ONE,r.mul(w,B))}static fromBytes(h,w=!1){let B=r.BYTES,{a:q,d:L}=s;h=bt(K(h,B,"p\
oint")),ot(w,"zip215");let P=bt(h),M=h[B-1];P[B-1]=M&-129;let I=vt(P),V=w?u:r.ORDER;Xe("point.y",I,pe,V);let H=r.sqr(I),z=r.sub(H,r.ONE),G=r.sub(r.mulN(L,H),q),{isValid:m,value:E}=l(z,G);if(!m)throw new RangeError(
"bad point: invalid y coordinate");let R=d(E),v=(M&128)!==0;if(!w&&r.is0(E)&&v)throw new RangeError("bad point: x=0 and x_0=1");return v!==R&&(E=r.neg(E)),x.fromAffine({x:E,y:w?r.create(I):I})}static fromHex(h,w=!1){
return x.fromBytes(Xn(h),w)}get x(){return this.toAffine().x}get y(){return this.toAffine().y}precompute(h=6,w=!0){return ot(w,"isLazy"),N.setWindowSize(this,h),w||this.multiply(he),this}assertValidity(){
let h=this,{a:w,d:B}=s;if(h.is0())throw new RangeError("bad point: ZERO");let{X:q,Y:L,Z:P,T:M}=h,I=r.sqr(q),V=r.sqr(L),H=r.sqr(P),z=r.sqr(H),G=r.mul(I,w),m=r.mul(r.add(G,V),H),E=r.add(z,r.mul(B,r.mul(
I,V)));if(!r.eql(m,E))throw new RangeError("bad point: equation left != right (1)");let R=r.mul(q,L),v=r.mul(P,M);if(!r.eql(R,v))throw new RangeError("bad point: equation left != right (2)")}equals(h){
_(h);let{X:w,Y:B,Z:q}=this,{X:L,Y:P,Z:M}=h,I=r.mul(w,M),V=r.mul(L,q),H=r.mul(B,M),z=r.mul(P,q);return r.eql(I,V)&&r.eql(H,z)}is0(){return this.equals(x.ZERO)}negate(){return new x(r.neg(this.X),this.Y,
this.Z,r.neg(this.T))}double(){let{X:h,Y:w,Z:B}=this,q=r.sqr(h),L=r.sqr(w),P=r.mul(r.sqr(B),he),M=p(q),I=r.addN(h,w),V=r.sub(r.subN(r.sqr(I),q),L),H=r.addN(M,L),z=r.subN(H,P),G=r.subN(M,L),m=r.mul(V,z),
E=r.mul(H,G),R=r.mul(V,G),v=r.mul(z,H);return new x(m,E,v,R)}add(h){_(h);let{d:w}=s,{X:B,Y:q,Z:L,T:P}=this,{X:M,Y:I,Z:V,T:H}=h,z=r.mul(B,M),G=r.mul(q,I),m=r.mul(r.mulN(P,w),H),E=r.mul(L,V),R=r.sub(r.subN(
r.mulN(r.addN(B,q),r.addN(M,I)),z),G),v=r.subN(E,m),W=r.addN(E,m),et=r.sub(G,p(z)),st=r.mul(R,v),ft=r.mul(W,et),ut=r.mul(R,et),Rt=r.mul(v,W);return new x(st,ft,Rt,ut)}subtract(h){return _(h),this.add(
h.negate())}multiply(h){if(!i.isValidNot0(h))throw new RangeError("invalid scalar: expected 1 <= sc < curve.n");let{p:w,f:B}=N.mulSecret(this,h,c,C);return C([w,B])[0]}multiplyUnsafe(h){if(!i.isValid(
h))throw new RangeError("invalid scalar: expected 0 <= sc < curve.n");return h===pe?x.ZERO:this.is0()||h===Ht?this:N.mulUnsafe(this,h,C)}isSmallOrder(){return this.clearCofactor().is0()}isTorsionFree(){
return N.mulUnsafe(this,s.n).is0()}toAffine(h){let w=this,B=h;if(B!=null&&typeof B!="bigint")throw new TypeError('"invertedZ" expected bigint, got type='+typeof B);let{X:q,Y:L,Z:P}=w,M=w.is0();B==null&&
(B=M?r.create(gr):r.inv(P));let I=r.mul(q,B),V=r.mul(L,B),H=r.mul(P,B);if(M)return{x:r.ZERO,y:r.ONE};if(!r.eql(H,r.ONE))throw new Error("invZ was invalid");return{x:I,y:V}}clearCofactor(){return c===Ht?
this:c===he?this.double():c===jo?this.double().double():c===gr?this.double().double().double():this.multiplyUnsafe(c)}toBytes(){let{x:h,y:w}=this.toAffine(),B=r.toBytes(w);return B[B.length-1]|=d(h)?128:
0,B}toHex(){return Kn(this.toBytes())}toString(){return`<Point ${this.is0()?"ZERO":this.toHex()}>`}}let C=O=>dr(x,O),N=new le(x,a);return N.bits>=6&&x.BASE.precompute(6),Object.freeze(x.prototype),Object.
freeze(x),x}function wr(e,t,n={}){if(Pt(e),typeof t!="function")throw new Error('"hash" function param is required');let o=t,r=n;ht(r,{},{adjustScalarBytes:"function",randomBytes:"function",domain:"function",prehash:"\
function",zip215:"boolean",mapToCurve:"function",toMontgomery:"function",toMontgomerySecret:"function"});let i=k(r,"prehash"),{BASE:s,Fp:c,Fn:a}=e;if(!a.isLE)throw new RangeError("eddsa: Fn must be li\
ttle-endian");let f=o.outputLen,u=2*c.BYTES;if(f!==void 0&&(qt(f,"hash.outputLen"),f!==u))throw new Error(`hash.outputLen must be ${u}, got ${f}`);let d=k(r,"randomBytes")??Ye,l=k(r,"toMontgomery"),p=k(
r,"toMontgomerySecret"),b=k(r,"adjustScalarBytes"),_=b===void 0?m=>m:b,x=k(r,"domain"),C=x===void 0?(m,E,R)=>{if(ot(R,"phflag"),E.length||R)throw new Error("Contexts/pre-hash are not supported");return m}:
x;function N(m){return a.create(vt(m))}function O(m){let E=I.secretKey;K(m,I.secretKey,"secretKey");let R=K(o(m),2*E,"hashedSecretKey"),v=_(R.slice(0,E)),W=R.slice(E,2*E),et=N(v);return{head:v,prefix:W,
scalar:et}}function h(m){let{head:E,prefix:R,scalar:v}=O(m),W=s.multiply(v),et=W.toBytes();return{head:E,prefix:R,scalar:v,point:W,pointBytes:et}}function w(m){return h(m).pointBytes}function B(m=Uint8Array.
of(),...E){let R=Ze(...E);return N(o(C(R,K(m,void 0,"context"),!!i)))}function q(m,E,R={}){ht(R,{},{},"options"),m=bt(K(m,void 0,"message"));let v=k(R,"context");v!==void 0&&(v=bt(K(v,void 0,"context"))),
i&&(m=i(m));let{prefix:W,scalar:et,pointBytes:st}=h(E),ft=B(v,W,m),ut=s.multiply(ft).toBytes(),Rt=B(v,ut,st,m),Kt=a.create(ft+Rt*et);if(!a.isValid(Kt))throw new Error("sign failed: invalid s");let Nt=Ze(
ut,a.toBytes(Kt));return K(Nt,I.signature,"result")}let L={zip215:k(r,"zip215")};function P(m,E,R,v=L){ht(v);let W=k(v,"context"),et=k(v,"zip215"),st=et===void 0?!!L.zip215:et,ft=I.signature;m=bt(K(m,
ft,"signature")),E=K(E,void 0,"message"),R=bt(K(R,I.publicKey,"publicKey")),st!==void 0&&ot(st,"zip215"),C(Uint8Array.of(),W===void 0?Uint8Array.of():K(W,void 0,"context"),!!i),i&&(E=i(E));let ut=ft/2,
Rt=m.subarray(0,ut),Kt=vt(m.subarray(ut,ft)),Nt,vn,In;try{Nt=e.fromBytes(R,st),vn=e.fromBytes(Rt,st),In=s.multiplyUnsafe(Kt)}catch{return!1}if(!st&&Nt.isSmallOrder())return!1;let io=B(W,Rt,R,E);return vn.
add(Nt.multiplyUnsafe(io)).subtract(In).clearCofactor().is0()}let M=c.BYTES,I={secretKey:M,publicKey:M,signature:2*M,seed:M};function V(m){return m=m===void 0?d(I.seed):m,K(m,I.seed,"seed")}function H(m){
return $t(m)&&m.length===I.secretKey}function z(m,E){E!==void 0&&ot(E,"zip215");try{return!!e.fromBytes(m,E===void 0?L.zip215:E)}catch{return!1}}let G={getExtendedPublicKey:h,randomSecretKey:V,isValidSecretKey:H,
isValidPublicKey:z,toMontgomery(m){if(l===void 0)throw new Error("Montgomery conversion is not supported for this curve");return l(e.fromBytes(m))},toMontgomerySecret(m){if(p===void 0)throw new Error(
"Montgomery conversion is not supported for this curve");return p(m)}};return Object.freeze(I),Object.freeze(G),Object.freeze({keygen:mr(V,w),getPublicKey:w,sign:q,verify:P,utils:G,Point:e,lengths:I})}var rn=BigInt(1),xr=BigInt(2);var Zo=BigInt(5),Yo=BigInt(8),on=BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed"),zo={p:on,n:BigInt("0x1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed"),h:Yo,
a:BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffec"),d:BigInt("0x52036cee2b6ffe738cc740797779e89800700a4d4141d8ab75eb4dca135978a3"),Gx:BigInt("0x216936d3cd6e53fec0a4e231fdd6d\
c5c692cc7609525a7b2c9562d608f25d51a"),Gy:BigInt("0x6666666666666666666666666666666666666666666666666666666666666658")};function Ko(e){let t=BigInt(10),n=BigInt(20),o=BigInt(40),r=BigInt(80),i=on,c=e*e%
i*e%i,a=at(c,xr,i)*c%i,f=at(a,rn,i)*e%i,u=at(f,Zo,i)*f%i,d=at(u,t,i)*u%i,l=at(d,n,i)*d%i,p=at(l,o,i)*l%i,b=at(p,r,i)*p%i,_=at(b,r,i)*p%i,x=at(_,t,i)*u%i;return{pow_p_5_8:at(x,xr,i)*e%i,b2:c}}function Or(e){
return e[0]&=248,e[31]&=127,e[31]|=64,e}var br=BigInt("19681161376707505956807079304988542015446066515923890162744021073123829784752");function Xo(e,t){let n=on,o=U(t*t*t,n),r=U(o*o*t,n),i=Ko(e*r).pow_p_5_8,
s=U(e*o*i,n),c=U(t*s*s,n),a=s,f=U(s*br,n),u=c===e,d=c===U(-e,n),l=c===U(-e*br,n);return u&&(s=a),(d||l)&&(s=f),cr(s,n)&&(s=U(-s,n)),{isValid:u||d,value:s}}var sn=yr(zo,{uvRatio:Xo}),Er=sn.Fp;function Go(e){
let{y:t}=e;return Er.toBytes(Er.div(rn+t,rn-t))}function Wo(e){let t=sn.Fp.BYTES;return dt(e,t),Or(Ve(e.subarray(0,t))).slice(0,t)}function Jo(e){return wr(sn,Ve,Object.assign({adjustScalarBytes:Or,toMontgomery:Go,toMontgomerySecret:Wo,zip215:!0},e))}var cn=Jo({});var Qo=1,ts={firstFormatConfiguration:1,amendment:2,certificate:3,session:5,transaction:6,endorsement:7,entry:9,header:10,call:11,outcome:13,seal:14,certificateId:17,configuration:18,anchor:19,uncounted:20,
retirement:21},Br="00".repeat(32);function an(e,t,n){let o=se.create().update(Mn("orderless"));return o.update(Uint8Array.of(Qo,ts[e])).update(J(t)),nt(o.update(n).digest())}function X(e,t,n,o){return an(
e,t,te(n,o))}function Tt(e,t,n){return cn.verify(J(n),J(t),J(e),{zip215:!0})}function me(e){try{return!cn.Point.fromBytes(J(e),!0).isSmallOrder()}catch{return!1}}function ge(e){if(!(e>=1&&e<=2))return`it is of format ${e}, and this release reads up to format 2; upgrade Orderless`}var es={...rt(A,A),parse(e){let t=/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(`${e}`);if(t)return[A.parse(Number(t[1])),A.parse(Number(t[2]))];let[,n,o=""]=/^\s*(\d*)\.?(\d*)\s*$/.exec(`${e}`)??[];if(!n&&!o)throw new $(
"expected a fraction such as 2/3");return[A.parse(Number(n+o)),A.parse(10**o.length)]},print:([e,t])=>`${e}/${t}`},ns=g({gamma:es,faults:A,"granularity-micros":tt}),Tr={gamma:"51/100",faults:0,"granul\
arity-micros":0},Dt=Y({"ranked-pairs":null,aequitas:ns,bubblerank:null,crossmerge:null}),rs={...Dt,parse(e){if(typeof e=="string"){let t=e.replace(/[-_ ]/g,"").toLowerCase();return t==="aequitas"?Dt.parse(
{aequitas:Tr}):Dt.parse(t==="rankedpairs"?"ranked-pairs":t)}return!lt(e)||!lt(e.aequitas)?Dt.parse(e):Dt.parse({...e,aequitas:{...Tr,...e.aequitas}})}},_r={key:S,admin_key:S,issuer_key:S},os=g({id:ct,
name:y,address:y,..._r,incarnation:A}),un=Y({builtin:y,wasm:S}),dn={quorum:ct,allow_weak_quorum:At},Rr={nonce:S,epoch:A,era:A,engine:Y({simplex:null,sabr:null}),rule:rs,grace_ms:A,seal_grace_ms:A,members:T(
os),retired:T(y),ledgers:T(g({name:y,...dn,contract:un,contract_version:A,owner:y}))},Ar=g(Rr),Sr=g({ledger:y,read:Y({open:null,private:null}),auditors:T(y),restrictions:T(g({function:y,callers:T(y)}))}),
fn=g({format:gt,...Rr,retired_epochs:A,access:T(Sr)}),ln={...fn,parse:e=>fn.parse(lt(e)?{format:1,retired_epochs:0,access:[],...e}:e),print:e=>(e.format===1?Ar:fn).print(e)};function pn(e,t){return t.
format===1?X("firstFormatConfiguration",e,Ar,t):X("configuration",e,ln,t)}var hn=Y({"add-org":g({name:y,address:y,..._r}),"remove-org":g({name:y}),"update-org":g({name:y,address:Q(y),key:Q(S),admin_key:Q(
S),issuer_key:Q(S)}),restore:g({name:y}),"set-policy":g({ledger:y,...dn}),"create-ledger":g({name:y,...dn,contract:un,owner:y}),upgrade:g({ledger:y,contract:un}),"upgrade-format":g({format:gt}),"retir\
e-epochs":g({through:A}),"set-access":Sr}),ye=g({epoch:A,amends:S,change:hn,approvals:T(g({org:ct,signature:yt}))});function jt({members:e,engine:t}){if(t.kind==="sabr"){let o=Math.floor(e.length/2)+1;return{faults:0,oneHonest:o,most:o,certain:o}}let n=Math.floor((e.length-1)/3);return{faults:n,oneHonest:n+1,most:e.
length-n,certain:2*n+1}}var ss=/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|-?\d[\d.eE+-]*|[{}]/g,vr=()=>nt(Qt(16));function Vt(e){return Ir(e,"refuse")}function Ir(e,t){let n=e.replace(/^\uFEFF/,""),o=vr(),r=[],i=(s,c,a)=>{if(s==="{"&&
r.push(new Set),s==="}"&&r.pop(),c&&a&&t==="refuse"){let f=JSON.parse(c);if(r.at(-1)?.has(f))throw new Error(`the key ${c.slice(0,60)} comes twice`);r.at(-1)?.add(f)}return/^-?\d{16,40}$/.test(s)&&!Number.
isSafeInteger(Number(s))?`"${o}${s}"`:s};try{let s=JSON.parse(n),c=n.replace(ss,i);return c===n?s:JSON.parse(c,(a,f)=>typeof f=="string"&&f.startsWith(o)?BigInt(f.slice(o.length)):f)}catch(s){throw new $(
`it is not JSON: ${s instanceof Error?s.message:s}`)}}function mn(e,t){let n=vr();return(JSON.stringify(e,(r,i)=>typeof i=="bigint"?`${n}${i}`:i,t)??"null").replace(new RegExp(`"${n}(-?\\d+)"`,"g"),"$\
1")}function is(e){return e===""?null:Ir(e,"take the last")}function gn(e){try{return is(e)}catch{return e}}function we(e){let t=Vt(e),n=lt(t)&&typeof t.format=="number"&&ge(t.format);if(n)throw new $(
n);return t}var Cr=g({format:gt,genesis:ln,amendments:T(ye)}),D=class extends Error{name="NetworkError"},xe=class e{id;current;amendments;#t;constructor(t,n,o,r){this.id=t,this.current=o,this.amendments=r,this.#t=
[...n,o]}static parse(t){try{let{genesis:n,amendments:o}=Cr.parse(we(t));if(n.epoch!==0||n.era!==0||n.retired_epochs!==0)throw new D("it does not start at epoch 0");Nr(n);let r=new e(pn(Br,n),[],n,[]);
return o.reduce((i,s)=>i.amended(s),r)}catch(n){throw n instanceof $||n instanceof D?new D(`it is not a usable network file: ${n.message}`):n}}toString(){let t={format:this.current.format,genesis:this.#t[0]??
this.current,amendments:[...this.amendments]};return`${mn(Cr.print(t),2)}
`}config(t){return this.#t[t]}mostMembers(){return this.#t.reduce((t,{members:n})=>Math.max(t,n.length),0)}amended(t){let n=yn(this.id,this.current,t);return new e(this.id,this.#t,n,[...this.amendments,
t])}};function be(e,{epoch:t,amends:n,change:o}){return X("amendment",e,rt(A,S,hn),[t,n,o])}function yn(e,t,n){let o=l=>new D(`the amendment of epoch ${t.epoch} does not apply: ${l}`),{change:r,approvals:i}=n;
if(n.epoch!==t.epoch||n.amends!==pn(e,t))throw o("it amends another configuration");let s=be(e,n),c=new Set;for(let{org:l,signature:p}of i){let b=t.members.find(_=>_.id===l);if(!b||c.has(b.name)||!Tt(
b.admin_key,s,p))throw o(`the approval of organisation ${l} is repeated or not signed by its administrator`);c.add(b.name)}let a=r.kind==="restore"&&c.has(r.value.name);if(r.kind==="restore"?!a:c.size<
jt(t).most)throw o("it lacks approvals");let f=structuredClone(t);cs(r,f);let u=({members:l})=>l.map(p=>[p.id,p.key,p.incarnation]).join();f.epoch+=1;let d=f.format===t.format&&f.retired_epochs===t.retired_epochs;
return(u(f)!==u(t)||!d)&&(f.era+=1),Nr(f),f}function Ct(e,t){let n=e.find(o=>o.name===t);if(!n)throw new D(`an amendment names ${JSON.stringify(t)}, which does not exist`);return n}function cs({kind:e,
value:t},n){let{members:o,retired:r,ledgers:i}=n;switch(e){case"add-org":o.push({id:o.length+r.length+1,...t,incarnation:0});break;case"remove-org":o.splice(o.indexOf(Ct(o,t.name)),1),r.push(t.name);break;case"\
update-org":{let s=Ct(o,t.name);for(let c of["address","key","admin_key","issuer_key"])s[c]=t[c]??s[c];break}case"restore":Ct(o,t.name).incarnation+=1;break;case"set-policy":{let{ledger:s,...c}=t;Object.
assign(Ct(i,s),c);break}case"create-ledger":i.push({...t,contract_version:1});break;case"upgrade":{let s=Ct(i,t.ledger);s.contract=t.contract,s.contract_version+=1;break}case"upgrade-format":fs(n,t.format);
break;case"retire-epochs":as(n,t.through);break;case"set-access":if(n.format===1)throw new D("a network of format 1 cannot set access");Ct(i,t.ledger),n.access=[...n.access.filter(({ledger:s})=>s!==t.
ledger),t]}}function as(e,t){if(e.format===1||t>=e.epoch||t<e.retired_epochs)throw new D(`epoch ${t} cannot be retired in epoch ${e.epoch}`);e.retired_epochs=t+1}function fs(e,t){if(t!==e.format+1)throw new D(
`a network of format ${e.format} cannot move to format ${t}`);e.format=t;for(let n of e.ledgers)n.contract.kind==="builtin"&&(n.contract_version+=1)}function Nr(e){let{members:t,retired:n,ledgers:o}=e,
r=ge(e.format);if(r)throw new D(r);let i=a=>new Set(a).size===a.length,s=t.flatMap(a=>[...new Set([a.key,a.admin_key,a.issuer_key])]),c=[...n,...t.map(a=>a.name)];if(t.length===0||!i(t.map(a=>a.id))||
!i(c))throw new D("its organisations are missing or repeated");if(!i(s)||!s.every(me))throw new D("a key is not sound, or is shared");if(!t.every(({address:a})=>/^[\w.:[\]-]+:\d+$/.test(a)))throw new D(
"an address is not host:port");if(!i(o.map(a=>a.name)))throw new D("a ledger is repeated");for(let{name:a,quorum:f,allow_weak_quorum:u}of o){let d=u?1:jt(e).faults+1;if(f<d||f>t.length)throw new D(`th\
e quorum of ${JSON.stringify(a)} is not from ${d} to ${t.length}`)}}var kr=e=>e%2===0?e+1:e-1;function us(e,t,n){let o=t.every(([f],u)=>f<(t[u+1]?.[0]??e));if(t.length===0||!o)return;let r=[],i=new Map(t),s=0;for(let f=e;f>1;f=Math.ceil(f/2)){let u=new Map;for(let[d,l]of[
...i]){let p=Math.floor(d/2),b=kr(d);if(u.has(p))continue;if(b===f){u.set(p,l);continue}let _=i.get(b)??n[s++];if(_===void 0)return;i.set(b,_),u.set(p,nt(se(J(`01${d<b?l+_:_+l}`))))}r.push(i),i=u}let c=i.
get(0);return c===void 0||s!==n.length?void 0:{root:c,path:f=>r.flatMap((u,d)=>u.get(kr(Math.floor(f/2**d)))??[])}}function Ee(e,t,n,o){return us(e,[[t,n]],o)?.root}var ds=g({code:y,message:y}),ls=e=>Y({Ok:e,Err:ds}),Mr={client:y,key:S,issued:tt,expires:tt},Zt=g({...Mr,signature:yt}),$r=(e,t)=>X("certificateId",e,Zt,t),ps=e=>e.slice(e.lastIndexOf("@")+1);function qr(e,t,n){
let o=t.members.find(i=>i.name===ps(n.client)),r=X("certificate",e,g(Mr),n);return!!o&&Tt(o.issuer_key,r,n.signature)&&me(n.key)}var Oe=g({epoch:A,ledger:y,contract_version:A,function:y,arguments:y,certificate:S,
clock:tt}),Fr=Y({Up:tt,Down:tt}),hs=Y({Assign:g({value:pt,supersedes:T(S)}),Remove:g({supersedes:T(S)}),Count:Fr,Sum:Fr,Max:pt,Vote:pt,Score:tt,RaiseScore:tt}),Lr=g({name:y,data:y}),ms=g({scope:y,operations:T(
g({path:T(pt),action:hs})),events:T(Lr),output:y});var Ur=rt(Oe,ms),Be=(e,t)=>Ft(te(Oe,e),t),Pr=(e,t)=>an("transaction",e,t);var gs=g({certificates:T(Zt),batches:T(g({org:ct,size:ct,signature:yt,proof:T(S)})),transactions:T(g({body:pt,signature:yt,endorsements:T(rt(A,ct))}))}),Te=g({ledger:y,function:y,arguments:y,certificate:Zt,
clock:tt,attachments:gs,module:pt}),Hr=(e,t)=>X("call",e,Te,t),zi=g({body:Te,signature:yt}),_e=g({result:ls(y),events:T(Lr),time:tt,version:tt,sealing:T(y),final_set:Q(g({ledger:y,scope:y,size:A,root:S}))});
function Dr(e){let{result:t}=e;return t.kind==="Ok"?e:{...e,result:{kind:"Err",value:{...t.value,message:""}}}}var jr=(e,t)=>X("outcome",e,_e,Dr(t)),Vr=(e,t,n)=>X("seal",e,rt(y,y),[t,n]);var wn=g({id:S,index:A,path:T(S)}),xn=Y({counted:null,replaced:null,partly_replaced:null,spoiled:null}),ys=["counted","replaced","partly_replaced","spoiled"];function bn(e,t,{id:n,index:o,path:r}){let i=s=>s===
"counted"?n:X("uncounted",e,rt(S,xn),[n,{kind:s}]);return ys.find(s=>t&&Ee(t.size,o,i(s),r)===t.root)}var ws=Y({malformed:null,wrong_ledger:null,bad_certificate:null,bad_signature:null,bad_endorsement:null,
under_endorsed:null}),En=g({id:S,verdict:Y({accepted:null,late:null,rejected:ws,executed:S})}),On=(e,t)=>X("entry",e,En,t),Bn=g({org:ct,incarnation:A,epoch:A,ledger:y,height:tt,previous:S,entries:A,root:S}),
xs=g({header:Bn,signature:yt}),Zr=g({signed:xs,entry:En,index:A,path:T(S)}),Yr=g({org:ct,epoch:A,signature:yt}),zr=(e,{org:t,epoch:n},o)=>X("anchor",e,rt(ct,A,En),[t,n,o]);var bs=Y({committed:g({proposal:Oe,write_set:pt,certificate:Zt}),executed:g({call:Te,outcome:_e}),sealed:g({outcome:_e,counted:T(wn)})}),Es=g({format:gt,network:S,claim:bs,uncounted:T(g({fate:xn,inclusion:wn})),
receipts:T(Zr),anchors:T(Yr),amendments:T(ye)}),Os={uncounted:[],anchors:[]};function Kr(e){let t=we(e);return Es.parse(lt(t)?{...Os,...t}:t)}function Xr({network:e,claim:{kind:t,value:n}}){if(t==="committed"){let i=Pr(e,Be(n.proposal,n.write_set));return{ledger:n.proposal.ledger,entry:{id:i,verdict:{kind:"accepted"}}}}let o={kind:"executed",
value:jr(e,n.outcome)};if(t==="executed")return{ledger:n.call.ledger,entry:{id:Hr(e,n.call),verdict:o}};let r=n.outcome.final_set;if(!r)throw new $("its outcome is not a seal's");return{ledger:r.ledger,
entry:{id:Vr(e,r.ledger,r.scope),verdict:o}}}function Re({receipts:e,anchors:t}){return[...e.map(n=>n.signed.header),...t]}function Tn(e){let t=e.claim.kind==="committed"?[e.claim.value.proposal.epoch]:
[];return[...Re(e).map(({epoch:n})=>n),...t]}function Yt(e){return Math.max(0,...Tn(e))}var Bs=3,Se=({names:e,needs:t})=>e.length>=t;function Ae(e,{org:t,epoch:n}){return e.config(n)?.members.find(({id:o})=>o===t)}function Wr(e,{header:t,signature:n}){let o=Ae(e,t),r=X("header",e.id,Bn,t);
return o?.incarnation===t.incarnation&&Tt(o.key,r,n)?o:void 0}function Jr(e,t,n){let o=Ae(e,t);return!!o&&Tt(o.key,zr(e.id,t,n),t.signature)}function _n(e,t,n){let o=e.config(n)?.retired_epochs??0,r=Re(
t).filter(({epoch:a})=>a>=o),i=Math.max(o,Math.min(Yt(t),n)),s=a=>a.names.length+(Se(a)?r.length:0),c=Gr(e,t,Math.max(o,Math.min(i,...Tn(t))),r);for(let a=c.epoch+1;a<=i;a++){let f=Gr(e,t,a,r);s(f)>=s(
c)&&(c=f)}return c}function Qr(e,t,n){if(Yt(t)>n&&Se(_n(e,t,e.current.epoch)))return`${`it was signed after epoch ${n}, where the network file ends`}, and nothing shows that the later epochs were in f\
orce: get a newer network file from someone you trust`;let o=Re(t).find(({epoch:r})=>r<(e.config(n)?.retired_epochs??0));return o?`it was signed in epoch ${o.epoch}, which is retired: if it is honest,\
 run \`orderless receipt anchor\` on it`:"if it is honest, the organisations will anchor it: run `orderless receipt anchor` on it"}function Gr(e,t,n,o){let r=o.flatMap(i=>{let s=Ae(e,{org:i.org,epoch:n});return s&&s.key===Ae(e,i)?.key?s.name:[]});return{epoch:n,names:[...new Set(r)],needs:Ts(e,t,e.config(n)??e.current)}}function Ts(e,{
claim:t,format:n},o){let r=t.kind==="committed"?t.value.proposal:void 0,i=u=>e.config(u)?.ledgers.find(({name:d})=>d===r?.ledger),s=i(o.epoch),c=r&&r.epoch>o.epoch?i(r.epoch):void 0,a=Math.max(s?.quorum??
jt(o).oneHonest,c?.quorum??0);return a>1?a:(n===1||!!s||o.members.length===1)&&e.mostMembers()<=Bs?1:2}var _s="orderless:statement",Rn=g({count:A,first:T(y)}),Rs=g({creator:y,choices:Q(T(y)),roll:Q(g({names:Rn,sha256:S})),closes_at:Q(y),closed_at:Q(y),closed_early:At,other:T(rt(y,y)),decision:Q(Y({won:Rn,
tied:Rn,nobody:y}))}),As=g({terms:Q(Rs),result_sha256:Q(S),events_left_out:A});function to({events:e}){let t=e.at(-1);return t?.name===_s?As.parse(Vt(t.data)):void 0}var Ss={counted:"was counted",replaced:"was replaced by a later one, and does not count",partly_replaced:"was partly replaced, and counts only in part",spoiled:"is spoiled by a different ballot with t\
he same clock, and does not count"};function eo(e){return`Only ${_t(e)} has signed it, and could have made it up alone. That is accepted because this network never had more than three members.`}function no(e,t){
let n=[];return t?.terms||n.push(`The terms are not bound: it does not show who created ${zt(e)}, or its choices, roll or deadline.`),t?(t.result_sha256&&n.push(`The result is too large to be carried \
here. Its SHA-256 is ${t.result_sha256}.`),t.events_left_out>0&&n.push(`There was no room for ${t.events_left_out} of its events.`),n):[...n,"It is of format 1, which does not show whether a ballot wa\
s replaced by a later one."]}function ro(e,t,n){let o=n.map(({id:r,fate:i})=>`Transaction ${r} ${!t&&i==="counted"?"is in the final set, but may have been replaced":Ss[i]}.`);return[...t?.terms?vs(e,t.
terms):[],...o]}function vs(e,t){let{creator:n,choices:o,roll:r,other:i,decision:s}=t,c=[`${zt(e)} was created by ${zt(n)}.`];if(o&&c.push(`Its choices were ${Sn(o)}.`),r){let a=`Only the ${r.names.count}\
 on its roll could take part: ${An(r.names)}.`;c.push(`${a} The roll's SHA-256 is ${r.sha256}.`)}else c.push("It had no roll, so any client could take part, unless governance restricted who may call.");
c.push(Is(t));for(let[a,f]of i)c.push(`Its ${_t(a)} was ${zt(f)}.`);return s?.kind==="won"&&c.push(`${An(s.value)} won.`),s?.kind==="tied"&&c.push(`Nobody won: ${An(s.value)} are tied.`),s?.kind==="no\
body"&&c.push(`Nobody won: ${_t(s.value)}.`),c}function Is({closes_at:e,closed_at:t,closed_early:n}){let o=t===null?"":`, at ${_t(t)}`;return e===null?`It had no deadline, and was closed by a call${o}\
.`:n?`Its deadline was ${_t(e)}, but it was closed early${o}.`:`It ran until its deadline, ${_t(e)}.`}function An({count:e,first:t}){return e>t.length?`${Sn(t)} and ${e-t.length} more`:Sn(t)}function Sn(e){
return e.length===0?"none":e.map(zt).join(", ")}function zt(e){return`"${_t(e)}"`}function _t(e){let t=n=>`\\u${n.charCodeAt(0).toString(16).padStart(4,"0")}`;return e.replace(/["\\]/g,"\\$&").replace(
/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,t)}var j=class extends Error{name="ProofError"};function so(e,t){try{return Cs(e,Kr(t))}catch(n){throw n instanceof D?new j(n.message):n instanceof $?new j(`it is not a receipt file or a result certifica\
te: ${n.message}`):n}}function Cs(e,t){if(t.network!==e.id)throw new j(`it belongs to network ${t.network}, not to this one`);let n=Ns(e,t.amendments),{ledger:o,entry:r}=Xr(t),i={counted:[],uncounted:[],
summary:[],warnings:[],...ks(n,t)};if($s(n,t,r),n.config(Yt(t))?.format!==t.format)throw new j(`its receipts are not of format ${t.format}`);let s=_n(n,t,e.current.epoch),{epoch:c,names:a,needs:f}=s;if(!Se(
s)){let d=`it needs the signatures of ${f} organisations of one epoch, and has ${a.length}`;throw new j(`${d}; ${Qr(n,t,e.current.epoch)}`)}let u=[...a.length===1?a.map(eo):[],...i.warnings];return{kind:t.
claim.kind,id:r.id,ledger:o,...i,signers:a,epoch:c,warnings:u}}function Ns(e,t){let n=e;for(let[o,r]of t.entries()){let i=e.amendments[o],s=e.config(o);if(!i||!s)n=n.amended(r);else if(be(e.id,i)===be(
e.id,r))yn(e.id,s,r);else throw new j(`its amendment of epoch ${o} is not the one in the network file`)}return n}function ks(e,t){let{kind:n,value:o}=t.claim;if(n!=="sealed"&&t.uncounted.length>0)throw new j(
"only a seal has a final set");if(n==="committed"){let{proposal:c,certificate:a}=o,{scope:f,output:u}=$n(Ur,Be(c,o.write_set))[1],d=e.config(c.epoch);if(!d?.ledgers.some(({name:l})=>l===c.ledger))throw new j(
"its epoch or its ledger is not in the network file");if($r(e.id,a)!==c.certificate||!qr(e.id,d,a))throw new j("its certificate is not the one that signed the call");return{...oo(c,a),scope:f,result:gn(
u)}}let{result:r}=o.outcome;if(r.kind==="Err"&&r.value.message!=="")throw new j("its refusal has words that nobody signed");let i=r.kind==="Ok"?{result:gn(r.value)}:{refusal:r.value};if(n==="executed")
return{...oo(o.call,o.call.certificate),...i};let s=o.counted.map(c=>({fate:{kind:"counted"},inclusion:c}));return{...Fs(e,t.format,o.outcome,[...s,...t.uncounted]),...i}}function Fs(e,t,n,o){let{scope:r="",
size:i=0}=n.final_set??{},s=o.map(({fate:{kind:a},inclusion:f})=>{if(bn(e.id,n.final_set,f)===a)return{id:f.id,fate:a};throw new j(`it does not show that transaction ${f.id} was ${a}`)}),c=t===1?void 0:
to(n);if(!c&&e.config(0)?.format!==1)throw new j("its result is of format 1, which this network never had");return{scope:r,size:i,counted:s.filter(({fate:a})=>a==="counted").map(({id:a})=>a),uncounted:s.
filter(({fate:a})=>a!=="counted"),...c?.terms&&{terms:c.terms},summary:ro(r,c,s),warnings:no(r,c)}}function oo(e,{client:t}){return{client:t,function:e.function,arguments:Ms(e.arguments)}}function Ms(e){
try{return e===""?null:Vt(e)}catch{return e}}function $s(e,{receipts:t,anchors:n},o){let r=On(e.id,o),i=new Set;for(let c of t){let{header:a}=c.signed,f=Wr(e,c.signed);if(!f)throw new j(`a receipt is \
not signed by organisation ${a.org} for this network`);if(On(e.id,c.entry)!==r||i.has(f.id))throw new j("a receipt is for something other than what the file claims, or is repeated");if(Ee(a.entries,c.
index,r,c.path)!==a.root)throw new j(`a receipt does not lead to the root that ${f.name} signed`);i.add(f.id)}let s=new Set;for(let c of n){if(!Jr(e,c,o)||s.has(c.org))throw new j(`an anchor is repeat\
ed, or organisation ${c.org} did not sign it for this claim`);s.add(c.org)}}export{xe as Network,so as verifyProof};
