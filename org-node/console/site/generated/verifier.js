/*
@generated from org-node/clients/js/src by `org-node/console/check --bundle`. Do not edit.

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
var L=class extends Error{name="Malformed"},Jt=class{#t=new Uint8Array(256);#e=0;bytes(t){let n=this.#e+t.length;if(n>this.#t.length){let o=new Uint8Array(2*n);o.set(this.#t),this.#t=o}this.#t.set(t,this.#e),
this.#e=n}integer(t,n){if(BigInt.asUintN(8*n,t)!==t)throw new L(`${t} does not fit ${n} bytes`);this.bytes(Array.from({length:n},(o,r)=>Number(t>>BigInt(8*r)&0xffn)))}count(t){let n=t;for(;n>=128;n>>>=
7)this.bytes([n&127|128]);this.bytes([n])}finish(){return this.#t.slice(0,this.#e)}},Wt=class{#t;#e=0;constructor(t){this.#t=t}bytes(t){if(t>this.#t.length-this.#e)throw new L("it ends too soon");return this.#e+=
t,this.#t.subarray(this.#e-t,this.#e)}integer(t){return this.bytes(t).reduceRight((n,o)=>n<<8n|BigInt(o),0n)}count(){let t=0;for(let n=0;n<32;n+=7){let o=Number(this.integer(1));if(t+=(o&127)*2**n,o===
0&&n>0)break;if(o<128)return t}throw new L("a length is not in its shortest form")}finish(){if(this.#e<this.#t.length)throw new L("bytes follow its end")}};function Qt(e){return e instanceof Uint8Array||ArrayBuffer.isView(e)&&e.constructor.name==="Uint8Array"&&"BYTES_PER_ELEMENT"in e&&e.BYTES_PER_ELEMENT===1}var te=e=>e?`"${e}" `:"";function gt(e,t=""){if(typeof e!="number")throw new TypeError(te(t)+"expected number, got "+typeof e);if(!Number.isSafeInteger(e)||e<0)throw new RangeError(te(t)+"expected integer >= 0, got "+e);return e}function Fn(e,t=""){if(typeof e!="boolean")throw new TypeError(te(t)+"expected boolean, got type="+typeof e);return e}function ht(e,t,n=""){if(Qt(e)&&(t===void 0||e.length===t))return e;t!==void 0&&gt(
t,"length");let o=Qt(e),r=t!==void 0?` of length ${t}`:"",i=o?`length=${e.length}`:`type=${typeof e}`,s=te(n)+"expected Uint8Array"+r+", got "+i;throw o?new RangeError(s):new TypeError(s)}function ke(e,t=!0){if(t!==!0&&t!==!1)throw new TypeError('"checkFinished" expected boolean, got type='+typeof t);if(e.destroyed)throw new Error("hash was destroyed");if(t&&e.finished)throw new Error(
"digest() was already called")}function $n(e,t){ht(e,void 0,"output");let n=t.outputLen;if(!(e.length>=n))throw new RangeError('"output" expected length >= '+n)}function Ft(...e){for(let t=0;t<e.length;t++)e[t].fill(0)}function Ce(e){return new DataView(e.buffer,e.byteOffset,e.byteLength)}var Mn=typeof Uint8Array.from([]).toHex=="function"&&typeof Uint8Array.fromHex=="function",lo=Array.from({length:256},(e,t)=>t.toString(16).padStart(2,"0"));function et(e){if(ht(e),Mn)return e.toHex();
let t=[],n="";for(let o of e)t.push(lo[o]),t.length===4096&&(n+=t.join(""),t.length=0);return n+t.join("")}function Nn(e){return e>=48&&e<=57?e-48:e>=65&&e<=70?e-55:e>=97&&e<=102?e-87:void 0}function Q(e){
if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);if(Mn)try{return Uint8Array.fromHex(e)}catch(r){throw r instanceof SyntaxError?new RangeError(r.message):r}let t=e.length,
n=t/2;if(t%2)throw new RangeError("hex string expected, got unpadded hex of length "+t);let o=new Uint8Array(n);for(let r=0,i=0;r<n;r++,i+=2){let s=Nn(e.charCodeAt(i)),c=Nn(e.charCodeAt(i+1));if(s===void 0||
c===void 0){let f=e[i]+e[i+1];throw new RangeError('hex string expected, got non-hex character "'+f+'" at index '+i)}o[r]=s*16+c}return o}function Ne(e){if(typeof e!="string")throw new TypeError("string expected");let t=new TextEncoder().encode(e);try{return new Uint8Array(t)}finally{Ft(t)}}function $t(...e){let t=0;for(let o=0;o<e.length;o++){let r=e[o];ht(r),t+=r.length}let n=new Uint8Array(t);for(let o=0,r=0;o<e.length;o++){let i=e[o];n.set(i,r),r+=i.length}return n}function Fe(e,t,n,o=!1){let r=Uint8Array.prototype,i=Object.getPrototypeOf,s=ArrayBuffer.isView,c=Object.prototype.hasOwnProperty,f=Object.getOwnPropertyDescriptor(i(r),Symbol.toStringTag).get;return Object.
freeze(Object.assign((u,d)=>o&&d!==void 0||!s(u)||i(u)!==r||f.call(u)!=="Uint8Array"||c.call(u,"length")||c.call(u,"buffer")||c.call(u,"byteOffset")||c.call(u,"byteLength")||u.length>t?e(u,d):n(u,u.length),
e))}function po(e,t,n){let o=t(void 0);return e.outputLen=o.outputLen,e.blockLen=o.blockLen,e.canXOF=o.canXOF,e.create=r=>t(r),n&&Object.assign(e,n),Object.freeze(e)}function $e(e,t){return po((o,r)=>{
let i=e(r);try{return i.update(o).digest()}catch(s){throw i.destroy(),s}},e,t)}function ee(e=32){gt(e,"bytesLength");let t=typeof globalThis=="object"?globalThis.crypto:null;if(typeof t?.getRandomValues!="function")throw new Error("crypto.getRandomValues must be defined");if(e>65536)
throw new RangeError(`"bytesLength" expected <= 65536, got ${e}`);return t.getRandomValues(new Uint8Array(e))}var Me=e=>({oid:Uint8Array.from([6,9,96,134,72,1,101,3,4,2,e])});function ne(e,t){let n=new Jt;return e.write(n,t),n.finish()}function Ln(e,t){let n=new Wt(t),o=e.read(n);return n.finish(),o}function ct(e){throw new L(`expected ${e}`)}function at(e){return typeof e==
"object"&&e!==null&&Object.getPrototypeOf(e)===Object.prototype}function Le(e,t){try{return t()}catch(n){throw n instanceof L?new L(`${e}: ${n.message}`):n}}function re(e,t){return{write:(n,o)=>n.integer(
BigInt(o),e),read:n=>t(n.integer(e)),parse(n){let o=typeof n=="bigint"||Number.isSafeInteger(n)?BigInt(n):-1n;return BigInt.asUintN(8*e,o)===o?t(o):ct(`a ${8*e}-bit whole number`)},print:n=>n}}var yt=re(
1,Number),ft=re(2,Number),A=re(4,Number),tt=re(8,BigInt),Bt={write:(e,t)=>yt.write(e,Number(t)),read:e=>[!1,!0][yt.read(e)]??ct("0 or 1"),parse:e=>typeof e=="boolean"?e:ct("true or false"),print:e=>e};
function qn(e,t,n){return typeof e=="string"&&e.length%2===0&&!/[^0-9a-f]/i.test(e)&&e.length===(n??e.length)?e.toLowerCase():ct(t)}var ut={write(e,t){e.count(t.length),e.bytes(t)},read:e=>new Uint8Array(
e.bytes(e.count())),parse:e=>Q(qn(e,"hexadecimal bytes")),print:et};function Un(e){let t=n=>qn(n,`${2*e} hexadecimal digits`,2*e);return{write:(n,o)=>n.bytes(Q(t(o))),read:n=>et(n.bytes(e)),parse:t,print:n=>n}}
var S=Un(32),wt=Un(64),m={write:(e,t)=>ut.write(e,new TextEncoder().encode(m.parse(t))),read(e){let t=e.bytes(e.count());try{return new TextDecoder("utf-8",{fatal:!0,ignoreBOM:!0}).decode(t)}catch{return ct(
"UTF-8")}},parse:e=>typeof e=="string"&&!/\p{Surrogate}/u.test(e)?e:ct("text"),print:e=>e};function T(e){return{write(t,n){t.count(n.length);for(let o of n)e.write(t,o)},read(t){let n=[];for(let o=t.count();o>
0;o--)n.push(e.read(t));return n},parse:t=>Array.isArray(t)?t.map((n,o)=>Le(`${o}`,()=>e.parse(n))):ct("a list"),print:t=>t.map(n=>e.print(n))}}function K(e){return{write(t,n){Bt.write(t,n!==null),n!==
null&&e.write(t,n)},read:t=>Bt.read(t)?e.read(t):null,parse:t=>t==null?null:e.parse(t),print:t=>t===null?null:e.print(t)}}function rt(...e){return{write(t,n){for(let[o,r]of e.entries())r.write(t,n[o])},
read:t=>e.map(n=>n.read(t)),parse(t){return!Array.isArray(t)||t.length!==e.length?ct(`a list of ${e.length}`):e.map((n,o)=>n.parse(t[o]))},print:t=>e.map((n,o)=>n.print(t[o]))}}function p(e){let t=n=>Object.
fromEntries(Object.entries(e).map(([o,r])=>[o,n(o,r)]));return{write(n,o){for(let[r,i]of Object.entries(e))i.write(n,o[r])},read:n=>t((o,r)=>r.read(n)),parse(n){if(!at(n))return ct("an object");let o=Object.
keys(n).find(r=>!Object.hasOwn(e,r));if(o!==void 0)throw new L(`unknown field ${JSON.stringify(o.slice(0,60))}`);return t((r,i)=>Le(r,()=>i.parse(n[r])))},print:n=>t((o,r)=>r.print(n[o]))}}function Y(e){let t=Object.keys(e),n=r=>r,o=(r,i)=>{if(r===void 0||!t.includes(r))return ct(`one of ${t.join(", ")}`);let s=e[r];return s?{kind:r,value:i(s)}:{kind:r}};return{write(r,i){let{kind:s,value:c}=n(
i);r.count(t.indexOf(s)),e[s]?.write(r,c)},read:r=>o(t[r.count()],i=>i.read(r)),parse(r){if(typeof r=="string")return o(r,()=>ct(`the contents of ${r}`));let[i,...s]=at(r)?Object.entries(r):[],c=s.length===
0&&i&&e[i[0]]?i[0]:void 0;return o(c,f=>Le(`${c}`,()=>f.parse(i?.[1])))},print(r){let{kind:i,value:s}=n(r),c=e[i];return c?{[i]:c.print(s)}:i}}}var ho=e=>e/2**32|0,mo=e=>e>>>0;function Pn(e,t,n,o){let r=ho(n),i=mo(n);e.setUint32(t,o?i:r,o),e.setUint32(t+4,o?r:i,o)}var Mt=class{blockLen;outputLen;canXOF=!1;padOffset;isLE;buffer;view;finished=!1;length=0;pos=0;destroyed=!1;constructor(t,n,o,r){gt(t,"blockLen"),gt(n,"outputLen"),gt(o,"padOffset"),Fn(r,"isLE"),this.
blockLen=t,this.outputLen=n,this.padOffset=o,this.isLE=r,this.buffer=new Uint8Array(t),this.view=Ce(this.buffer)}update(t){ke(this),ht(t);let{view:n,buffer:o,blockLen:r}=this,i=t.length,s=!1;for(let c=0;c<
i;){let f=Math.min(r-this.pos,i-c);if(f===r){if(i-c<2*r&&t.byteLength-c>=r){o.set(i===r?t:t.subarray(c,c+r)),this.process(n,0),o.fill(0),c+=r,s=!0;continue}let a=Ce(t);for(;r<=i-c;c+=r)this.process(a,
c);s=!0;continue}o.set(c===0&&f===i?t:t.subarray(c,c+f),this.pos),this.pos+=f,c+=f,this.pos===r&&(this.process(n,0),this.pos=0,s=!0)}return this.length+=t.length,s&&this.roundClean(),this}digestInto(t){
ke(this),$n(t,this),this.finished=!0;let{buffer:n,view:o,blockLen:r,isLE:i}=this,{pos:s}=this;n[s++]=128,n.fill(0,s),this.padOffset>r-s&&(this.process(o,0),n.fill(0)),Pn(o,r-8,this.length*8,i),this.process(
o,0),this.roundClean();let c=this.outputLen,f=c/4,a=this.get();if(c%4||f>a.length)throw new Error("invalid outputLen");for(let u=0,d=0;u<f;u++,d+=4){let l=a[u];i?(t[d]=l,t[d+1]=l>>>8,t[d+2]=l>>>16,t[d+
3]=l>>>24):(t[d]=l>>>24,t[d+1]=l>>>16,t[d+2]=l>>>8,t[d+3]=l)}}digest(){let{buffer:t,outputLen:n}=this;this.digestInto(t);let o=t.slice(0,n);return this.destroy(),o}_cloneIntoMeta(t){let{buffer:n,length:o,
finished:r,destroyed:i,pos:s}=this;return t.destroyed=i,t.finished=r,t.length=o,t.pos=s,s&&t.buffer.set(n),t}clone(){return this._cloneInto()}};function qe(e,t,n){let o=0;for(let r=2,i=0;i<e.length;r++){
let s=2;for(;r%s;)s++;if(s===r){let c=t(r)%1*4294967296|0;e[i++]=c,o=(o<<5)-o+c|0}}if(o!==n)throw new Error("invalid SHA2 constants");return e}var Ue=qe(new Uint32Array(8),Math.sqrt,-1516613119);var Pe=Uint32Array.from([1779033703,4089235720,3144134277,2227873595,1013904242,4271175723,2773480762,1595750129,1359893119,2917565137,2600822924,725511199,528734635,4215389547,1541459225,327033209]);var Dn=qe(new Int32Array(64),Math.cbrt,-366505483),oe=new Int32Array(new ArrayBuffer(64)),De=!1;function Vn(e,t,n){e[t]=n>>>24,e[t+1]=n>>>16,e[t+2]=n>>>8,e[t+3]=n}var go=new Int32Array(8);function Zn(e,t){
let n=e[0],o=e[1],r=e[2],i=e[3],s=e[4],c=e[5],f=e[6],a=e[7],u=0,d=0;for(let l=0;l<64;l+=2){let h=l&15,b=t[h];if(l>=16){let k=t[h+1&15],C=t[h+14&15];b=(b+((k>>>7|k<<25)^(k>>>18|k<<14)^k>>>3)|0)+(t[h+9&
15]+((C>>>17|C<<15)^(C>>>19|C<<13)^C>>>10)|0)|0,t[h]=b}u=((a+Dn[l]|0)+b|0)+(f^s&(c^f))|0,u=u+((s>>>6|s<<26)^(s>>>11|s<<21)^(s>>>25|s<<7))|0,d=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|
0,a=f,f=c,c=s,s=i+u|0,i=r,r=o,o=n,n=u+d|0;let _=l+1&15,x=t[_];if(l>=16){let k=t[_+1&15],C=t[_+14&15];x=(x+((k>>>7|k<<25)^(k>>>18|k<<14)^k>>>3)|0)+(t[_+9&15]+((C>>>17|C<<15)^(C>>>19|C<<13)^C>>>10)|0)|0,
t[_]=x}u=((a+Dn[l+1]|0)+x|0)+(f^s&(c^f))|0,u=u+((s>>>6|s<<26)^(s>>>11|s<<21)^(s>>>25|s<<7))|0,d=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|0,a=f,f=c,c=s,s=i+u|0,i=r,r=o,o=n,n=u+d|0}e[0]=
n+e[0]|0,e[1]=o+e[1]|0,e[2]=r+e[2]|0,e[3]=i+e[3]|0,e[4]=s+e[4]|0,e[5]=c+e[5]|0,e[6]=f+e[6]|0,e[7]=a+e[7]|0}function yo(e,t,n,o,r,i){i.set(n);for(let c=0;;c+=64){let f=Math.min(64,Math.max(0,t-c)),a=0;
for(;a+4<=f;a+=4){let h=c+a;r[a>>>2]=e[h]<<24|e[h+1]<<16|e[h+2]<<8|e[h+3]}for(let h=a>>>2;h<16;h++)r[h]=0;let u=0,d=24;for(;a<f;a++,d-=8)u|=e[c+a]<<d;t>=c&&f<64&&(r[a>>>2]=u|128<<d);let l=t-c<56;if(l&&
(r[15]=t*8),Zn(i,r),l)break}let s=new Uint8Array(o);for(let c=0;c<o;c+=4)Vn(s,c,i[c>>>2]);return s}function wo(e,t,n,o){let r=!De,i=r?oe:new Int32Array(16),s=r?go:new Int32Array(8);r&&(De=!0);try{return yo(
e,t,n,o,i,s)}finally{for(let c=0;c<16;c++)i[c]=0;for(let c=0;c<8;c++)s[c]=0;r&&(De=!1)}}function xo(e,t){let n=e.outputLen;return Fe(e,119,(o,r)=>wo(o,r,t,n))}var je=class extends Mt{S;constructor(t,n){
super(64,t,8,!1);let o=new Int32Array(8);o.set(n),this.S=o}get(){return this.S}_cloneInto(t){return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=
4)oe[o]=t.getInt32(n,!1);Zn(this.S,oe)}roundClean(){for(let t=0;t<16;t++)oe[t]=0}destroy(){this.destroyed=!0,this.buffer.fill(0);for(let t=0;t<8;t++)this.S[t]=0}},Ve=class extends je{constructor(){super(
32,Ue)}};var Hn=(()=>{let e=new Uint32Array(160),t=BigInt,n=t(2),o=t(3),r=t(2**32);for(let i=2,s=0;s<160;i++){let c=2;for(;i%c;)c++;if(c<i)continue;let f=t(i)<<t(192),a=t(Math.ceil(Math.cbrt(i)*2**40))<<t(24),
u;do u=a,a=(n*u+f/(u*u))/o;while(a<u);e[s++]=Number(u/r),e[s++]=Number(u%r)}return e})(),se=new Uint32Array(16),ie=new Uint32Array(16),bo=new Int32Array(16),He=!1;function Yn(e,t,n){let o=e[0]|0,r=e[1]|
0,i=e[2]|0,s=e[3]|0,c=e[4]|0,f=e[5]|0,a=e[6]|0,u=e[7]|0,d=e[8]|0,l=e[9]|0,h=e[10]|0,b=e[11]|0,_=e[12]|0,x=e[13]|0,k=e[14]|0,C=e[15]|0;for(let g=0;g<80;g++){let w=g&15;if(g>=16){let y=t[w+1&15],E=n[w+1&
15],R=t[w+14&15],v=n[w+14&15],W=y>>>1^E<<31^y>>>8^E<<24^y>>>7,nt=y<<31^E>>>1^y<<24^E>>>8^y<<25^E>>>7,it=R>>>19^v<<13^R<<3^v>>>29^R>>>6,lt=R<<13^v>>>19^R>>>29^v<<3^R<<26^v>>>6,pt=n[w+9&15]+n[w]+(nt>>>0)+
(lt>>>0);t[w]=t[w+9&15]+t[w]+W+it+(pt/2**32|0),n[w]=pt}let B=d>>>14^l<<18^d>>>18^l<<14^d<<23^l>>>9,q=d<<18^l>>>14^d<<14^l>>>18^d>>>9^l<<23,U=(C>>>0)+Hn[2*g+1]+n[w]+((x^l&(b^x))>>>0)+(q>>>0),D=k+Hn[2*g]+
t[w]+(_^d&(h^_))+B,M=o>>>28^r<<4^o<<30^r>>>2^o<<25^r>>>7,I=o<<4^r>>>28^o>>>2^r<<30^o>>>7^r<<25,V=o&i^c&(o^i),H=r&s^f&(r^s);k=_,C=x,_=h,x=b,h=d,b=l;let z=(u>>>0)+U;d=a+D+(z/2**32|0)|0,l=z|0,a=c,u=f,c=i,
f=s,i=o,s=r;let J=U+(I>>>0)+(H>>>0);o=D+M+V+(J/2**32|0)|0,r=J|0}let O=(e[1]>>>0)+(r>>>0);e[0]+=o+(O/2**32|0),e[1]=O,O=(e[3]>>>0)+(s>>>0),e[2]+=i+(O/2**32|0),e[3]=O,O=(e[5]>>>0)+(f>>>0),e[4]+=c+(O/2**32|
0),e[5]=O,O=(e[7]>>>0)+(u>>>0),e[6]+=a+(O/2**32|0),e[7]=O,O=(e[9]>>>0)+(l>>>0),e[8]+=d+(O/2**32|0),e[9]=O,O=(e[11]>>>0)+(b>>>0),e[10]+=h+(O/2**32|0),e[11]=O,O=(e[13]>>>0)+(x>>>0),e[12]+=_+(O/2**32|0),
e[13]=O,O=(e[15]>>>0)+(C>>>0),e[14]+=k+(O/2**32|0),e[15]=O}function jn(e,t,n){if(n+4<=t)return e[n]<<24|e[n+1]<<16|e[n+2]<<8|e[n+3];let o=0;for(let r=0;r<4&&n+r<=t;r++)o|=(n+r<t?e[n+r]:128)<<24-8*r;return o}
function Eo(e,t,n,o,r,i,s){r.set(n);let c=t<112?128:256;for(let a=0;a<c;a+=128){for(let u=0;u<16;u++)i[u]=jn(e,t,a+u*8),s[u]=jn(e,t,a+u*8+4);a+128===c&&(s[15]=t*8),Yn(r,i,s)}let f=new Uint8Array(o);for(let a=0;a<
o;a+=4)Vn(f,a,r[a>>>2]);return f}function Oo(e,t,n,o){let r=!He,i=r?bo:new Int32Array(16),s=r?se:new Uint32Array(16),c=r?ie:new Uint32Array(16);r&&(He=!0);try{return Eo(e,t,n,o,i,s,c)}finally{Ft(i,s,c),
r&&(He=!1)}}function Bo(e,t){let n=e.outputLen;return Fe(e,239,(o,r)=>Oo(o,r,t,n))}var Ze=class extends Mt{S;constructor(t,n){super(128,t,16,!1),this.S=new Int32Array(n)}get(){return this.S}_cloneInto(t){
return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=8)se[o]=t.getUint32(n),ie[o]=t.getUint32(n+4);Yn(this.S,se,ie)}roundClean(){Ft(se,ie)}destroy(){
this.destroyed=!0,Ft(this.buffer,this.S)}},Ye=class extends Ze{constructor(){super(64,Pe)}};var Lt=xo($e(()=>new Ve,Me(1)),Ue);var ze=Bo($e(()=>new Ye,Me(3)),Pe);function ae(e,t,n=()=>{}){if(!Array.isArray(e))throw new TypeError(`"${t}" expected array, got type=${typeof e}`);for(let o=0;o<e.length;o++)n(e[o],`${t}[${o}]`);return e}var X=(e,t,n)=>ht(e,t,n),vt=gt;function xt(e,t="object"){if(e===null||typeof e!="object"||Array.isArray(e)||ArrayBuffer.isView(e)||Object.prototype.toString.call(e)!=="[object Object]")throw new TypeError(t==="object"?"expected val\
id options object":`"${t}" expected object, got type=${typeof e}`);return e}var zn=(e,t)=>Object.prototype.hasOwnProperty.call(e,t);function N(e,t){let n=e;if(zn(n,t))return e[t];if(t in n){for(let o=Object.
getPrototypeOf(n);o!==null;o=Object.getPrototypeOf(o))if(zn(o,t)){if(o===Object.prototype)return;throw new TypeError(`param "${String(t)}" is invalid: expected own property`)}}}function Tt(e,t){if(typeof e!=
"function")throw new TypeError(`"${t}" is invalid: expected function, got ${typeof e}`);return e}var Xn=et,Ke=(...e)=>$t(...e),Gn=e=>Q(e),qt=Qt,Xe=e=>ee(e),ce=BigInt(0),Kn=BigInt(1),To=e=>e?`"${e}" `:
"";function ot(e,t=""){if(typeof e!="boolean")throw new TypeError(To(t)+"expected boolean, got type="+typeof e);return e}function _o(e){if(typeof e=="bigint"){if(!bt(e))throw new RangeError("positive \
bigint expected, got "+e)}else vt(e);return e}function Ut(e,t=""){if(typeof e!="number"){let n=t&&`"${t}" `;throw new TypeError(n+"expected number, got type="+typeof e)}if(!Number.isSafeInteger(e)){let n=t&&
`"${t}" `;throw new RangeError(n+"expected safe integer, got "+e)}}function Jn(e){if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);return e===""?ce:BigInt("0x"+e)}function fe(e){return Jn(et(e))}function It(e){return Jn(et(Et(ht(e)).reverse()))}
function Ge(e,t){if(gt(t),t===0)throw new Error("zero output length is invalid");e=_o(e);let n=t*2,o=e.toString(16);if(o.length>n)throw new RangeError("number is too large");return Q(o.padStart(n,"0"))}
function Wn(e,t){return Ge(e,t).reverse()}function Et(e){return Uint8Array.from(X(e))}function bt(e){return typeof e=="bigint"&&ce<=e}function Je(e,t,n){return bt(e)&&bt(t)&&bt(n)&&t<=e&&e<n}function We(e,t,n,o){if(!Je(t,n,o))throw new RangeError("expected valid "+e+": "+n+" <= n < "+o+
", got "+t)}function Qe(e){if(e<ce)throw new Error("expected non-negative bigint, got "+e);return e===ce?0:e.toString(2).length}var Qn=e=>(vt(e,"n"),(Kn<<BigInt(e))-Kn);function mt(e,t={},n={},o="object"){xt(e,o),xt(t,"fields"),xt(n,"optFields");function r(s,c,f){let a=o==="object"?`param "${String(s)}"`:`"${o}.${String(s)}"`,u;if(!f&&c==="function")u=e[s];else try{u=
N(e,s)}catch{throw new TypeError(`${a} is invalid: expected own property`)}if(f&&u===void 0)return;let d=typeof u;if(d!==c||u===null)throw new TypeError(`${a} is invalid: expected ${c}, got ${d}`)}let i=(s,c)=>Object.
entries(s).forEach(([f,a])=>r(f,a,c));i(t,!1),i(n,!0)}var Z=BigInt(0),F=BigInt(1),_t=BigInt(2),nr=BigInt(3),tn=BigInt(4),rr=BigInt(5),Ro=BigInt(7),or=BigInt(8),Ao=BigInt(9),So=BigInt(15),sr=BigInt(16),vo=BigInt("0x10000000000000000");function P(e,t){if(t<=
Z)throw new Error("mod: expected positive modulus, got "+t);let n=e%t;return n>=Z?n:t+n}function Io(e,t,n){if(n<=F)throw new Error("pow: expected modulus > 1, got "+n);if(typeof t!="bigint")throw new TypeError(
"invalid exponent: expected bigint, got "+typeof t);if(t<Z)throw new Error("invalid exponent, negatives unsupported");if(t===Z)return F;if(t===F)return e;let o=e%n;if(o<Z&&(o+=n),t<vo){let c=F;for(;t>
Z;)t&F&&(c=c*o%n),o=o*o%n,t>>=F;return c}let r=[];for(;t>Z;)r.push(Number(t&So)),t>>=tn;let i=new Array(16);i[0]=F,i[1]=o;for(let c=2;c<16;c++)i[c]=i[c-1]*o%n;let s=i[r[r.length-1]];for(let c=r.length-
2;c>=0;c--){s=s*s%n,s=s*s%n,s=s*s%n,s=s*s%n;let f=r[c];f!==0&&(s=s*i[f]%n)}return s}function dt(e,t,n){if(n<=F)throw new Error("pow2: expected modulus > 1, got "+n);if(t<Z)throw new Error("pow2: expec\
ted non-negative exponent, got "+t);let o=e;for(;t-- >Z;)o*=o,o%=n;return o}function tr(e,t){if(e===Z)throw new Error("invert: expected non-zero number");if(t<=F)throw new Error("invert: expected modu\
lus > 1, got "+t);let n=P(e,t),o=t,r=Z,i=F;for(;n!==Z;){let c=o/n,f=o-n*c,a=r-i*c;o=n,n=f,r=i,i=a}if(o!==F)throw new Error("invert: does not exist");return P(r,t)}function en(e,t,n){let o=e;if(!o.eql(o.sqr(t),n))throw new Error("Cannot find square root")}function nn(e,t){if((e&F)===Z)throw new Error(t+": expected odd modulus, got "+e)}function ir(e,t){let n=e,o=(n.
ORDER+F)/tn,r=n.pow(t,o);return en(n,r,t),r}function ko(e,t){let n=e,o=(n.ORDER-rr)/or,r=n.mul(t,_t),i=n.pow(r,o),s=n.mul(t,i),c=n.mul(n.mul(s,_t),i),f=n.mul(s,n.sub(c,n.ONE));return en(n,f,t),f}function Co(e){
let t=le(e),n=cr(e),o=n(t,t.neg(t.ONE)),r=n(t,o),i=n(t,t.neg(o)),s=(e+Ro)/sr;return((c,f)=>{let a=c,u=a.pow(f,s),d=a.mul(u,o),l=a.mul(u,r),h=a.mul(u,i),b=a.eql(a.sqr(d),f),_=a.eql(a.sqr(l),f);u=a.cmov(
u,d,b),d=a.cmov(h,l,_);let x=a.eql(a.sqr(d),f),k=a.cmov(u,d,x);return en(a,k,f),k})}function cr(e){if(e<nr)throw new Error("sqrt is not defined for small field");nn(e,"tonelliShanks");let t=e-F,n=0;for(;t%
_t===Z;)t/=_t,n++;let o=_t,r=le(e);for(;Pt(r,o)===1;)if(o++>1e3)throw new Error("Cannot find square root: probably non-prime P");if(n===1)return ir;let i=r.pow(o,t),s=(t+F)/_t;return function(f,a){let u=f;
if(u.is0(a))return a;if(Pt(u,a)!==1)throw new Error("Cannot find square root");let d=n,l=u.mul(u.ONE,i),h=u.pow(a,t),b=u.pow(a,s);for(;!u.eql(h,u.ONE);){if(u.is0(h))throw new Error("Cannot find square\
 root: probably non-prime P");let _=1,x=u.sqr(h);for(;!u.eql(x,u.ONE);)if(_++,x=u.sqr(x),_===d)throw new Error("Cannot find square root");let k=F<<BigInt(d-_-1),C=u.pow(l,k);d=_,l=u.sqr(C),h=u.mul(h,l),
b=u.mul(b,C)}return b}}function No(e){return nn(e,"Fp.sqrt"),e%tn===nr?ir:e%or===rr?ko:e%sr===Ao?Co(e):cr(e)}var ar=(e,t)=>(P(e,t)&F)===F,Fo=["create","isValid","is0","neg","inv","sqrt","sqr","eql","a\
dd","sub","mul","pow","div","addN","subN","mulN","sqrN"];function kt(e){if(xt(e,"field"),typeof e.ORDER!="bigint")throw new TypeError('param "ORDER" is invalid: expected bigint, got '+typeof e.ORDER);
Ut(e.BYTES,"BYTES"),Ut(e.BITS,"BITS");for(let t of Fo)Tt(e[t],"field."+t);if(e.BYTES<1||e.BITS<1)throw new Error("invalid field: expected BYTES/BITS > 0");if(e.ORDER<=F)throw new Error("invalid field:\
 expected ORDER > 1, got "+e.ORDER);return e}function de(e,t,n=!1){kt(e),ae(t,"nums"),ot(n,"passZero");let o=e,r=new Array(t.length).fill(n?o.ZERO:void 0),i=t.reduce((c,f,a)=>o.is0(f)?c:(r[a]=c,o.mul(c,f)),o.ONE),s=o.inv(i);return t.reduceRight(
(c,f,a)=>o.is0(f)?c:(r[a]=o.mul(c,r[a]),o.mul(c,f)),s),r}function Pt(e,t){kt(e);let n=e;nn(n.ORDER,"FpLegendre");let o=(n.ORDER-F)/_t,r=n.pow(t,o),i=n.eql(r,n.ONE),s=n.eql(r,n.ZERO),c=n.eql(r,n.neg(n.ONE));if(!i&&!s&&!c)throw new Error("invalid Legendre sym\
bol result");return i?1:s?0:-1}function $o(e,t){if(t!==void 0&&vt(t),e<=Z)throw new Error("invalid n length: expected positive n, got "+e);if(t!==void 0&&t<1)throw new Error("invalid n length: expected positive bit length, got "+t);
let n=Qe(e);if(t!==void 0&&t<n)throw new Error(`invalid n length: expected nBitLength (${t}) >= bitLen(n) (${n})`);let o=t!==void 0?t:n,r=Math.ceil(o/8);return{nBitLength:o,nByteLength:r}}var er=new WeakMap,
ue=class{ORDER;BITS;BYTES;isLE;ZERO=Z;ONE=F;_lengths;_mod;constructor(t,n={}){if(t<=F)throw new Error("invalid field: expected ORDER > 1, got "+t);let o;this.isLE=!1,mt(n,{},{BITS:"number",sqrt:"funct\
ion",isLE:"boolean",allowedLengths:"object",modFromBytes:"boolean"});let r=N(n,"BITS"),i=N(n,"sqrt"),s=N(n,"isLE"),c=N(n,"allowedLengths"),f=N(n,"modFromBytes");typeof r=="number"&&(o=r),typeof i=="fu\
nction"&&Object.defineProperty(this,"sqrt",{value:i,enumerable:!0}),typeof s=="boolean"&&(this.isLE=s),c&&(this._lengths=Object.freeze(c.slice())),typeof f=="boolean"&&(this._mod=f);let{nBitLength:a,nByteLength:u}=$o(
t,o);if(u>2048)throw new Error("invalid field: expected ORDER of <= 2048 bytes");this.ORDER=t,this.BITS=a,this.BYTES=u,Object.freeze(this)}create(t){return P(t,this.ORDER)}isValid(t){if(typeof t!="big\
int")throw new TypeError("invalid field element: expected bigint, got "+typeof t);return Z<=t&&t<this.ORDER}is0(t){return t===Z}isValidNot0(t){return!this.is0(t)&&this.isValid(t)}isOdd(t){return(t&F)===
F}neg(t){return P(-t,this.ORDER)}eql(t,n){return t===n}sqr(t){return P(t*t,this.ORDER)}add(t,n){return P(t+n,this.ORDER)}sub(t,n){return P(t-n,this.ORDER)}mul(t,n){return P(t*n,this.ORDER)}pow(t,n){return Io(
t,n,this.ORDER)}div(t,n){return P(t*tr(n,this.ORDER),this.ORDER)}sqrN(t){return t*t}addN(t,n){return t+n}subN(t,n){return t-n}mulN(t,n){return t*n}inv(t){return tr(t,this.ORDER)}sqrt(t){let n=er.get(this);
return n||er.set(this,n=No(this.ORDER)),n(this,t)}toBytes(t){return this.isLE?Wn(t,this.BYTES):Ge(t,this.BYTES)}fromBytes(t,n=!1){X(t),ot(n,"skipValidation");let{_lengths:o,BYTES:r,isLE:i,ORDER:s,_mod:c}=this;
if(o){if(t.length<1||!o.includes(t.length)||t.length>r)throw new Error("Field.fromBytes: expected "+o+" bytes, got "+t.length);let a=new Uint8Array(r);a.set(t,i?0:a.length-t.length),t=a}if(t.length!==
r)throw new Error("Field.fromBytes: expected "+r+" bytes, got "+t.length);let f=i?It(t):fe(t);if(c&&(f=P(f,s)),!n&&!this.isValid(f))throw new Error("invalid field element: outside of range 0..ORDER");
return f}invertBatch(t){return de(this,t,!0)}cmov(t,n,o){return ot(o,"condition"),o?n:t}};function le(e,t={}){return Object.freeze(ue.prototype),new ue(e,t)}var sn=BigInt(0),Dt=BigInt(1),Mo=BigInt(4),rn=16,fr=128,Lo=5,ur=2**31;function Ht(e){let t=e;if(typeof t!="function")throw new TypeError('"Point" expected constructor, got type='+typeof e);Tt(t.fromAffine,
"Point.fromAffine"),Tt(t.fromBytes,"Point.fromBytes"),Tt(t.fromHex,"Point.fromHex"),xt(t.BASE,"Point.BASE"),xt(t.ZERO,"Point.ZERO"),kt(t.Fp),kt(t.Fn)}function lr(e,t){Ht(e),pr(t,e);let n=de(e.Fp,t.map(
o=>o.Z));return t.map((o,r)=>e.fromAffine(o.toAffine(n[r])))}function qo(e,t,n=1){if(vt(e,"windowSize"),e<n||e>t)throw new RangeError("invalid window size, expected ["+n+".."+t+"], got W="+e)}function Uo(e,t){
let n=e*(4*t+128);if(n>ur)throw new RangeError("invalid window size: table would need ~"+Math.ceil(n/2**20)+" MiB, max "+ur/2**20+" MiB")}function Po(e,t){if(e!==void 0){Tt(e,"randomBytes");try{let n=e(
t);if(!qt(n)||n.length!==t)return}catch{return}return e}}function pr(e,t){ae(e,"points"),e.forEach((n,o)=>{if(!(n instanceof t))throw new Error("invalid point at index "+o)})}function Do(e,t,n){if(!Array.
isArray(e))throw new Error("array of scalars expected");e.forEach((o,r)=>{if(!(n===void 0?t.isValid(o):bt(o)&&o<n))throw new Error("invalid scalar at index "+r)})}var hr=new WeakMap;function on(e){return hr.
get(e)||1}function Ho(e,t){let n=e.double(),o=[e];for(let r=1;r<t;r++)o.push(o[r-1].add(n));return o}function jo(e,t){let n=2**t,o=n/2,r=BigInt(n-1),i=[];for(;e>sn;){let s=0;e&Dt&&(s=Number(e&r),s>=o&&
(s-=n),e-=BigInt(s)),i.push(s),e>>=Dt}return i}function Vo(e,t,n){let o=2**t,r=o/2,i=BigInt(o-1),s=BigInt(t),c=[];for(let f=0;f<n;f++){let a=Number(e&i);e>>=s,a>r&&(a-=o,e+=Dt),c.push(a)}if(e!==sn)throw new Error(
"invalid wnaf");return c}function Zo(e,t,n){let o=0;for(let i of n)o=Math.max(o,i.length);let r=e;for(let i=o-1;i>=0;i--){i!==o-1&&(r=r.double());for(let s=0;s<n.length;s++){let c=n[s][i];if(c){let f=t[s][Math.
abs(c)-1>>1];r=r.add(c<0?f.negate():f)}}}return r}var pe=class{Point;BASE;ZERO;randomBytes;wnafPrecomputes=new WeakMap;baseCanBeBlinded;bits;constructor(t,n){Ht(t),this.randomBytes=Po(n,rn),this.Point=
t,this.BASE=t.BASE,this.ZERO=t.ZERO,this.bits=t.Fn.BITS}buildWnafTable(t,n,o){let r=Math.ceil(o/n)+1,i=2**(n-1),s=[],c=t;for(let f=0;f<r;f++){let a=c;for(let u=0;u<i;u++)s.push(a),a=a.add(c);c=s[s.length-
1].double()}return{W:n,bits:o,windows:r,comp:s}}wnafCachedCT(t,n){let{W:o,windows:r,comp:i}=t,s=2**(o-1),c=Vo(n,o,r),f=this.ZERO,a=this.BASE;for(let u=0;u<r;u++){let d=c[u],l=u*s,h=Math.abs(d)-1,b=i[l];
for(let x=1;x<s;x++)b=x===h?i[l+x]:b;let _=b.negate();d===0?a=a.add(i[l]):f=f.add(d<0?_:b)}return{p:f,f:a}}getWnafPrecomputes(t,n,o,r){let i=this.wnafPrecomputes.get(n),s=i?.find(c=>c.W===t&&c.bits===
o);return s||(s=this.buildWnafTable(n,t,o),typeof r=="function"&&(s={...s,comp:r(s.comp)}),i||(i=[],this.wnafPrecomputes.set(n,i)),i.push(s)),s}assertPoint(t){if(!(t instanceof this.Point))throw new TypeError(
'"point" expected Point instance, got type='+typeof t)}validateMulInput(t,n){if(this.assertPoint(t),!Je(n,Dt,this.Point.Fn.ORDER))throw new Error("invalid scalar")}runCT(t,n,o,r){let i=on(t);return i===
1?this.fixedWindowCT(t,n,o):this.wnafCachedCT(this.getWnafPrecomputes(i,t,o,r),n)}mulCT(t,n,o){return this.validateMulInput(t,n),this.runCT(t,n,this.bits,o)}mulCTBlinded(t,n,o){if(this.validateMulInput(
t,n),this.randomBytes===void 0)throw new Error("randomBytes is required for scalar blinding");let r=this.Point.Fn.BITS+fr,i=this.randomBytes(rn);if(!qt(i)||i.length!==rn)throw new Error("randomBytes r\
eturned invalid byte array");i[0]=i[0]&63|128;let s=n+fe(i)*this.Point.Fn.ORDER;return this.runCT(t,s,r,o)}fixedWindowCT(t,n,o){let r=Lo,i=1<<r,s=Qn(r),c=new Array(i);c[0]=this.ZERO;for(let u=1;u<i;u++)
c[u]=c[u-1].add(t);let f=Math.ceil(o/r),a=this.ZERO;for(let u=f-1;u>=0;u--){if(u!==f-1)for(let h=0;h<r;h++)a=a.double();let d=Number(n>>BigInt(u*r)&s),l=c[0];for(let h=1;h<i;h++)l=h===d?c[h]:l;a=a.add(
l)}return{p:a,f:a}}shouldBlind(t,n){return this.randomBytes===void 0?!1:n===Dt?!0:t!==this.BASE?!1:(this.baseCanBeBlinded===void 0&&(this.baseCanBeBlinded=this.mulUnsafe(this.BASE,this.Point.Fn.ORDER).
is0()),this.baseCanBeBlinded)}mulSecret(t,n,o,r){return this.shouldBlind(t,o)?this.mulCTBlinded(t,n,r):this.mulCT(t,n,r)}mulUnsafe(t,n,o){if(this.assertPoint(t),!bt(n))throw new Error("invalid scalar");
let r=on(t);if(r===1||n>=this.Point.Fn.ORDER)return Yo(this.Point,[t],[n],!0);let i=this.getWnafPrecomputes(r,t,this.bits,o);return this.wnafCachedCT(i,n).p}setWindowSize(t,n){this.assertPoint(t),qo(n,
this.bits);let o=Math.ceil((this.bits+fr)/n)+1;Uo(o*2**(n-1),this.Point.Fp.BYTES),hr.set(t,n),this.wnafPrecomputes.delete(t)}hasWindowSize(t){return on(t)!==1}};function Yo(e,t,n,o=!1){if(Ht(e),pr(t,e),
ot(o,"allowOversized"),Do(n,e.Fn,o?e.Fn.ORDER**Mo:void 0),t.length!==n.length)throw new Error("arrays of points and scalars must have equal length");let r=t.map(s=>Ho(s,4)),i=n.map(s=>jo(s,4));return Zo(
e.ZERO,r,i)}function dr(e,t,n){if(t){if(t.ORDER!==e)throw new Error("Field.ORDER must match order: Fp == p, Fn == n");return kt(t),t}else return le(e,{isLE:n})}function mr(e,t,n={},o){if(e!=="weierstrass"&&e!=="e\
dwards")throw new Error('expected curve type "weierstrass" or "edwards"');if(o===void 0&&(o=e==="edwards"),!t||typeof t!="object")throw new Error(`expected valid ${e} CURVE object`);mt(n);let r=e==="w\
eierstrass"?"b":"d",i={};for(let f of["p","n","h","Gx","Gy","a",r]){let a=N(t,f);a!==void 0&&(i[f]=a)}for(let f of["p","n","h"]){let a=i[f];if(!(bt(a)&&a!==sn))throw new Error(`CURVE.${f} must be posi\
tive bigint`)}let s=dr(i.p,N(n,"Fp"),o),c=dr(i.n,N(n,"Fn"),o);for(let f of["Gx","Gy","a",r])if(!s.isValid(i[f]))throw new Error(`CURVE.${f} must be valid field element of CURVE.Fp`);return t=Object.freeze(
{...t,...i}),{CURVE:t,Fp:s,Fn:c}}function gr(e,t){return function(o){let r=e(o);return{secretKey:r,publicKey:t(r)}}}var he=BigInt(0),jt=BigInt(1),me=BigInt(2),zo=BigInt(4),yr=BigInt(8);function Ko(e,t,n,o){let r=e.sqr(n),i=e.sqr(o),s=e.add(e.mul(t.a,r),i),c=e.add(e.ONE,e.mul(t.d,e.mul(r,i)));return e.eql(s,c)}function wr(e,t={}){
mt(t,{},{FpFnLE:"boolean"},"extraOpts");let n=t,o=mr("edwards",e,n,N(n,"FpFnLE")),{Fp:r,Fn:i}=o,s=o.CURVE,{h:c}=s;if(Pt(r,s.a)!==1)throw new Error("edwards: CURVE.a must be a square in Fp for complete\
 addition formulas");if(Pt(r,s.d)!==-1)throw new Error("edwards: CURVE.d must be a non-square in Fp for complete addition formulas");mt(n,{},{uvRatio:"function",randomBytes:"function"});let f=N(n,"ran\
domBytes")??Xe,a=N(n,"uvRatio"),u=me<<BigInt(r.BYTES*8)-jt;if(!r.isLE)throw new RangeError("edwards: Fp must be little-endian");if(r.ORDER>=u>>jt)throw new RangeError("edwards: Fp needs a spare top bi\
t for the sign of x, use wider Fp");function d(O){if(!r.isOdd)throw new Error("Field does not have .isOdd()");return r.isOdd(O)}let l=a===void 0?(O,g)=>{try{return{isValid:!0,value:r.sqrt(r.div(O,g))}}catch{
return{isValid:!1,value:he}}}:a;if(!Ko(r,s,s.Gx,s.Gy))throw new Error("bad curve params: generator point");let h=r.eql(s.a,r.neg(r.ONE))?O=>r.neg(O):r.eql(s.a,r.ONE)?O=>O:O=>r.mul(s.a,O);function b(O,g,w=!1){
let B=w?jt:he;return We("coordinate "+O,g,B,r.ORDER),g}function _(O){if(!(O instanceof x))throw new Error("EdwardsPoint expected")}class x{static BASE=new x(s.Gx,s.Gy,r.ONE,r.mul(s.Gx,s.Gy));static ZERO=new x(
r.ZERO,r.ONE,r.ONE,r.ZERO);static Fp=r;static Fn=i;X;Y;Z;T;constructor(g,w,B,q){this.X=b("x",g),this.Y=b("y",w),this.Z=b("z",B,!0),this.T=b("t",q),Object.freeze(this)}static CURVE(){return s}static fromAffine(g){
if(g instanceof x)throw new Error("extended point not allowed");let{x:w,y:B}=g||{};return b("x",w),b("y",B),new x(w,B,r.ONE,r.mul(w,B))}static fromBytes(g,w=!1){let B=r.BYTES,{a:q,d:U}=s;g=Et(X(g,B,"p\
oint")),ot(w,"zip215");let D=Et(g),M=g[B-1];D[B-1]=M&-129;let I=It(D),V=w?u:r.ORDER;We("point.y",I,he,V);let H=r.sqr(I),z=r.sub(H,r.ONE),J=r.sub(r.mulN(U,H),q),{isValid:y,value:E}=l(z,J);if(!y)throw new RangeError(
"bad point: invalid y coordinate");let R=d(E),v=(M&128)!==0;if(!w&&r.is0(E)&&v)throw new RangeError("bad point: x=0 and x_0=1");return v!==R&&(E=r.neg(E)),x.fromAffine({x:E,y:w?r.create(I):I})}static fromHex(g,w=!1){
return x.fromBytes(Gn(g),w)}get x(){return this.toAffine().x}get y(){return this.toAffine().y}precompute(g=6,w=!0){return ot(w,"isLazy"),C.setWindowSize(this,g),w||this.multiply(me),this}assertValidity(){
let g=this,{a:w,d:B}=s;if(g.is0())throw new RangeError("bad point: ZERO");let{X:q,Y:U,Z:D,T:M}=g,I=r.sqr(q),V=r.sqr(U),H=r.sqr(D),z=r.sqr(H),J=r.mul(I,w),y=r.mul(r.add(J,V),H),E=r.add(z,r.mul(B,r.mul(
I,V)));if(!r.eql(y,E))throw new RangeError("bad point: equation left != right (1)");let R=r.mul(q,U),v=r.mul(D,M);if(!r.eql(R,v))throw new RangeError("bad point: equation left != right (2)")}equals(g){
_(g);let{X:w,Y:B,Z:q}=this,{X:U,Y:D,Z:M}=g,I=r.mul(w,M),V=r.mul(U,q),H=r.mul(B,M),z=r.mul(D,q);return r.eql(I,V)&&r.eql(H,z)}is0(){return this.equals(x.ZERO)}negate(){return new x(r.neg(this.X),this.Y,
this.Z,r.neg(this.T))}double(){let{X:g,Y:w,Z:B}=this,q=r.sqr(g),U=r.sqr(w),D=r.mul(r.sqr(B),me),M=h(q),I=r.addN(g,w),V=r.sub(r.subN(r.sqr(I),q),U),H=r.addN(M,U),z=r.subN(H,D),J=r.subN(M,U),y=r.mul(V,z),
E=r.mul(H,J),R=r.mul(V,J),v=r.mul(z,H);return new x(y,E,v,R)}add(g){_(g);let{d:w}=s,{X:B,Y:q,Z:U,T:D}=this,{X:M,Y:I,Z:V,T:H}=g,z=r.mul(B,M),J=r.mul(q,I),y=r.mul(r.mulN(D,w),H),E=r.mul(U,V),R=r.sub(r.subN(
r.mulN(r.addN(B,q),r.addN(M,I)),z),J),v=r.subN(E,y),W=r.addN(E,y),nt=r.sub(J,h(z)),it=r.mul(R,v),lt=r.mul(W,nt),pt=r.mul(R,nt),St=r.mul(v,W);return new x(it,lt,St,pt)}subtract(g){return _(g),this.add(
g.negate())}multiply(g){if(!i.isValidNot0(g))throw new RangeError("invalid scalar: expected 1 <= sc < curve.n");let{p:w,f:B}=C.mulSecret(this,g,c,k);return k([w,B])[0]}multiplyUnsafe(g){if(!i.isValid(
g))throw new RangeError("invalid scalar: expected 0 <= sc < curve.n");return g===he?x.ZERO:this.is0()||g===jt?this:C.mulUnsafe(this,g,k)}isSmallOrder(){return this.clearCofactor().is0()}isTorsionFree(){
return C.mulUnsafe(this,s.n).is0()}toAffine(g){let w=this,B=g;if(B!=null&&typeof B!="bigint")throw new TypeError('"invertedZ" expected bigint, got type='+typeof B);let{X:q,Y:U,Z:D}=w,M=w.is0();B==null&&
(B=M?r.create(yr):r.inv(D));let I=r.mul(q,B),V=r.mul(U,B),H=r.mul(D,B);if(M)return{x:r.ZERO,y:r.ONE};if(!r.eql(H,r.ONE))throw new Error("invZ was invalid");return{x:I,y:V}}clearCofactor(){return c===jt?
this:c===me?this.double():c===zo?this.double().double():c===yr?this.double().double().double():this.multiplyUnsafe(c)}toBytes(){let{x:g,y:w}=this.toAffine(),B=r.toBytes(w);return B[B.length-1]|=d(g)?128:
0,B}toHex(){return Xn(this.toBytes())}toString(){return`<Point ${this.is0()?"ZERO":this.toHex()}>`}}let k=O=>lr(x,O),C=new pe(x,f);return C.bits>=6&&x.BASE.precompute(6),Object.freeze(x.prototype),Object.
freeze(x),x}function xr(e,t,n={}){if(Ht(e),typeof t!="function")throw new Error('"hash" function param is required');let o=t,r=n;mt(r,{},{adjustScalarBytes:"function",randomBytes:"function",domain:"function",prehash:"\
function",zip215:"boolean",mapToCurve:"function",toMontgomery:"function",toMontgomerySecret:"function"});let i=N(r,"prehash"),{BASE:s,Fp:c,Fn:f}=e;if(!f.isLE)throw new RangeError("eddsa: Fn must be li\
ttle-endian");let a=o.outputLen,u=2*c.BYTES;if(a!==void 0&&(Ut(a,"hash.outputLen"),a!==u))throw new Error(`hash.outputLen must be ${u}, got ${a}`);let d=N(r,"randomBytes")??Xe,l=N(r,"toMontgomery"),h=N(
r,"toMontgomerySecret"),b=N(r,"adjustScalarBytes"),_=b===void 0?y=>y:b,x=N(r,"domain"),k=x===void 0?(y,E,R)=>{if(ot(R,"phflag"),E.length||R)throw new Error("Contexts/pre-hash are not supported");return y}:
x;function C(y){return f.create(It(y))}function O(y){let E=I.secretKey;X(y,I.secretKey,"secretKey");let R=X(o(y),2*E,"hashedSecretKey"),v=_(R.slice(0,E)),W=R.slice(E,2*E),nt=C(v);return{head:v,prefix:W,
scalar:nt}}function g(y){let{head:E,prefix:R,scalar:v}=O(y),W=s.multiply(v),nt=W.toBytes();return{head:E,prefix:R,scalar:v,point:W,pointBytes:nt}}function w(y){return g(y).pointBytes}function B(y=Uint8Array.
of(),...E){let R=Ke(...E);return C(o(k(R,X(y,void 0,"context"),!!i)))}function q(y,E,R={}){mt(R,{},{},"options"),y=Et(X(y,void 0,"message"));let v=N(R,"context");v!==void 0&&(v=Et(X(v,void 0,"context"))),
i&&(y=i(y));let{prefix:W,scalar:nt,pointBytes:it}=g(E),lt=B(v,W,y),pt=s.multiply(lt).toBytes(),St=B(v,pt,it,y),Gt=f.create(lt+St*nt);if(!f.isValid(Gt))throw new Error("sign failed: invalid s");let Nt=Ke(
pt,f.toBytes(Gt));return X(Nt,I.signature,"result")}let U={zip215:N(r,"zip215")};function D(y,E,R,v=U){mt(v);let W=N(v,"context"),nt=N(v,"zip215"),it=nt===void 0?!!U.zip215:nt,lt=I.signature;y=Et(X(y,
lt,"signature")),E=X(E,void 0,"message"),R=Et(X(R,I.publicKey,"publicKey")),it!==void 0&&ot(it,"zip215"),k(Uint8Array.of(),W===void 0?Uint8Array.of():X(W,void 0,"context"),!!i),i&&(E=i(E));let pt=lt/2,
St=y.subarray(0,pt),Gt=It(y.subarray(pt,lt)),Nt,kn,Cn;try{Nt=e.fromBytes(R,it),kn=e.fromBytes(St,it),Cn=s.multiplyUnsafe(Gt)}catch{return!1}if(!it&&Nt.isSmallOrder())return!1;let uo=B(W,St,R,E);return kn.
add(Nt.multiplyUnsafe(uo)).subtract(Cn).clearCofactor().is0()}let M=c.BYTES,I={secretKey:M,publicKey:M,signature:2*M,seed:M};function V(y){return y=y===void 0?d(I.seed):y,X(y,I.seed,"seed")}function H(y){
return qt(y)&&y.length===I.secretKey}function z(y,E){E!==void 0&&ot(E,"zip215");try{return!!e.fromBytes(y,E===void 0?U.zip215:E)}catch{return!1}}let J={getExtendedPublicKey:g,randomSecretKey:V,isValidSecretKey:H,
isValidPublicKey:z,toMontgomery(y){if(l===void 0)throw new Error("Montgomery conversion is not supported for this curve");return l(e.fromBytes(y))},toMontgomerySecret(y){if(h===void 0)throw new Error(
"Montgomery conversion is not supported for this curve");return h(y)}};return Object.freeze(I),Object.freeze(J),Object.freeze({keygen:gr(V,w),getPublicKey:w,sign:q,verify:D,utils:J,Point:e,lengths:I})}var cn=BigInt(1),br=BigInt(2);var Xo=BigInt(5),Go=BigInt(8),an=BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed"),Jo={p:an,n:BigInt("0x1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed"),h:Go,
a:BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffec"),d:BigInt("0x52036cee2b6ffe738cc740797779e89800700a4d4141d8ab75eb4dca135978a3"),Gx:BigInt("0x216936d3cd6e53fec0a4e231fdd6d\
c5c692cc7609525a7b2c9562d608f25d51a"),Gy:BigInt("0x6666666666666666666666666666666666666666666666666666666666666658")};function Wo(e){let t=BigInt(10),n=BigInt(20),o=BigInt(40),r=BigInt(80),i=an,c=e*e%
i*e%i,f=dt(c,br,i)*c%i,a=dt(f,cn,i)*e%i,u=dt(a,Xo,i)*a%i,d=dt(u,t,i)*u%i,l=dt(d,n,i)*d%i,h=dt(l,o,i)*l%i,b=dt(h,r,i)*h%i,_=dt(b,r,i)*h%i,x=dt(_,t,i)*u%i;return{pow_p_5_8:dt(x,br,i)*e%i,b2:c}}function Br(e){
return e[0]&=248,e[31]&=127,e[31]|=64,e}var Er=BigInt("19681161376707505956807079304988542015446066515923890162744021073123829784752");function Qo(e,t){let n=an,o=P(t*t*t,n),r=P(o*o*t,n),i=Wo(e*r).pow_p_5_8,
s=P(e*o*i,n),c=P(t*s*s,n),f=s,a=P(s*Er,n),u=c===e,d=c===P(-e,n),l=c===P(-e*Er,n);return u&&(s=f),(d||l)&&(s=a),ar(s,n)&&(s=P(-s,n)),{isValid:u||d,value:s}}var fn=wr(Jo,{uvRatio:Qo}),Or=fn.Fp;function ts(e){
let{y:t}=e;return Or.toBytes(Or.div(cn+t,cn-t))}function es(e){let t=fn.Fp.BYTES;return ht(e,t),Br(ze(e.subarray(0,t))).slice(0,t)}function ns(e){return xr(fn,ze,Object.assign({adjustScalarBytes:Br,toMontgomery:ts,toMontgomerySecret:es,zip215:!0},e))}var un=ns({});var rs=1,os={firstFormatConfiguration:1,amendment:2,certificate:3,session:5,transaction:6,endorsement:7,entry:9,header:10,call:11,outcome:13,seal:14,certificateId:17,configuration:18,anchor:19,uncounted:20,
retirement:21},Tr="00".repeat(32);function dn(e,t,n){let o=Lt.create().update(Ne("orderless"));return o.update(Uint8Array.of(rs,os[e])).update(Q(t)),et(o.update(n).digest())}function G(e,t,n,o){return dn(
e,t,ne(n,o))}function ss(e){return et(Lt(Ne(e)))}function Rt(e,t,n){return un.verify(Q(n),Q(t),Q(e),{zip215:!0})}function ge(e){try{return!un.Point.fromBytes(Q(e),!0).isSmallOrder()}catch{return!1}}function ye(e){if(!(e>=1&&e<=2))return`it is of format ${e}, and this release reads up to format 2; upgrade Orderless`}var is={...rt(A,A),parse(e){let t=/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(`${e}`);if(t)return[A.parse(Number(t[1])),A.parse(Number(t[2]))];let[,n,o=""]=/^\s*(\d*)\.?(\d*)\s*$/.exec(`${e}`)??[];if(!n&&!o)throw new L(
"expected a fraction such as 2/3");return[A.parse(Number(n+o)),A.parse(10**o.length)]},print:([e,t])=>`${e}/${t}`},cs=p({gamma:is,faults:A,"granularity-micros":tt}),_r={gamma:"51/100",faults:0,"granul\
arity-micros":0},Vt=Y({"ranked-pairs":null,aequitas:cs,bubblerank:null,crossmerge:null}),as={...Vt,parse(e){if(typeof e=="string"){let t=e.replace(/[-_ ]/g,"").toLowerCase();return t==="aequitas"?Vt.parse(
{aequitas:_r}):Vt.parse(t==="rankedpairs"?"ranked-pairs":t)}return!at(e)||!at(e.aequitas)?Vt.parse(e):Vt.parse({...e,aequitas:{..._r,...e.aequitas}})}},Rr={key:S,admin_key:S,issuer_key:S},fs=p({id:ft,
name:m,address:m,...Rr,incarnation:A}),pn=Y({builtin:m,wasm:S}),hn={quorum:ft,allow_weak_quorum:Bt},Ar={nonce:S,epoch:A,era:A,engine:Y({simplex:null,sabr:null}),rule:as,grace_ms:A,seal_grace_ms:A,members:T(
fs),retired:T(m),ledgers:T(p({name:m,...hn,contract:pn,contract_version:A,owner:m}))},Sr=p(Ar),vr=p({ledger:m,read:Y({open:null,private:null}),auditors:T(m),restrictions:T(p({function:m,callers:T(m)}))}),
ln=p({format:yt,...Ar,retired_epochs:A,access:T(vr),paused:T(m)}),mn={...ln,parse:e=>ln.parse(at(e)?{format:1,retired_epochs:0,access:[],paused:[],...e}:e),print:e=>(e.format===1?Sr:ln).print(e)};function gn(e,t){
return t.format===1?G("firstFormatConfiguration",e,Sr,t):G("configuration",e,mn,t)}var yn=Y({"add-org":p({name:m,address:m,...Rr}),"remove-org":p({name:m}),"update-org":p({name:m,address:K(m),key:K(S),
admin_key:K(S),issuer_key:K(S)}),restore:p({name:m}),"set-policy":p({ledger:m,...hn}),"create-ledger":p({name:m,...hn,contract:pn,owner:m}),upgrade:p({ledger:m,contract:pn}),"upgrade-format":p({format:yt}),
"retire-epochs":p({through:A}),"set-access":vr,"set-owner":p({ledger:m,owner:m}),pause:p({ledger:m}),resume:p({ledger:m})}),we=p({epoch:A,amends:S,change:yn,approvals:T(p({org:ft,signature:wt}))});function Zt({members:e,engine:t}){if(t.kind==="sabr"){let o=Math.floor(e.length/2)+1;return{faults:0,oneHonest:o,most:o,certain:o}}let n=Math.floor((e.length-1)/3);return{faults:n,oneHonest:n+1,most:e.
length-n,certain:2*n+1}}var us=/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|-?\d[\d.eE+-]*|[{}]/g,Ir=()=>et(ee(16));function Ct(e){return kr(e,"refuse")}function kr(e,t){let n=e.replace(/^\uFEFF/,""),o=Ir(),r=[],i=(s,c,f)=>{if(s==="{"&&
r.push(new Set),s==="}"&&r.pop(),c&&f&&t==="refuse"){let a=JSON.parse(c);if(r.at(-1)?.has(a))throw new Error(`the key ${c.slice(0,60)} comes twice`);r.at(-1)?.add(a)}return/^-?\d{16,40}$/.test(s)&&!Number.
isSafeInteger(Number(s))?`"${o}${s}"`:s};try{let s=JSON.parse(n),c=n.replace(us,i);return c===n?s:JSON.parse(c,(f,a)=>typeof a=="string"&&a.startsWith(o)?BigInt(a.slice(o.length)):a)}catch(s){throw new L(
`it is not JSON: ${s instanceof Error?s.message:s}`)}}function xe(e,t){let n=Ir();return(JSON.stringify(e,(r,i)=>typeof i=="bigint"?`${n}${i}`:i,t)??"null").replace(new RegExp(`"${n}(-?\\d+)"`,"g"),"$\
1")}function ds(e){return e===""?null:kr(e,"take the last")}function wn(e){try{return ds(e)}catch{return e}}function be(e){let t=Ct(e),n=at(t)&&typeof t.format=="number"&&ye(t.format);if(n)throw new L(
n);return t}var Cr=p({format:yt,genesis:mn,amendments:T(we)}),Nr="ledger",$=class extends Error{name="NetworkError"},Ee=class e{id;current;amendments;#t;constructor(t,n,o,r){this.id=t,this.current=o,this.amendments=
r,this.#t=[...n,o]}static parse(t){try{let{genesis:n,amendments:o}=Cr.parse(be(t));if(n.epoch!==0||n.era!==0||n.retired_epochs!==0)throw new $("it does not start at epoch 0");$r(n);for(let{name:i}of n.
members)Fr(n,i);let r=new e(gn(Tr,n),[],n,[]);return o.reduce((i,s)=>i.amended(s),r)}catch(n){throw n instanceof L||n instanceof $?new $(`it is not a usable network file: ${n.message}`):n}}toString(){
let t={format:this.current.format,genesis:this.#t[0]??this.current,amendments:[...this.amendments]};return`${xe(Cr.print(t),2)}
`}config(t){return this.#t[t]}mostMembers(){return this.#t.reduce((t,{members:n})=>Math.max(t,n.length),0)}amended(t){let n=xn(this.id,this.current,t);return new e(this.id,this.#t,n,[...this.amendments,
t])}};function Oe(e,{epoch:t,amends:n,change:o}){return G("amendment",e,rt(A,S,yn),[t,n,o])}function xn(e,t,n){let o=l=>new $(`the amendment of epoch ${t.epoch} does not apply: ${l}`),{change:r,approvals:i}=n;
if(n.epoch!==t.epoch||n.amends!==gn(e,t))throw o("it amends another configuration");let s=Oe(e,n),c=new Set;for(let{org:l,signature:h}of i){let b=t.members.find(_=>_.id===l);if(!b||c.has(b.name)||!Rt(
b.admin_key,s,h))throw o(`the approval of organisation ${l} is repeated or not signed by its administrator`);c.add(b.name)}let f=r.kind==="restore"&&c.has(r.value.name);if(r.kind==="restore"?!f:c.size<
Zt(t).most)throw o("it lacks approvals");let a=structuredClone(t);ls(r,a);let u=({members:l})=>l.map(h=>[h.id,h.key,h.incarnation]).join();a.epoch+=1;let d=a.format===t.format&&a.retired_epochs===t.retired_epochs;
return(u(a)!==u(t)||!d)&&(a.era+=1),$r(a),a}function Ot(e,t){let n=e.find(o=>o.name===t);if(!n)throw new $(`an amendment names ${JSON.stringify(t)}, which does not exist`);return n}function ls({kind:e,
value:t},n){let{members:o,retired:r,ledgers:i}=n;switch(e){case"add-org":Fr(n,t.name),o.push({id:o.length+r.length+1,...t,incarnation:0});break;case"remove-org":o.splice(o.indexOf(Ot(o,t.name)),1),r.push(
t.name);break;case"update-org":{let s=Ot(o,t.name);for(let c of["address","key","admin_key","issuer_key"])s[c]=t[c]??s[c];break}case"restore":Ot(o,t.name).incarnation+=1;break;case"set-policy":{let{ledger:s,
...c}=t;Object.assign(Ot(i,s),c);break}case"create-ledger":i.push({...t,contract_version:1});break;case"upgrade":{let s=Ot(i,t.ledger);s.contract=t.contract,s.contract_version+=1;break}case"upgrade-fo\
rmat":hs(n,t.format);break;case"retire-epochs":ps(n,t.through);break;case"set-access":if(n.format===1)throw new $("a network of format 1 cannot set access");Ot(i,t.ledger),n.access=[...n.access.filter(
({ledger:s})=>s!==t.ledger),t];break;case"set-owner":if(n.format===1)throw new $("a network of format 1 cannot set an owner");Ot(i,t.ledger).owner=t.owner;break;case"pause":n.paused.push(t.ledger);break;case"\
resume":if(!n.paused.includes(t.ledger))throw new $(`ledger ${JSON.stringify(t.ledger)} is not paused`);n.paused=n.paused.filter(s=>s!==t.ledger)}}function Fr(e,t){if(e.format!==1&&t===Nr)throw new $(
`no organisation can be named "${Nr}"`)}function ps(e,t){if(e.format===1||t>=e.epoch||t<e.retired_epochs)throw new $(`epoch ${t} cannot be retired in epoch ${e.epoch}`);e.retired_epochs=t+1}function hs(e,t){
if(t!==e.format+1)throw new $(`a network of format ${e.format} cannot move to format ${t}`);e.format=t;for(let n of e.ledgers)n.contract.kind==="builtin"&&(n.contract_version+=1)}function $r(e){let{members:t,
retired:n,ledgers:o,paused:r}=e,i=ye(e.format);if(i)throw new $(i);let s=a=>new Set(a).size===a.length,c=t.flatMap(a=>[...new Set([a.key,a.admin_key,a.issuer_key])]),f=[...n,...t.map(a=>a.name)];if(t.
length===0||!s(t.map(a=>a.id))||!s(f))throw new $("its organisations are missing or repeated");if(!s(c)||!c.every(ge))throw new $("a key is not sound, or is shared");if(!t.every(({address:a})=>/^[\w.:[\]-]+:\d+$/.
test(a)))throw new $("an address is not host:port");if(!s(o.map(a=>a.name)))throw new $("a ledger is repeated");if(e.format===1&&r.length>0)throw new $("a network of format 1 cannot pause a ledger");if(!s(
r))throw new $("a ledger is paused twice");for(let a of r)Ot(o,a);for(let{name:a,quorum:u,allow_weak_quorum:d}of o){let l=d?1:Zt(e).faults+1;if(u<l||u>t.length)throw new $(`the quorum of ${JSON.stringify(
a)} is not from ${l} to ${t.length}`)}}var Mr=e=>e%2===0?e+1:e-1;function ms(e,t,n){let o=t.every(([a],u)=>a<(t[u+1]?.[0]??e));if(t.length===0||!o)return;let r=[],i=new Map(t),s=0;for(let a=e;a>1;a=Math.ceil(a/2)){let u=new Map;for(let[d,l]of[
...i]){let h=Math.floor(d/2),b=Mr(d);if(u.has(h))continue;if(b===a){u.set(h,l);continue}let _=i.get(b)??n[s++];if(_===void 0)return;i.set(b,_),u.set(h,et(Lt(Q(`01${d<b?l+_:_+l}`))))}r.push(i),i=u}let c=i.
get(0);return c===void 0||s!==n.length?void 0:{root:c,path:a=>r.flatMap((u,d)=>u.get(Mr(Math.floor(a/2**d)))??[])}}function Be(e,t,n,o){return ms(e,[[t,n]],o)?.root}var gs=p({code:m,message:m}),ys=e=>Y({Ok:e,Err:gs}),qr={client:m,key:S,issued:tt,expires:tt},Yt=p({...qr,signature:wt}),Ur=(e,t)=>G("certificateId",e,Yt,t),ws=e=>e.slice(e.lastIndexOf("@")+1);function Pr(e,t,n){
let o=t.members.find(c=>c.name===ws(n.client)),r=G("certificate",e,p(qr),n),s=n.client===`@node@${o?.name}`&&t.format!==1?o?.key:o?.issuer_key;return!!s&&Rt(s,r,n.signature)&&ge(n.key)}var Te=p({epoch:A,
ledger:m,contract_version:A,function:m,arguments:m,certificate:S,clock:tt}),Lr=Y({Up:tt,Down:tt}),xs=Y({Assign:p({value:ut,supersedes:T(S)}),Remove:p({supersedes:T(S)}),Count:Lr,Sum:Lr,Max:ut,Vote:ut,
Score:tt,RaiseScore:tt,Rank:ut,Arrive:null}),Dr=p({name:m,data:m}),bs=p({scope:m,operations:T(p({path:T(ut),action:xs})),events:T(Dr),output:m});var Hr=rt(Te,bs),_e=(e,t)=>$t(ne(Te,e),t),jr=(e,t)=>dn("transaction",e,t);var Es=p({certificates:T(Yt),batches:T(p({org:ft,size:ft,signature:wt,proof:T(S)})),transactions:T(p({body:ut,signature:wt,endorsements:T(rt(A,ft))}))}),Re=p({ledger:m,function:m,arguments:m,certificate:Yt,
clock:tt,attachments:Es,module:ut}),Vr=(e,t)=>G("call",e,Re,t),Wi=p({body:Re,signature:wt}),Ae=p({result:ys(m),events:T(Dr),time:tt,version:tt,sealing:T(m),final_set:K(p({ledger:m,scope:m,size:A,root:S}))});
function Zr(e){let{result:t}=e;return t.kind==="Ok"?e:{...e,result:{kind:"Err",value:{...t.value,message:""}}}}var Yr=(e,t)=>G("outcome",e,Ae,Zr(t)),zr=(e,t,n)=>G("seal",e,rt(m,m),[t,n]);var bn=p({id:S,index:A,path:T(S)}),En=Y({counted:null,replaced:null,partly_replaced:null,spoiled:null}),Os=["counted","replaced","partly_replaced","spoiled"];function On(e,t,{id:n,index:o,path:r}){let i=s=>s===
"counted"?n:G("uncounted",e,rt(S,En),[n,{kind:s}]);return Os.find(s=>t&&Be(t.size,o,i(s),r)===t.root)}var Bs=Y({malformed:null,wrong_ledger:null,bad_certificate:null,bad_signature:null,bad_endorsement:null,
under_endorsed:null}),Bn=p({id:S,verdict:Y({accepted:null,late:null,rejected:Bs,executed:S})}),Tn=(e,t)=>G("entry",e,Bn,t),_n=p({org:ft,incarnation:A,epoch:A,ledger:m,height:tt,previous:S,entries:A,root:S}),
Ts=p({header:_n,signature:wt}),Kr=p({signed:Ts,entry:Bn,index:A,path:T(S)}),Xr=p({org:ft,epoch:A,signature:wt}),Gr=(e,{org:t,epoch:n},o)=>G("anchor",e,rt(ft,A,Bn),[t,n,o]);var _s=Y({committed:p({proposal:Te,write_set:ut,certificate:Yt}),executed:p({call:Re,outcome:Ae}),sealed:p({outcome:Ae,counted:T(bn)})}),Rs=p({format:yt,network:S,claim:_s,uncounted:T(p({fate:En,inclusion:bn})),
receipts:T(Kr),anchors:T(Xr),amendments:T(we)}),As={uncounted:[],anchors:[]};function Jr(e){let t=be(e);return Rs.parse(at(t)?{...As,...t}:t)}function Wr({network:e,claim:{kind:t,value:n}}){if(t==="committed"){let i=jr(e,_e(n.proposal,n.write_set));return{ledger:n.proposal.ledger,entry:{id:i,verdict:{kind:"accepted"}}}}let o={kind:"executed",
value:Yr(e,n.outcome)};if(t==="executed")return{ledger:n.call.ledger,entry:{id:Vr(e,n.call),verdict:o}};let r=n.outcome.final_set;if(!r)throw new L("its outcome is not a seal's");return{ledger:r.ledger,
entry:{id:zr(e,r.ledger,r.scope),verdict:o}}}function Se({receipts:e,anchors:t}){return[...e.map(n=>n.signed.header),...t]}function Rn(e){let t=e.claim.kind==="committed"?[e.claim.value.proposal.epoch]:
[];return[...Se(e).map(({epoch:n})=>n),...t]}function zt(e){return Math.max(0,...Rn(e))}var Ss=3,Ie=({names:e,needs:t})=>e.length>=t;function ve(e,{org:t,epoch:n}){return e.config(n)?.members.find(({id:o})=>o===t)}function to(e,{header:t,signature:n}){let o=ve(e,t),r=G("header",e.id,_n,t);
return o?.incarnation===t.incarnation&&Rt(o.key,r,n)?o:void 0}function eo(e,t,n){let o=ve(e,t);return!!o&&Rt(o.key,Gr(e.id,t,n),t.signature)}function An(e,t,n){let o=e.config(n)?.retired_epochs??0,r=Se(
t).filter(({epoch:f})=>f>=o),i=Math.max(o,Math.min(zt(t),n)),s=f=>f.names.length+(Ie(f)?r.length:0),c=Qr(e,t,Math.max(o,Math.min(i,...Rn(t))),r);for(let f=c.epoch+1;f<=i;f++){let a=Qr(e,t,f,r);s(a)>=s(
c)&&(c=a)}return c}function no(e,t,n){if(zt(t)>n&&Ie(An(e,t,e.current.epoch)))return`${`it was signed after epoch ${n}, where the network file ends`}, and nothing shows that the later epochs were in f\
orce: get a newer network file from someone you trust`;let o=Se(t).find(({epoch:r})=>r<(e.config(n)?.retired_epochs??0));return o?`it was signed in epoch ${o.epoch}, which is retired: if it is honest,\
 run \`orderless receipt anchor\` on it`:"if it is honest, the organisations will anchor it: run `orderless receipt anchor` on it"}function Qr(e,t,n,o){let r=o.flatMap(i=>{let s=ve(e,{org:i.org,epoch:n});return s&&s.key===ve(e,i)?.key?s.name:[]});return{epoch:n,names:[...new Set(r)],needs:vs(e,t,e.config(n)??e.current)}}function vs(e,{
claim:t,format:n},o){let r=t.kind==="committed"?t.value.proposal:void 0,i=u=>e.config(u)?.ledgers.find(({name:d})=>d===r?.ledger),s=i(o.epoch),c=r&&r.epoch>o.epoch?i(r.epoch):void 0,f=Math.max(s?.quorum??
Zt(o).oneHonest,c?.quorum??0);return f>1?f:(n===1||!!s||o.members.length===1)&&e.mostMembers()<=Ss?1:2}var Is="orderless:statement";var Sn=p({count:A,first:T(m)}),ks=p({creator:m,choices:K(T(m)),roll:K(p({names:Sn,sha256:S})),closes_at:K(m),closed_at:K(m),closed_early:Bt,other:T(rt(m,m)),decision:K(Y({won:Sn,tied:Sn,nobody:m})),may_void:K(
Bt)}),Cs=p({terms:K(ks),result_sha256:K(S),events_left_out:A});function ro({events:e}){let t=e.at(-1);return t?.name===Is?Cs.parse(Ct(t.data)):void 0}var Ns={counted:"was counted",replaced:"was replaced by a later one, and does not count",partly_replaced:"was partly replaced, and counts only in part",spoiled:"is spoiled by a different ballot with t\
he same clock, and does not count"};function oo(e){return`Only ${At(e)} has signed it, and could have made it up alone. That is accepted because this network never had more than three members.`}function so(e,t){
let n=[];return t?.terms||n.push(`The terms are not bound: it does not show who created ${Kt(e)}, or its choices, roll or deadline.`),t?(t.result_sha256&&n.push(`The result is too large to be carried \
here. Its SHA-256 is ${t.result_sha256}.`),t.events_left_out>0&&n.push(`There was no room for ${t.events_left_out} of its events.`),n):[...n,"It is of format 1, which does not show whether a ballot wa\
s replaced by a later one."]}var io="Its transactions only carried what others had signed, so it does not show whether a ballot counted. Check that by its tracker.";function Xt(e){return e?.roll?.names.
first.length===0}function co(e,t,n){let o=n.map(({id:r,fate:i})=>{let s=t?.terms?.may_void===!0||Xt(t?.terms);return i==="counted"&&s?`Transaction ${r} is in the final set.`:`Transaction ${r} ${!t&&i===
"counted"?"is in the final set, but may have been replaced":Ns[i]}.`});return[...t?.terms?Fs(e,t.terms):[],...o]}function Fs(e,t){let{creator:n,choices:o,roll:r,other:i,decision:s}=t,c=[`${Kt(e)} was \
created by ${Kt(n)}.`];if(o&&c.push(`Its choices were ${In(o)}.`),r){let f=Xt(t)?"":`: ${vn(r.names)}`,a=`Only the ${r.names.count} on its roll could take part${f}.`,u=Xt(t)&&/^0+$/.test(r.sha256);c.push(
u?a:`${a} The roll's SHA-256 is ${r.sha256}.`)}else c.push("It had no roll, so any client could take part, unless governance restricted who may call.");c.push($s(t));for(let[f,a]of i)c.push(`Its ${At(
f)} was ${Kt(a)}.`);return s?.kind==="won"&&c.push(`${vn(s.value)} won.`),s?.kind==="tied"&&c.push(`Nobody won: ${vn(s.value)} are tied.`),s?.kind==="nobody"&&c.push(`Nobody won: ${At(s.value)}.`),c}function $s({
closes_at:e,closed_at:t,closed_early:n}){let o=t===null?"":`, at ${At(t)}`;return e===null?`It had no deadline, and was closed by a call${o}.`:n?`Its deadline was ${At(e)}, but it was closed early${o}\
.`:`It ran until its deadline, ${At(e)}.`}function vn({count:e,first:t}){return e>t.length?`${In(t)} and ${e-t.length} more`:In(t)}function In(e){return e.length===0?"none":e.map(Kt).join(", ")}function Kt(e){
return`"${At(e)}"`}function At(e){let t=n=>`\\u${n.charCodeAt(0).toString(16).padStart(4,"0")}`;return e.replace(/["\\]/g,"\\$&").replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,t)}var j=class extends Error{name="ProofError"};function fo(e,t){try{return Ms(e,Jr(t))}catch(n){throw n instanceof $?new j(n.message):n instanceof L?new j(`it is not a receipt file or a result certifica\
te: ${n.message}`):n}}function Ms(e,t){if(t.network!==e.id)throw new j(`it belongs to network ${t.network}, not to this one`);let n=Ls(e,t.amendments),{ledger:o,entry:r}=Wr(t),i={counted:[],uncounted:[],
summary:[],warnings:[],...qs(n,t)};if(Ds(n,t,r),n.config(zt(t))?.format!==t.format)throw new j(`its receipts are not of format ${t.format}`);let s=An(n,t,e.current.epoch),{epoch:c,names:f,needs:a}=s;if(!Ie(
s)){let d=`it needs the signatures of ${a} organisations of one epoch, and has ${f.length}`;throw new j(`${d}; ${no(n,t,e.current.epoch)}`)}let u=[...f.length===1?f.map(oo):[],...i.warnings];return{kind:t.
claim.kind,id:r.id,ledger:o,...i,signers:f,epoch:c,warnings:u}}function Ls(e,t){let n=e;for(let[o,r]of t.entries()){let i=e.amendments[o],s=e.config(o);if(!i||!s)n=n.amended(r);else if(Oe(e.id,i)===Oe(
e.id,r))xn(e.id,s,r);else throw new j(`its amendment of epoch ${o} is not the one in the network file`)}return n}function qs(e,t){let{kind:n,value:o}=t.claim;if(n!=="sealed"&&t.uncounted.length>0)throw new j(
"only a seal has a final set");if(n==="committed"){let{proposal:c,certificate:f}=o,{scope:a,output:u}=Ln(Hr,_e(c,o.write_set))[1],d=e.config(c.epoch);if(!d?.ledgers.some(({name:l})=>l===c.ledger))throw new j(
"its epoch or its ledger is not in the network file");if(Ur(e.id,f)!==c.certificate||!Pr(e.id,d,f))throw new j("its certificate is not the one that signed the call");return{...ao(c,f),scope:a,result:wn(
u)}}let{result:r}=o.outcome;if(r.kind==="Err"&&r.value.message!=="")throw new j("its refusal has words that nobody signed");let i=r.kind==="Ok"?{result:wn(r.value)}:{refusal:r.value};if(n==="executed")
return{...ao(o.call,o.call.certificate),...i};let s=o.counted.map(c=>({fate:{kind:"counted"},inclusion:c}));return{...Us(e,t.format,o.outcome,[...s,...t.uncounted]),...i}}function Us(e,t,n,o){let{scope:r="",
size:i=0}=n.final_set??{},s=o.map(({fate:{kind:a},inclusion:u})=>{if(On(e.id,n.final_set,u)===a)return{id:u.id,fate:a};throw new j(`it does not show that transaction ${u.id} was ${a}`)}),c=t===1?void 0:
ro(n);if(!c&&e.config(0)?.format!==1)throw new j("its result is of format 1, which this network never had");let f=s.length>0&&Xt(c?.terms);return{scope:r,size:i,counted:s.filter(({fate:a})=>a==="count\
ed"&&!f).map(({id:a})=>a),uncounted:s.filter(({fate:a})=>a!=="counted"),...c?.terms&&{terms:c.terms},summary:co(r,c,s),warnings:[...so(r,c),...f?[io]:[]]}}function ao(e,{client:t}){return{client:t,function:e.
function,arguments:Ps(e.arguments)}}function Ps(e){try{return e===""?null:Ct(e)}catch{return e}}function Ds(e,{receipts:t,anchors:n},o){let r=Tn(e.id,o),i=new Set;for(let c of t){let{header:f}=c.signed,
a=to(e,c.signed);if(!a)throw new j(`a receipt is not signed by organisation ${f.org} for this network`);if(Tn(e.id,c.entry)!==r||i.has(a.id))throw new j("a receipt is for something other than what the\
 file claims, or is repeated");if(Be(f.entries,c.index,r,c.path)!==f.root)throw new j(`a receipt does not lead to the root that ${a.name} signed`);i.add(a.id)}let s=new Set;for(let c of n){if(!eo(e,c,
o)||s.has(c.org))throw new j(`an anchor is repeated, or organisation ${c.org} did not sign it for this claim`);s.add(c.org)}}export{Ee as Network,Ct as parseJson,xe as stringifyJson,ss as textSha256,fo as verifyProof};
