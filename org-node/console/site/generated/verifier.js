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
var U=class extends Error{name="Malformed"},Pt=class{#t=new Uint8Array(256);#e=0;bytes(e){let n=this.#e+e.length;if(n>this.#t.length){let o=new Uint8Array(2*n);o.set(this.#t),this.#t=o}this.#t.set(e,this.#e),
this.#e=n}integer(e,n){if(BigInt.asUintN(8*n,e)!==e)throw new U(`${e} does not fit ${n} bytes`);this.bytes(Array.from({length:n},(o,r)=>Number(e>>BigInt(8*r)&0xffn)))}count(e){let n=e;for(;n>=128;n>>>=
7)this.bytes([n&127|128]);this.bytes([n])}finish(){return this.#t.slice(0,this.#e)}},Vt=class{#t;#e=0;constructor(e){this.#t=e}bytes(e){if(e>this.#t.length-this.#e)throw new U("it ends too soon");return this.#e+=
e,this.#t.subarray(this.#e-e,this.#e)}integer(e){return this.bytes(e).reduceRight((n,o)=>n<<8n|BigInt(o),0n)}count(){let e=0;for(let n=0;n<32;n+=7){let o=Number(this.integer(1));if(e+=(o&127)*2**n,o===
0&&n>0)break;if(o<128)return e}throw new U("a length is not in its shortest form")}finish(){if(this.#e<this.#t.length)throw new U("bytes follow its end")}};function Zt(t){return t instanceof Uint8Array||ArrayBuffer.isView(t)&&t.constructor.name==="Uint8Array"&&"BYTES_PER_ELEMENT"in t&&t.BYTES_PER_ELEMENT===1}var Yt=t=>t?`"${t}" `:"";function dt(t,e=""){if(typeof t!="number")throw new TypeError(Yt(e)+"expected number, got "+typeof t);if(!Number.isSafeInteger(t)||t<0)throw new RangeError(Yt(e)+"expected integer >= 0, got "+t);return t}function mn(t,e=""){if(typeof t!="boolean")throw new TypeError(Yt(e)+"expected boolean, got type="+typeof t);return t}function ft(t,e,n=""){if(Zt(t)&&(e===void 0||t.length===e))return t;e!==void 0&&dt(
e,"length");let o=Zt(t),r=e!==void 0?` of length ${e}`:"",s=o?`length=${t.length}`:`type=${typeof t}`,i=Yt(n)+"expected Uint8Array"+r+", got "+s;throw o?new RangeError(i):new TypeError(i)}function xe(t,e=!0){if(e!==!0&&e!==!1)throw new TypeError('"checkFinished" expected boolean, got type='+typeof e);if(t.destroyed)throw new Error("hash was destroyed");if(e&&t.finished)throw new Error(
"digest() was already called")}function gn(t,e){ft(t,void 0,"output");let n=e.outputLen;if(!(t.length>=n))throw new RangeError('"output" expected length >= '+n)}function St(...t){for(let e=0;e<t.length;e++)t[e].fill(0)}function be(t){return new DataView(t.buffer,t.byteOffset,t.byteLength)}var yn=typeof Uint8Array.from([]).toHex=="function"&&typeof Uint8Array.fromHex=="function",qr=Array.from({length:256},(t,e)=>e.toString(16).padStart(2,"0"));function Q(t){if(ft(t),yn)return t.toHex();
let e=[],n="";for(let o of t)e.push(qr[o]),e.length===4096&&(n+=e.join(""),e.length=0);return n+e.join("")}function hn(t){return t>=48&&t<=57?t-48:t>=65&&t<=70?t-55:t>=97&&t<=102?t-87:void 0}function G(t){
if(typeof t!="string")throw new TypeError("hex string expected, got "+typeof t);if(yn)try{return Uint8Array.fromHex(t)}catch(r){throw r instanceof SyntaxError?new RangeError(r.message):r}let e=t.length,
n=e/2;if(e%2)throw new RangeError("hex string expected, got unpadded hex of length "+e);let o=new Uint8Array(n);for(let r=0,s=0;r<n;r++,s+=2){let i=hn(t.charCodeAt(s)),c=hn(t.charCodeAt(s+1));if(i===void 0||
c===void 0){let a=t[s]+t[s+1];throw new RangeError('hex string expected, got non-hex character "'+a+'" at index '+s)}o[r]=i*16+c}return o}function wn(t){if(typeof t!="string")throw new TypeError("string expected");let e=new TextEncoder().encode(t);try{return new Uint8Array(e)}finally{St(e)}}function It(...t){let e=0;for(let o=0;o<t.length;o++){let r=t[o];ft(r),e+=r.length}let n=new Uint8Array(e);for(let o=0,r=0;o<t.length;o++){let s=t[o];n.set(s,r),r+=s.length}return n}function Ee(t,e,n,o=!1){let r=Uint8Array.prototype,s=Object.getPrototypeOf,i=ArrayBuffer.isView,c=Object.prototype.hasOwnProperty,a=Object.getOwnPropertyDescriptor(s(r),Symbol.toStringTag).get;return Object.
freeze(Object.assign((u,d)=>o&&d!==void 0||!i(u)||s(u)!==r||a.call(u)!=="Uint8Array"||c.call(u,"length")||c.call(u,"buffer")||c.call(u,"byteOffset")||c.call(u,"byteLength")||u.length>e?t(u,d):n(u,u.length),
t))}function Mr(t,e,n){let o=e(void 0);return t.outputLen=o.outputLen,t.blockLen=o.blockLen,t.canXOF=o.canXOF,t.create=r=>e(r),n&&Object.assign(t,n),Object.freeze(t)}function Oe(t,e){return Mr((o,r)=>{
let s=t(r);try{return s.update(o).digest()}catch(i){throw s.destroy(),i}},t,e)}function zt(t=32){dt(t,"bytesLength");let e=typeof globalThis=="object"?globalThis.crypto:null;if(typeof e?.getRandomValues!="function")throw new Error("crypto.getRandomValues must be defined");if(t>65536)
throw new RangeError(`"bytesLength" expected <= 65536, got ${t}`);return e.getRandomValues(new Uint8Array(t))}var Be=t=>({oid:Uint8Array.from([6,9,96,134,72,1,101,3,4,2,t])});function Xt(t,e){let n=new Pt;return t.write(n,e),n.finish()}function xn(t,e){let n=new Vt(e),o=t.read(n);return n.finish(),o}function ot(t){throw new U(`expected ${t}`)}function ht(t){return typeof t==
"object"&&t!==null&&Object.getPrototypeOf(t)===Object.prototype}function Te(t,e){try{return e()}catch(n){throw n instanceof U?new U(`${t}: ${n.message}`):n}}function Gt(t,e){return{write:(n,o)=>n.integer(
BigInt(o),t),read:n=>e(n.integer(t)),parse(n){let o=typeof n=="bigint"||Number.isSafeInteger(n)?BigInt(n):-1n;return BigInt.asUintN(8*t,o)===o?e(o):ot(`a ${8*t}-bit whole number`)},print:n=>n}}var lt=Gt(
1,Number),pt=Gt(2,Number),C=Gt(4,Number),tt=Gt(8,BigInt),Kt={write:(t,e)=>lt.write(t,Number(e)),read:t=>[!1,!0][lt.read(t)]??ot("0 or 1"),parse:t=>typeof t=="boolean"?t:ot("true or false"),print:t=>t};
function bn(t,e,n){return typeof t=="string"&&t.length%2===0&&!/[^0-9a-f]/i.test(t)&&t.length===(n??t.length)?t.toLowerCase():ot(e)}var at={write(t,e){t.count(e.length),t.bytes(e)},read:t=>new Uint8Array(
t.bytes(t.count())),parse:t=>G(bn(t,"hexadecimal bytes")),print:Q};function En(t){let e=n=>bn(n,`${2*t} hexadecimal digits`,2*t);return{write:(n,o)=>n.bytes(G(e(o))),read:n=>Q(n.bytes(t)),parse:e,print:n=>n}}
var I=En(32),mt=En(64),B={write:(t,e)=>at.write(t,new TextEncoder().encode(B.parse(e))),read(t){let e=t.bytes(t.count());try{return new TextDecoder("utf-8",{fatal:!0,ignoreBOM:!0}).decode(e)}catch{return ot(
"UTF-8")}},parse:t=>typeof t=="string"&&!/\p{Surrogate}/u.test(t)?t:ot("text"),print:t=>t};function N(t){return{write(e,n){e.count(n.length);for(let o of n)t.write(e,o)},read(e){let n=[];for(let o=e.count();o>
0;o--)n.push(t.read(e));return n},parse:e=>Array.isArray(e)?e.map((n,o)=>Te(`${o}`,()=>t.parse(n))):ot("a list"),print:e=>e.map(n=>t.print(n))}}function bt(t){return{write(e,n){Kt.write(e,n!==null),n!==
null&&t.write(e,n)},read:e=>Kt.read(e)?t.read(e):null,parse:e=>e==null?null:t.parse(e),print:e=>e===null?null:t.print(e)}}function gt(...t){return{write(e,n){for(let[o,r]of t.entries())r.write(e,n[o])},
read:e=>t.map(n=>n.read(e)),parse(e){return!Array.isArray(e)||e.length!==t.length?ot(`a list of ${t.length}`):t.map((n,o)=>n.parse(e[o]))},print:e=>t.map((n,o)=>n.print(e[o]))}}function x(t){let e=n=>Object.
fromEntries(Object.entries(t).map(([o,r])=>[o,n(o,r)]));return{write(n,o){for(let[r,s]of Object.entries(t))s.write(n,o[r])},read:n=>e((o,r)=>r.read(n)),parse(n){if(!ht(n))return ot("an object");let o=Object.
keys(n).find(r=>!Object.hasOwn(t,r));if(o!==void 0)throw new U(`unknown field ${JSON.stringify(o.slice(0,60))}`);return e((r,s)=>Te(r,()=>s.parse(n[r])))},print:n=>e((o,r)=>r.print(n[o]))}}function et(t){let e=Object.keys(t),n=r=>r,o=(r,s)=>{if(r===void 0||!e.includes(r))return ot(`one of ${e.join(", ")}`);let i=t[r];return i?{kind:r,value:s(i)}:{kind:r}};return{write(r,s){let{kind:i,value:c}=n(
s);r.count(e.indexOf(i)),t[i]?.write(r,c)},read:r=>o(e[r.count()],s=>s.read(r)),parse(r){if(typeof r=="string")return o(r,()=>ot(`the contents of ${r}`));let[s,...i]=ht(r)?Object.entries(r):[],c=i.length===
0&&s&&t[s[0]]?s[0]:void 0;return o(c,a=>Te(`${c}`,()=>a.parse(s?.[1])))},print(r){let{kind:s,value:i}=n(r),c=t[s];return c?{[s]:c.print(i)}:s}}}var Lr=t=>t/2**32|0,Ur=t=>t>>>0;function On(t,e,n,o){let r=Lr(n),s=Ur(n);t.setUint32(e,o?s:r,o),t.setUint32(e+4,o?r:s,o)}var Ct=class{blockLen;outputLen;canXOF=!1;padOffset;isLE;buffer;view;finished=!1;length=0;pos=0;destroyed=!1;constructor(e,n,o,r){dt(e,"blockLen"),dt(n,"outputLen"),dt(o,"padOffset"),mn(r,"isLE"),this.
blockLen=e,this.outputLen=n,this.padOffset=o,this.isLE=r,this.buffer=new Uint8Array(e),this.view=be(this.buffer)}update(e){xe(this),ft(e);let{view:n,buffer:o,blockLen:r}=this,s=e.length,i=!1;for(let c=0;c<
s;){let a=Math.min(r-this.pos,s-c);if(a===r){if(s-c<2*r&&e.byteLength-c>=r){o.set(s===r?e:e.subarray(c,c+r)),this.process(n,0),o.fill(0),c+=r,i=!0;continue}let f=be(e);for(;r<=s-c;c+=r)this.process(f,
c);i=!0;continue}o.set(c===0&&a===s?e:e.subarray(c,c+a),this.pos),this.pos+=a,c+=a,this.pos===r&&(this.process(n,0),this.pos=0,i=!0)}return this.length+=e.length,i&&this.roundClean(),this}digestInto(e){
xe(this),gn(e,this),this.finished=!0;let{buffer:n,view:o,blockLen:r,isLE:s}=this,{pos:i}=this;n[i++]=128,n.fill(0,i),this.padOffset>r-i&&(this.process(o,0),n.fill(0)),On(o,r-8,this.length*8,s),this.process(
o,0),this.roundClean();let c=this.outputLen,a=c/4,f=this.get();if(c%4||a>f.length)throw new Error("invalid outputLen");for(let u=0,d=0;u<a;u++,d+=4){let p=f[u];s?(e[d]=p,e[d+1]=p>>>8,e[d+2]=p>>>16,e[d+
3]=p>>>24):(e[d]=p>>>24,e[d+1]=p>>>16,e[d+2]=p>>>8,e[d+3]=p)}}digest(){let{buffer:e,outputLen:n}=this;this.digestInto(e);let o=e.slice(0,n);return this.destroy(),o}_cloneIntoMeta(e){let{buffer:n,length:o,
finished:r,destroyed:s,pos:i}=this;return e.destroyed=s,e.finished=r,e.length=o,e.pos=i,i&&e.buffer.set(n),e}clone(){return this._cloneInto()}};function _e(t,e,n){let o=0;for(let r=2,s=0;s<t.length;r++){
let i=2;for(;r%i;)i++;if(i===r){let c=e(r)%1*4294967296|0;t[s++]=c,o=(o<<5)-o+c|0}}if(o!==n)throw new Error("invalid SHA2 constants");return t}var Re=_e(new Uint32Array(8),Math.sqrt,-1516613119);var ve=Uint32Array.from([1779033703,4089235720,3144134277,2227873595,1013904242,4271175723,2773480762,1595750129,1359893119,2917565137,2600822924,725511199,528734635,4215389547,1541459225,327033209]);var Bn=_e(new Int32Array(64),Math.cbrt,-366505483),Wt=new Int32Array(new ArrayBuffer(64)),Ae=!1;function Rn(t,e,n){t[e]=n>>>24,t[e+1]=n>>>16,t[e+2]=n>>>8,t[e+3]=n}var $r=new Int32Array(8);function vn(t,e){
let n=t[0],o=t[1],r=t[2],s=t[3],i=t[4],c=t[5],a=t[6],f=t[7],u=0,d=0;for(let p=0;p<64;p+=2){let l=p&15,w=e[l];if(p>=16){let A=e[l+1&15],R=e[l+14&15];w=(w+((A>>>7|A<<25)^(A>>>18|A<<14)^A>>>3)|0)+(e[l+9&
15]+((R>>>17|R<<15)^(R>>>19|R<<13)^R>>>10)|0)|0,e[l]=w}u=((f+Bn[p]|0)+w|0)+(a^i&(c^a))|0,u=u+((i>>>6|i<<26)^(i>>>11|i<<21)^(i>>>25|i<<7))|0,d=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|
0,f=a,a=c,c=i,i=s+u|0,s=r,r=o,o=n,n=u+d|0;let T=p+1&15,y=e[T];if(p>=16){let A=e[T+1&15],R=e[T+14&15];y=(y+((A>>>7|A<<25)^(A>>>18|A<<14)^A>>>3)|0)+(e[T+9&15]+((R>>>17|R<<15)^(R>>>19|R<<13)^R>>>10)|0)|0,
e[T]=y}u=((f+Bn[p+1]|0)+y|0)+(a^i&(c^a))|0,u=u+((i>>>6|i<<26)^(i>>>11|i<<21)^(i>>>25|i<<7))|0,d=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|0,f=a,a=c,c=i,i=s+u|0,s=r,r=o,o=n,n=u+d|0}t[0]=
n+t[0]|0,t[1]=o+t[1]|0,t[2]=r+t[2]|0,t[3]=s+t[3]|0,t[4]=i+t[4]|0,t[5]=c+t[5]|0,t[6]=a+t[6]|0,t[7]=f+t[7]|0}function Dr(t,e,n,o,r,s){s.set(n);for(let c=0;;c+=64){let a=Math.min(64,Math.max(0,e-c)),f=0;
for(;f+4<=a;f+=4){let l=c+f;r[f>>>2]=t[l]<<24|t[l+1]<<16|t[l+2]<<8|t[l+3]}for(let l=f>>>2;l<16;l++)r[l]=0;let u=0,d=24;for(;f<a;f++,d-=8)u|=t[c+f]<<d;e>=c&&a<64&&(r[f>>>2]=u|128<<d);let p=e-c<56;if(p&&
(r[15]=e*8),vn(s,r),p)break}let i=new Uint8Array(o);for(let c=0;c<o;c+=4)Rn(i,c,s[c>>>2]);return i}function Hr(t,e,n,o){let r=!Ae,s=r?Wt:new Int32Array(16),i=r?$r:new Int32Array(8);r&&(Ae=!0);try{return Dr(
t,e,n,o,s,i)}finally{for(let c=0;c<16;c++)s[c]=0;for(let c=0;c<8;c++)i[c]=0;r&&(Ae=!1)}}function jr(t,e){let n=t.outputLen;return Ee(t,119,(o,r)=>Hr(o,r,e,n))}var Ie=class extends Ct{S;constructor(e,n){
super(64,e,8,!1);let o=new Int32Array(8);o.set(n),this.S=o}get(){return this.S}_cloneInto(e){return(e||=new this.constructor).S.set(this.S),this._cloneIntoMeta(e)}process(e,n){for(let o=0;o<16;o++,n+=
4)Wt[o]=e.getInt32(n,!1);vn(this.S,Wt)}roundClean(){for(let e=0;e<16;e++)Wt[e]=0}destroy(){this.destroyed=!0,this.buffer.fill(0);for(let e=0;e<8;e++)this.S[e]=0}},Ce=class extends Ie{constructor(){super(
32,Re)}};var Tn=(()=>{let t=new Uint32Array(160),e=BigInt,n=e(2),o=e(3),r=e(2**32);for(let s=2,i=0;i<160;s++){let c=2;for(;s%c;)c++;if(c<s)continue;let a=e(s)<<e(192),f=e(Math.ceil(Math.cbrt(s)*2**40))<<e(24),
u;do u=f,f=(n*u+a/(u*u))/o;while(f<u);t[i++]=Number(u/r),t[i++]=Number(u%r)}return t})(),Jt=new Uint32Array(16),Qt=new Uint32Array(16),Pr=new Int32Array(16),Se=!1;function An(t,e,n){let o=t[0]|0,r=t[1]|
0,s=t[2]|0,i=t[3]|0,c=t[4]|0,a=t[5]|0,f=t[6]|0,u=t[7]|0,d=t[8]|0,p=t[9]|0,l=t[10]|0,w=t[11]|0,T=t[12]|0,y=t[13]|0,A=t[14]|0,R=t[15]|0;for(let h=0;h<80;h++){let g=h&15;if(h>=16){let m=e[g+1&15],O=n[g+1&
15],_=e[g+14&15],v=n[g+14&15],X=m>>>1^O<<31^m>>>8^O<<24^m>>>7,J=m<<31^O>>>1^m<<24^O>>>8^m<<25^O>>>7,rt=_>>>19^v<<13^_<<3^v>>>29^_>>>6,it=_<<13^v>>>19^_>>>29^v<<3^_<<26^v>>>6,ct=n[g+9&15]+n[g]+(J>>>0)+
(it>>>0);e[g]=e[g+9&15]+e[g]+X+rt+(ct/2**32|0),n[g]=ct}let E=d>>>14^p<<18^d>>>18^p<<14^d<<23^p>>>9,M=d<<18^p>>>14^d<<14^p>>>18^d>>>9^p<<23,L=(R>>>0)+Tn[2*h+1]+n[g]+((y^p&(w^y))>>>0)+(M>>>0),D=A+Tn[2*h]+
e[g]+(T^d&(l^T))+E,q=o>>>28^r<<4^o<<30^r>>>2^o<<25^r>>>7,S=o<<4^r>>>28^o>>>2^r<<30^o>>>7^r<<25,j=o&s^c&(o^s),H=r&i^a&(r^i);A=T,R=y,T=l,y=w,l=d,w=p;let Y=(u>>>0)+L;d=f+D+(Y/2**32|0)|0,p=Y|0,f=c,u=a,c=s,
a=i,s=o,i=r;let K=L+(S>>>0)+(H>>>0);o=D+q+j+(K/2**32|0)|0,r=K|0}let b=(t[1]>>>0)+(r>>>0);t[0]+=o+(b/2**32|0),t[1]=b,b=(t[3]>>>0)+(i>>>0),t[2]+=s+(b/2**32|0),t[3]=b,b=(t[5]>>>0)+(a>>>0),t[4]+=c+(b/2**32|
0),t[5]=b,b=(t[7]>>>0)+(u>>>0),t[6]+=f+(b/2**32|0),t[7]=b,b=(t[9]>>>0)+(p>>>0),t[8]+=d+(b/2**32|0),t[9]=b,b=(t[11]>>>0)+(w>>>0),t[10]+=l+(b/2**32|0),t[11]=b,b=(t[13]>>>0)+(y>>>0),t[12]+=T+(b/2**32|0),
t[13]=b,b=(t[15]>>>0)+(R>>>0),t[14]+=A+(b/2**32|0),t[15]=b}function _n(t,e,n){if(n+4<=e)return t[n]<<24|t[n+1]<<16|t[n+2]<<8|t[n+3];let o=0;for(let r=0;r<4&&n+r<=e;r++)o|=(n+r<e?t[n+r]:128)<<24-8*r;return o}
function Vr(t,e,n,o,r,s,i){r.set(n);let c=e<112?128:256;for(let f=0;f<c;f+=128){for(let u=0;u<16;u++)s[u]=_n(t,e,f+u*8),i[u]=_n(t,e,f+u*8+4);f+128===c&&(i[15]=e*8),An(r,s,i)}let a=new Uint8Array(o);for(let f=0;f<
o;f+=4)Rn(a,f,r[f>>>2]);return a}function Zr(t,e,n,o){let r=!Se,s=r?Pr:new Int32Array(16),i=r?Jt:new Uint32Array(16),c=r?Qt:new Uint32Array(16);r&&(Se=!0);try{return Vr(t,e,n,o,s,i,c)}finally{St(s,i,c),
r&&(Se=!1)}}function Yr(t,e){let n=t.outputLen;return Ee(t,239,(o,r)=>Zr(o,r,e,n))}var Ne=class extends Ct{S;constructor(e,n){super(128,e,16,!1),this.S=new Int32Array(n)}get(){return this.S}_cloneInto(e){
return(e||=new this.constructor).S.set(this.S),this._cloneIntoMeta(e)}process(e,n){for(let o=0;o<16;o++,n+=8)Jt[o]=e.getUint32(n),Qt[o]=e.getUint32(n+4);An(this.S,Jt,Qt)}roundClean(){St(Jt,Qt)}destroy(){
this.destroyed=!0,St(this.buffer,this.S)}},ke=class extends Ne{constructor(){super(64,ve)}};var te=jr(Oe(()=>new Ce,Be(1)),Re);var Fe=Yr(Oe(()=>new ke,Be(3)),ve);function ne(t,e,n=()=>{}){if(!Array.isArray(t))throw new TypeError(`"${e}" expected array, got type=${typeof t}`);for(let o=0;o<t.length;o++)n(t[o],`${e}[${o}]`);return t}var z=(t,e,n)=>ft(t,e,n),Tt=dt;function yt(t,e="object"){if(t===null||typeof t!="object"||Array.isArray(t)||ArrayBuffer.isView(t)||Object.prototype.toString.call(t)!=="[object Object]")throw new TypeError(e==="object"?"expected val\
id options object":`"${e}" expected object, got type=${typeof t}`);return t}var Sn=(t,e)=>Object.prototype.hasOwnProperty.call(t,e);function k(t,e){let n=t;if(Sn(n,e))return t[e];if(e in n){for(let o=Object.
getPrototypeOf(n);o!==null;o=Object.getPrototypeOf(o))if(Sn(o,e)){if(o===Object.prototype)return;throw new TypeError(`param "${String(e)}" is invalid: expected own property`)}}}function Et(t,e){if(typeof t!=
"function")throw new TypeError(`"${e}" is invalid: expected function, got ${typeof t}`);return t}var Cn=Q,qe=(...t)=>It(...t),Nn=t=>G(t),Nt=Zt,Me=t=>zt(t),ee=BigInt(0),In=BigInt(1),zr=t=>t?`"${t}" `:"";
function nt(t,e=""){if(typeof t!="boolean")throw new TypeError(zr(e)+"expected boolean, got type="+typeof t);return t}function Kr(t){if(typeof t=="bigint"){if(!wt(t))throw new RangeError("positive big\
int expected, got "+t)}else Tt(t);return t}function kt(t,e=""){if(typeof t!="number"){let n=e&&`"${e}" `;throw new TypeError(n+"expected number, got type="+typeof t)}if(!Number.isSafeInteger(t)){let n=e&&
`"${e}" `;throw new RangeError(n+"expected safe integer, got "+t)}}function kn(t){if(typeof t!="string")throw new TypeError("hex string expected, got "+typeof t);return t===""?ee:BigInt("0x"+t)}function re(t){return kn(Q(t))}function _t(t){return kn(Q(xt(ft(t)).reverse()))}
function Le(t,e){if(dt(e),e===0)throw new Error("zero output length is invalid");t=Kr(t);let n=e*2,o=t.toString(16);if(o.length>n)throw new RangeError("number is too large");return G(o.padStart(n,"0"))}
function Fn(t,e){return Le(t,e).reverse()}function xt(t){return Uint8Array.from(z(t))}function wt(t){return typeof t=="bigint"&&ee<=t}function Ue(t,e,n){return wt(t)&&wt(e)&&wt(n)&&e<=t&&t<n}function $e(t,e,n,o){if(!Ue(e,n,o))throw new RangeError("expected valid "+t+": "+n+" <= n < "+o+
", got "+e)}function De(t){if(t<ee)throw new Error("expected non-negative bigint, got "+t);return t===ee?0:t.toString(2).length}var qn=t=>(Tt(t,"n"),(In<<BigInt(t))-In);function ut(t,e={},n={},o="object"){yt(t,o),yt(e,"fields"),yt(n,"optFields");function r(i,c,a){let f=o==="object"?`param "${String(i)}"`:`"${o}.${String(i)}"`,u;if(!a&&c==="function")u=t[i];else try{u=
k(t,i)}catch{throw new TypeError(`${f} is invalid: expected own property`)}if(a&&u===void 0)return;let d=typeof u;if(d!==c||u===null)throw new TypeError(`${f} is invalid: expected ${c}, got ${d}`)}let s=(i,c)=>Object.
entries(i).forEach(([a,f])=>r(a,f,c));s(e,!1),s(n,!0)}var P=BigInt(0),F=BigInt(1),Ot=BigInt(2),Un=BigInt(3),He=BigInt(4),$n=BigInt(5),Xr=BigInt(7),Dn=BigInt(8),Gr=BigInt(9),Wr=BigInt(15),Hn=BigInt(16),Jr=BigInt("0x10000000000000000");function $(t,e){if(e<=
P)throw new Error("mod: expected positive modulus, got "+e);let n=t%e;return n>=P?n:e+n}function Qr(t,e,n){if(n<=F)throw new Error("pow: expected modulus > 1, got "+n);if(typeof e!="bigint")throw new TypeError(
"invalid exponent: expected bigint, got "+typeof e);if(e<P)throw new Error("invalid exponent, negatives unsupported");if(e===P)return F;if(e===F)return t;let o=t%n;if(o<P&&(o+=n),e<Jr){let c=F;for(;e>
P;)e&F&&(c=c*o%n),o=o*o%n,e>>=F;return c}let r=[];for(;e>P;)r.push(Number(e&Wr)),e>>=He;let s=new Array(16);s[0]=F,s[1]=o;for(let c=2;c<16;c++)s[c]=s[c-1]*o%n;let i=s[r[r.length-1]];for(let c=r.length-
2;c>=0;c--){i=i*i%n,i=i*i%n,i=i*i%n,i=i*i%n;let a=r[c];a!==0&&(i=i*s[a]%n)}return i}function st(t,e,n){if(n<=F)throw new Error("pow2: expected modulus > 1, got "+n);if(e<P)throw new Error("pow2: expec\
ted non-negative exponent, got "+e);let o=t;for(;e-- >P;)o*=o,o%=n;return o}function Mn(t,e){if(t===P)throw new Error("invert: expected non-zero number");if(e<=F)throw new Error("invert: expected modu\
lus > 1, got "+e);let n=$(t,e),o=e,r=P,s=F;for(;n!==P;){let c=o/n,a=o-n*c,f=r-s*c;o=n,n=a,r=s,s=f}if(o!==F)throw new Error("invert: does not exist");return $(r,e)}function je(t,e,n){let o=t;if(!o.eql(o.sqr(e),n))throw new Error("Cannot find square root")}function Pe(t,e){if((t&F)===P)throw new Error(e+": expected odd modulus, got "+t)}function jn(t,e){let n=t,o=(n.
ORDER+F)/He,r=n.pow(e,o);return je(n,r,e),r}function to(t,e){let n=t,o=(n.ORDER-$n)/Dn,r=n.mul(e,Ot),s=n.pow(r,o),i=n.mul(e,s),c=n.mul(n.mul(i,Ot),s),a=n.mul(i,n.sub(c,n.ONE));return je(n,a,e),a}function eo(t){
let e=ie(t),n=Pn(t),o=n(e,e.neg(e.ONE)),r=n(e,o),s=n(e,e.neg(o)),i=(t+Xr)/Hn;return((c,a)=>{let f=c,u=f.pow(a,i),d=f.mul(u,o),p=f.mul(u,r),l=f.mul(u,s),w=f.eql(f.sqr(d),a),T=f.eql(f.sqr(p),a);u=f.cmov(
u,d,w),d=f.cmov(l,p,T);let y=f.eql(f.sqr(d),a),A=f.cmov(u,d,y);return je(f,A,a),A})}function Pn(t){if(t<Un)throw new Error("sqrt is not defined for small field");Pe(t,"tonelliShanks");let e=t-F,n=0;for(;e%
Ot===P;)e/=Ot,n++;let o=Ot,r=ie(t);for(;Ft(r,o)===1;)if(o++>1e3)throw new Error("Cannot find square root: probably non-prime P");if(n===1)return jn;let s=r.pow(o,e),i=(e+F)/Ot;return function(a,f){let u=a;
if(u.is0(f))return f;if(Ft(u,f)!==1)throw new Error("Cannot find square root");let d=n,p=u.mul(u.ONE,s),l=u.pow(f,e),w=u.pow(f,i);for(;!u.eql(l,u.ONE);){if(u.is0(l))throw new Error("Cannot find square\
 root: probably non-prime P");let T=1,y=u.sqr(l);for(;!u.eql(y,u.ONE);)if(T++,y=u.sqr(y),T===d)throw new Error("Cannot find square root");let A=F<<BigInt(d-T-1),R=u.pow(p,A);d=T,p=u.sqr(R),l=u.mul(l,p),
w=u.mul(w,R)}return w}}function no(t){return Pe(t,"Fp.sqrt"),t%He===Un?jn:t%Dn===$n?to:t%Hn===Gr?eo(t):Pn(t)}var Vn=(t,e)=>($(t,e)&F)===F,ro=["create","isValid","is0","neg","inv","sqrt","sqr","eql","a\
dd","sub","mul","pow","div","addN","subN","mulN","sqrN"];function Rt(t){if(yt(t,"field"),typeof t.ORDER!="bigint")throw new TypeError('param "ORDER" is invalid: expected bigint, got '+typeof t.ORDER);
kt(t.BYTES,"BYTES"),kt(t.BITS,"BITS");for(let e of ro)Et(t[e],"field."+e);if(t.BYTES<1||t.BITS<1)throw new Error("invalid field: expected BYTES/BITS > 0");if(t.ORDER<=F)throw new Error("invalid field:\
 expected ORDER > 1, got "+t.ORDER);return t}function se(t,e,n=!1){Rt(t),ne(e,"nums"),nt(n,"passZero");let o=t,r=new Array(e.length).fill(n?o.ZERO:void 0),s=e.reduce((c,a,f)=>o.is0(a)?c:(r[f]=c,o.mul(c,a)),o.ONE),i=o.inv(s);return e.reduceRight(
(c,a,f)=>o.is0(a)?c:(r[f]=o.mul(c,r[f]),o.mul(c,a)),i),r}function Ft(t,e){Rt(t);let n=t;Pe(n.ORDER,"FpLegendre");let o=(n.ORDER-F)/Ot,r=n.pow(e,o),s=n.eql(r,n.ONE),i=n.eql(r,n.ZERO),c=n.eql(r,n.neg(n.ONE));if(!s&&!i&&!c)throw new Error("invalid Legendre sym\
bol result");return s?1:i?0:-1}function oo(t,e){if(e!==void 0&&Tt(e),t<=P)throw new Error("invalid n length: expected positive n, got "+t);if(e!==void 0&&e<1)throw new Error("invalid n length: expected positive bit length, got "+e);
let n=De(t);if(e!==void 0&&e<n)throw new Error(`invalid n length: expected nBitLength (${e}) >= bitLen(n) (${n})`);let o=e!==void 0?e:n,r=Math.ceil(o/8);return{nBitLength:o,nByteLength:r}}var Ln=new WeakMap,
oe=class{ORDER;BITS;BYTES;isLE;ZERO=P;ONE=F;_lengths;_mod;constructor(e,n={}){if(e<=F)throw new Error("invalid field: expected ORDER > 1, got "+e);let o;this.isLE=!1,ut(n,{},{BITS:"number",sqrt:"funct\
ion",isLE:"boolean",allowedLengths:"object",modFromBytes:"boolean"});let r=k(n,"BITS"),s=k(n,"sqrt"),i=k(n,"isLE"),c=k(n,"allowedLengths"),a=k(n,"modFromBytes");typeof r=="number"&&(o=r),typeof s=="fu\
nction"&&Object.defineProperty(this,"sqrt",{value:s,enumerable:!0}),typeof i=="boolean"&&(this.isLE=i),c&&(this._lengths=Object.freeze(c.slice())),typeof a=="boolean"&&(this._mod=a);let{nBitLength:f,nByteLength:u}=oo(
e,o);if(u>2048)throw new Error("invalid field: expected ORDER of <= 2048 bytes");this.ORDER=e,this.BITS=f,this.BYTES=u,Object.freeze(this)}create(e){return $(e,this.ORDER)}isValid(e){if(typeof e!="big\
int")throw new TypeError("invalid field element: expected bigint, got "+typeof e);return P<=e&&e<this.ORDER}is0(e){return e===P}isValidNot0(e){return!this.is0(e)&&this.isValid(e)}isOdd(e){return(e&F)===
F}neg(e){return $(-e,this.ORDER)}eql(e,n){return e===n}sqr(e){return $(e*e,this.ORDER)}add(e,n){return $(e+n,this.ORDER)}sub(e,n){return $(e-n,this.ORDER)}mul(e,n){return $(e*n,this.ORDER)}pow(e,n){return Qr(
e,n,this.ORDER)}div(e,n){return $(e*Mn(n,this.ORDER),this.ORDER)}sqrN(e){return e*e}addN(e,n){return e+n}subN(e,n){return e-n}mulN(e,n){return e*n}inv(e){return Mn(e,this.ORDER)}sqrt(e){let n=Ln.get(this);
return n||Ln.set(this,n=no(this.ORDER)),n(this,e)}toBytes(e){return this.isLE?Fn(e,this.BYTES):Le(e,this.BYTES)}fromBytes(e,n=!1){z(e),nt(n,"skipValidation");let{_lengths:o,BYTES:r,isLE:s,ORDER:i,_mod:c}=this;
if(o){if(e.length<1||!o.includes(e.length)||e.length>r)throw new Error("Field.fromBytes: expected "+o+" bytes, got "+e.length);let f=new Uint8Array(r);f.set(e,s?0:f.length-e.length),e=f}if(e.length!==
r)throw new Error("Field.fromBytes: expected "+r+" bytes, got "+e.length);let a=s?_t(e):re(e);if(c&&(a=$(a,i)),!n&&!this.isValid(a))throw new Error("invalid field element: outside of range 0..ORDER");
return a}invertBatch(e){return se(this,e,!0)}cmov(e,n,o){return nt(o,"condition"),o?n:e}};function ie(t,e={}){return Object.freeze(oe.prototype),new oe(t,e)}var Ye=BigInt(0),qt=BigInt(1),so=BigInt(4),Ve=16,Zn=128,io=5,Yn=2**31;function Mt(t){let e=t;if(typeof e!="function")throw new TypeError('"Point" expected constructor, got type='+typeof t);Et(e.fromAffine,
"Point.fromAffine"),Et(e.fromBytes,"Point.fromBytes"),Et(e.fromHex,"Point.fromHex"),yt(e.BASE,"Point.BASE"),yt(e.ZERO,"Point.ZERO"),Rt(e.Fp),Rt(e.Fn)}function Kn(t,e){Mt(t),Xn(e,t);let n=se(t.Fp,e.map(
o=>o.Z));return e.map((o,r)=>t.fromAffine(o.toAffine(n[r])))}function co(t,e,n=1){if(Tt(t,"windowSize"),t<n||t>e)throw new RangeError("invalid window size, expected ["+n+".."+e+"], got W="+t)}function fo(t,e){
let n=t*(4*e+128);if(n>Yn)throw new RangeError("invalid window size: table would need ~"+Math.ceil(n/2**20)+" MiB, max "+Yn/2**20+" MiB")}function ao(t,e){if(t!==void 0){Et(t,"randomBytes");try{let n=t(
e);if(!Nt(n)||n.length!==e)return}catch{return}return t}}function Xn(t,e){ne(t,"points"),t.forEach((n,o)=>{if(!(n instanceof e))throw new Error("invalid point at index "+o)})}function uo(t,e,n){if(!Array.
isArray(t))throw new Error("array of scalars expected");t.forEach((o,r)=>{if(!(n===void 0?e.isValid(o):wt(o)&&o<n))throw new Error("invalid scalar at index "+r)})}var Gn=new WeakMap;function Ze(t){return Gn.
get(t)||1}function lo(t,e){let n=t.double(),o=[t];for(let r=1;r<e;r++)o.push(o[r-1].add(n));return o}function po(t,e){let n=2**e,o=n/2,r=BigInt(n-1),s=[];for(;t>Ye;){let i=0;t&qt&&(i=Number(t&r),i>=o&&
(i-=n),t-=BigInt(i)),s.push(i),t>>=qt}return s}function ho(t,e,n){let o=2**e,r=o/2,s=BigInt(o-1),i=BigInt(e),c=[];for(let a=0;a<n;a++){let f=Number(t&s);t>>=i,f>r&&(f-=o,t+=qt),c.push(f)}if(t!==Ye)throw new Error(
"invalid wnaf");return c}function mo(t,e,n){let o=0;for(let s of n)o=Math.max(o,s.length);let r=t;for(let s=o-1;s>=0;s--){s!==o-1&&(r=r.double());for(let i=0;i<n.length;i++){let c=n[i][s];if(c){let a=e[i][Math.
abs(c)-1>>1];r=r.add(c<0?a.negate():a)}}}return r}var ce=class{Point;BASE;ZERO;randomBytes;wnafPrecomputes=new WeakMap;baseCanBeBlinded;bits;constructor(e,n){Mt(e),this.randomBytes=ao(n,Ve),this.Point=
e,this.BASE=e.BASE,this.ZERO=e.ZERO,this.bits=e.Fn.BITS}buildWnafTable(e,n,o){let r=Math.ceil(o/n)+1,s=2**(n-1),i=[],c=e;for(let a=0;a<r;a++){let f=c;for(let u=0;u<s;u++)i.push(f),f=f.add(c);c=i[i.length-
1].double()}return{W:n,bits:o,windows:r,comp:i}}wnafCachedCT(e,n){let{W:o,windows:r,comp:s}=e,i=2**(o-1),c=ho(n,o,r),a=this.ZERO,f=this.BASE;for(let u=0;u<r;u++){let d=c[u],p=u*i,l=Math.abs(d)-1,w=s[p];
for(let y=1;y<i;y++)w=y===l?s[p+y]:w;let T=w.negate();d===0?f=f.add(s[p]):a=a.add(d<0?T:w)}return{p:a,f}}getWnafPrecomputes(e,n,o,r){let s=this.wnafPrecomputes.get(n),i=s?.find(c=>c.W===e&&c.bits===o);
return i||(i=this.buildWnafTable(n,e,o),typeof r=="function"&&(i={...i,comp:r(i.comp)}),s||(s=[],this.wnafPrecomputes.set(n,s)),s.push(i)),i}assertPoint(e){if(!(e instanceof this.Point))throw new TypeError(
'"point" expected Point instance, got type='+typeof e)}validateMulInput(e,n){if(this.assertPoint(e),!Ue(n,qt,this.Point.Fn.ORDER))throw new Error("invalid scalar")}runCT(e,n,o,r){let s=Ze(e);return s===
1?this.fixedWindowCT(e,n,o):this.wnafCachedCT(this.getWnafPrecomputes(s,e,o,r),n)}mulCT(e,n,o){return this.validateMulInput(e,n),this.runCT(e,n,this.bits,o)}mulCTBlinded(e,n,o){if(this.validateMulInput(
e,n),this.randomBytes===void 0)throw new Error("randomBytes is required for scalar blinding");let r=this.Point.Fn.BITS+Zn,s=this.randomBytes(Ve);if(!Nt(s)||s.length!==Ve)throw new Error("randomBytes r\
eturned invalid byte array");s[0]=s[0]&63|128;let i=n+re(s)*this.Point.Fn.ORDER;return this.runCT(e,i,r,o)}fixedWindowCT(e,n,o){let r=io,s=1<<r,i=qn(r),c=new Array(s);c[0]=this.ZERO;for(let u=1;u<s;u++)
c[u]=c[u-1].add(e);let a=Math.ceil(o/r),f=this.ZERO;for(let u=a-1;u>=0;u--){if(u!==a-1)for(let l=0;l<r;l++)f=f.double();let d=Number(n>>BigInt(u*r)&i),p=c[0];for(let l=1;l<s;l++)p=l===d?c[l]:p;f=f.add(
p)}return{p:f,f}}shouldBlind(e,n){return this.randomBytes===void 0?!1:n===qt?!0:e!==this.BASE?!1:(this.baseCanBeBlinded===void 0&&(this.baseCanBeBlinded=this.mulUnsafe(this.BASE,this.Point.Fn.ORDER).is0()),
this.baseCanBeBlinded)}mulSecret(e,n,o,r){return this.shouldBlind(e,o)?this.mulCTBlinded(e,n,r):this.mulCT(e,n,r)}mulUnsafe(e,n,o){if(this.assertPoint(e),!wt(n))throw new Error("invalid scalar");let r=Ze(
e);if(r===1||n>=this.Point.Fn.ORDER)return go(this.Point,[e],[n],!0);let s=this.getWnafPrecomputes(r,e,this.bits,o);return this.wnafCachedCT(s,n).p}setWindowSize(e,n){this.assertPoint(e),co(n,this.bits);
let o=Math.ceil((this.bits+Zn)/n)+1;fo(o*2**(n-1),this.Point.Fp.BYTES),Gn.set(e,n),this.wnafPrecomputes.delete(e)}hasWindowSize(e){return Ze(e)!==1}};function go(t,e,n,o=!1){if(Mt(t),Xn(e,t),nt(o,"all\
owOversized"),uo(n,t.Fn,o?t.Fn.ORDER**so:void 0),e.length!==n.length)throw new Error("arrays of points and scalars must have equal length");let r=e.map(i=>lo(i,4)),s=n.map(i=>po(i,4));return mo(t.ZERO,
r,s)}function zn(t,e,n){if(e){if(e.ORDER!==t)throw new Error("Field.ORDER must match order: Fp == p, Fn == n");return Rt(e),e}else return ie(t,{isLE:n})}function Wn(t,e,n={},o){if(t!=="weierstrass"&&t!=="e\
dwards")throw new Error('expected curve type "weierstrass" or "edwards"');if(o===void 0&&(o=t==="edwards"),!e||typeof e!="object")throw new Error(`expected valid ${t} CURVE object`);ut(n);let r=t==="w\
eierstrass"?"b":"d",s={};for(let a of["p","n","h","Gx","Gy","a",r]){let f=k(e,a);f!==void 0&&(s[a]=f)}for(let a of["p","n","h"]){let f=s[a];if(!(wt(f)&&f!==Ye))throw new Error(`CURVE.${a} must be posi\
tive bigint`)}let i=zn(s.p,k(n,"Fp"),o),c=zn(s.n,k(n,"Fn"),o);for(let a of["Gx","Gy","a",r])if(!i.isValid(s[a]))throw new Error(`CURVE.${a} must be valid field element of CURVE.Fp`);return e=Object.freeze(
{...e,...s}),{CURVE:e,Fp:i,Fn:c}}function Jn(t,e){return function(o){let r=t(o);return{secretKey:r,publicKey:e(r)}}}var fe=BigInt(0),Lt=BigInt(1),ae=BigInt(2),yo=BigInt(4),Qn=BigInt(8);function wo(t,e,n,o){let r=t.sqr(n),s=t.sqr(o),i=t.add(t.mul(e.a,r),s),c=t.add(t.ONE,t.mul(e.d,t.mul(r,s)));return t.eql(i,c)}function tr(t,e={}){
ut(e,{},{FpFnLE:"boolean"},"extraOpts");let n=e,o=Wn("edwards",t,n,k(n,"FpFnLE")),{Fp:r,Fn:s}=o,i=o.CURVE,{h:c}=i;if(Ft(r,i.a)!==1)throw new Error("edwards: CURVE.a must be a square in Fp for complete\
 addition formulas");if(Ft(r,i.d)!==-1)throw new Error("edwards: CURVE.d must be a non-square in Fp for complete addition formulas");ut(n,{},{uvRatio:"function",randomBytes:"function"});let a=k(n,"ran\
domBytes")??Me,f=k(n,"uvRatio"),u=ae<<BigInt(r.BYTES*8)-Lt;if(!r.isLE)throw new RangeError("edwards: Fp must be little-endian");if(r.ORDER>=u>>Lt)throw new RangeError("edwards: Fp needs a spare top bi\
t for the sign of x, use wider Fp");function d(b){if(!r.isOdd)throw new Error("Field does not have .isOdd()");return r.isOdd(b)}let p=f===void 0?(b,h)=>{try{return{isValid:!0,value:r.sqrt(r.div(b,h))}}catch{
return{isValid:!1,value:fe}}}:f;if(!wo(r,i,i.Gx,i.Gy))throw new Error("bad curve params: generator point");let l=r.eql(i.a,r.neg(r.ONE))?b=>r.neg(b):r.eql(i.a,r.ONE)?b=>b:b=>r.mul(i.a,b);function w(b,h,g=!1){
let E=g?Lt:fe;return $e("coordinate "+b,h,E,r.ORDER),h}function T(b){if(!(b instanceof y))throw new Error("EdwardsPoint expected")}class y{static BASE=new y(i.Gx,i.Gy,r.ONE,r.mul(i.Gx,i.Gy));static ZERO=new y(
r.ZERO,r.ONE,r.ONE,r.ZERO);static Fp=r;static Fn=s;X;Y;Z;T;constructor(h,g,E,M){this.X=w("x",h),this.Y=w("y",g),this.Z=w("z",E,!0),this.T=w("t",M),Object.freeze(this)}static CURVE(){return i}static fromAffine(h){
if(h instanceof y)throw new Error("extended point not allowed");let{x:g,y:E}=h||{};return w("x",g),w("y",E),new y(g,E,r.ONE,r.mul(g,E))}static fromBytes(h,g=!1){let E=r.BYTES,{a:M,d:L}=i;h=xt(z(h,E,"p\
oint")),nt(g,"zip215");let D=xt(h),q=h[E-1];D[E-1]=q&-129;let S=_t(D),j=g?u:r.ORDER;$e("point.y",S,fe,j);let H=r.sqr(S),Y=r.sub(H,r.ONE),K=r.sub(r.mulN(L,H),M),{isValid:m,value:O}=p(Y,K);if(!m)throw new RangeError(
"bad point: invalid y coordinate");let _=d(O),v=(q&128)!==0;if(!g&&r.is0(O)&&v)throw new RangeError("bad point: x=0 and x_0=1");return v!==_&&(O=r.neg(O)),y.fromAffine({x:O,y:g?r.create(S):S})}static fromHex(h,g=!1){
return y.fromBytes(Nn(h),g)}get x(){return this.toAffine().x}get y(){return this.toAffine().y}precompute(h=6,g=!0){return nt(g,"isLazy"),R.setWindowSize(this,h),g||this.multiply(ae),this}assertValidity(){
let h=this,{a:g,d:E}=i;if(h.is0())throw new RangeError("bad point: ZERO");let{X:M,Y:L,Z:D,T:q}=h,S=r.sqr(M),j=r.sqr(L),H=r.sqr(D),Y=r.sqr(H),K=r.mul(S,g),m=r.mul(r.add(K,j),H),O=r.add(Y,r.mul(E,r.mul(
S,j)));if(!r.eql(m,O))throw new RangeError("bad point: equation left != right (1)");let _=r.mul(M,L),v=r.mul(D,q);if(!r.eql(_,v))throw new RangeError("bad point: equation left != right (2)")}equals(h){
T(h);let{X:g,Y:E,Z:M}=this,{X:L,Y:D,Z:q}=h,S=r.mul(g,q),j=r.mul(L,M),H=r.mul(E,q),Y=r.mul(D,M);return r.eql(S,j)&&r.eql(H,Y)}is0(){return this.equals(y.ZERO)}negate(){return new y(r.neg(this.X),this.Y,
this.Z,r.neg(this.T))}double(){let{X:h,Y:g,Z:E}=this,M=r.sqr(h),L=r.sqr(g),D=r.mul(r.sqr(E),ae),q=l(M),S=r.addN(h,g),j=r.sub(r.subN(r.sqr(S),M),L),H=r.addN(q,L),Y=r.subN(H,D),K=r.subN(q,L),m=r.mul(j,Y),
O=r.mul(H,K),_=r.mul(j,K),v=r.mul(Y,H);return new y(m,O,v,_)}add(h){T(h);let{d:g}=i,{X:E,Y:M,Z:L,T:D}=this,{X:q,Y:S,Z:j,T:H}=h,Y=r.mul(E,q),K=r.mul(M,S),m=r.mul(r.mulN(D,g),H),O=r.mul(L,j),_=r.sub(r.subN(
r.mulN(r.addN(E,M),r.addN(q,S)),Y),K),v=r.subN(O,m),X=r.addN(O,m),J=r.sub(K,l(Y)),rt=r.mul(_,v),it=r.mul(X,J),ct=r.mul(_,J),Bt=r.mul(v,X);return new y(rt,it,Bt,ct)}subtract(h){return T(h),this.add(h.negate())}multiply(h){
if(!s.isValidNot0(h))throw new RangeError("invalid scalar: expected 1 <= sc < curve.n");let{p:g,f:E}=R.mulSecret(this,h,c,A);return A([g,E])[0]}multiplyUnsafe(h){if(!s.isValid(h))throw new RangeError(
"invalid scalar: expected 0 <= sc < curve.n");return h===fe?y.ZERO:this.is0()||h===Lt?this:R.mulUnsafe(this,h,A)}isSmallOrder(){return this.clearCofactor().is0()}isTorsionFree(){return R.mulUnsafe(this,
i.n).is0()}toAffine(h){let g=this,E=h;if(E!=null&&typeof E!="bigint")throw new TypeError('"invertedZ" expected bigint, got type='+typeof E);let{X:M,Y:L,Z:D}=g,q=g.is0();E==null&&(E=q?r.create(Qn):r.inv(
D));let S=r.mul(M,E),j=r.mul(L,E),H=r.mul(D,E);if(q)return{x:r.ZERO,y:r.ONE};if(!r.eql(H,r.ONE))throw new Error("invZ was invalid");return{x:S,y:j}}clearCofactor(){return c===Lt?this:c===ae?this.double():
c===yo?this.double().double():c===Qn?this.double().double().double():this.multiplyUnsafe(c)}toBytes(){let{x:h,y:g}=this.toAffine(),E=r.toBytes(g);return E[E.length-1]|=d(h)?128:0,E}toHex(){return Cn(this.
toBytes())}toString(){return`<Point ${this.is0()?"ZERO":this.toHex()}>`}}let A=b=>Kn(y,b),R=new ce(y,a);return R.bits>=6&&y.BASE.precompute(6),Object.freeze(y.prototype),Object.freeze(y),y}function er(t,e,n={}){if(Mt(t),typeof e!="function")throw new Error('"hash" function param is required');let o=e,r=n;ut(r,{},{adjustScalarBytes:"function",randomBytes:"function",domain:"function",prehash:"\
function",zip215:"boolean",mapToCurve:"function",toMontgomery:"function",toMontgomerySecret:"function"});let s=k(r,"prehash"),{BASE:i,Fp:c,Fn:a}=t;if(!a.isLE)throw new RangeError("eddsa: Fn must be li\
ttle-endian");let f=o.outputLen,u=2*c.BYTES;if(f!==void 0&&(kt(f,"hash.outputLen"),f!==u))throw new Error(`hash.outputLen must be ${u}, got ${f}`);let d=k(r,"randomBytes")??Me,p=k(r,"toMontgomery"),l=k(
r,"toMontgomerySecret"),w=k(r,"adjustScalarBytes"),T=w===void 0?m=>m:w,y=k(r,"domain"),A=y===void 0?(m,O,_)=>{if(nt(_,"phflag"),O.length||_)throw new Error("Contexts/pre-hash are not supported");return m}:
y;function R(m){return a.create(_t(m))}function b(m){let O=S.secretKey;z(m,S.secretKey,"secretKey");let _=z(o(m),2*O,"hashedSecretKey"),v=T(_.slice(0,O)),X=_.slice(O,2*O),J=R(v);return{head:v,prefix:X,
scalar:J}}function h(m){let{head:O,prefix:_,scalar:v}=b(m),X=i.multiply(v),J=X.toBytes();return{head:O,prefix:_,scalar:v,point:X,pointBytes:J}}function g(m){return h(m).pointBytes}function E(m=Uint8Array.
of(),...O){let _=qe(...O);return R(o(A(_,z(m,void 0,"context"),!!s)))}function M(m,O,_={}){ut(_,{},{},"options"),m=xt(z(m,void 0,"message"));let v=k(_,"context");v!==void 0&&(v=xt(z(v,void 0,"context"))),
s&&(m=s(m));let{prefix:X,scalar:J,pointBytes:rt}=h(O),it=E(v,X,m),ct=i.multiply(it).toBytes(),Bt=E(v,ct,rt,m),jt=a.create(it+Bt*J);if(!a.isValid(jt))throw new Error("sign failed: invalid s");let At=qe(
ct,a.toBytes(jt));return z(At,S.signature,"result")}let L={zip215:k(r,"zip215")};function D(m,O,_,v=L){ut(v);let X=k(v,"context"),J=k(v,"zip215"),rt=J===void 0?!!L.zip215:J,it=S.signature;m=xt(z(m,it,
"signature")),O=z(O,void 0,"message"),_=xt(z(_,S.publicKey,"publicKey")),rt!==void 0&&nt(rt,"zip215"),A(Uint8Array.of(),X===void 0?Uint8Array.of():z(X,void 0,"context"),!!s),s&&(O=s(O));let ct=it/2,Bt=m.
subarray(0,ct),jt=_t(m.subarray(ct,it)),At,ln,pn;try{At=t.fromBytes(_,rt),ln=t.fromBytes(Bt,rt),pn=i.multiplyUnsafe(jt)}catch{return!1}if(!rt&&At.isSmallOrder())return!1;let Fr=E(X,Bt,_,O);return ln.add(
At.multiplyUnsafe(Fr)).subtract(pn).clearCofactor().is0()}let q=c.BYTES,S={secretKey:q,publicKey:q,signature:2*q,seed:q};function j(m){return m=m===void 0?d(S.seed):m,z(m,S.seed,"seed")}function H(m){
return Nt(m)&&m.length===S.secretKey}function Y(m,O){O!==void 0&&nt(O,"zip215");try{return!!t.fromBytes(m,O===void 0?L.zip215:O)}catch{return!1}}let K={getExtendedPublicKey:h,randomSecretKey:j,isValidSecretKey:H,
isValidPublicKey:Y,toMontgomery(m){if(p===void 0)throw new Error("Montgomery conversion is not supported for this curve");return p(t.fromBytes(m))},toMontgomerySecret(m){if(l===void 0)throw new Error(
"Montgomery conversion is not supported for this curve");return l(m)}};return Object.freeze(S),Object.freeze(K),Object.freeze({keygen:Jn(j,g),getPublicKey:g,sign:M,verify:D,utils:K,Point:t,lengths:S})}var ze=BigInt(1),nr=BigInt(2);var xo=BigInt(5),bo=BigInt(8),Ke=BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed"),Eo={p:Ke,n:BigInt("0x1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed"),h:bo,
a:BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffec"),d:BigInt("0x52036cee2b6ffe738cc740797779e89800700a4d4141d8ab75eb4dca135978a3"),Gx:BigInt("0x216936d3cd6e53fec0a4e231fdd6d\
c5c692cc7609525a7b2c9562d608f25d51a"),Gy:BigInt("0x6666666666666666666666666666666666666666666666666666666666666658")};function Oo(t){let e=BigInt(10),n=BigInt(20),o=BigInt(40),r=BigInt(80),s=Ke,c=t*t%
s*t%s,a=st(c,nr,s)*c%s,f=st(a,ze,s)*t%s,u=st(f,xo,s)*f%s,d=st(u,e,s)*u%s,p=st(d,n,s)*d%s,l=st(p,o,s)*p%s,w=st(l,r,s)*l%s,T=st(w,r,s)*l%s,y=st(T,e,s)*u%s;return{pow_p_5_8:st(y,nr,s)*t%s,b2:c}}function sr(t){
return t[0]&=248,t[31]&=127,t[31]|=64,t}var rr=BigInt("19681161376707505956807079304988542015446066515923890162744021073123829784752");function Bo(t,e){let n=Ke,o=$(e*e*e,n),r=$(o*o*e,n),s=Oo(t*r).pow_p_5_8,
i=$(t*o*s,n),c=$(e*i*i,n),a=i,f=$(i*rr,n),u=c===t,d=c===$(-t,n),p=c===$(-t*rr,n);return u&&(i=a),(d||p)&&(i=f),Vn(i,n)&&(i=$(-i,n)),{isValid:u||d,value:i}}var Xe=tr(Eo,{uvRatio:Bo}),or=Xe.Fp;function To(t){
let{y:e}=t;return or.toBytes(or.div(ze+e,ze-e))}function _o(t){let e=Xe.Fp.BYTES;return ft(t,e),sr(Fe(t.subarray(0,e))).slice(0,e)}function Ro(t){return er(Xe,Fe,Object.assign({adjustScalarBytes:sr,toMontgomery:To,toMontgomerySecret:_o,zip215:!0},t))}var Ge=Ro({});var vo=1,Ao={firstFormatConfiguration:1,amendment:2,certificate:3,session:5,transaction:6,endorsement:7,entry:9,header:10,call:11,outcome:13,seal:14,certificateId:17,configuration:18},ir="00".repeat(32);
function We(t,e,n){let o=te.create().update(wn("orderless"));return o.update(Uint8Array.of(vo,Ao[t])).update(G(e)),Q(o.update(n).digest())}function W(t,e,n,o){return We(t,e,Xt(n,o))}function vt(t,e,n){return Ge.verify(G(n),G(e),G(t),{zip215:!0})}function ue(t){try{return!Ge.Point.fromBytes(G(t),!0).isSmallOrder()}catch{return!1}}function de(t){if(!(t>=1&&t<=2))return`it is of format ${t}, and this release reads up to format 2; upgrade Orderless`}var So={...gt(C,C),parse(t){let e=/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(`${t}`);if(e)return[C.parse(Number(e[1])),C.parse(Number(e[2]))];let[,n,o=""]=/^\s*(\d*)\.?(\d*)\s*$/.exec(`${t}`)??[];if(!n&&!o)throw new U(
"expected a fraction such as 2/3");return[C.parse(Number(n+o)),C.parse(10**o.length)]},print:([t,e])=>`${t}/${e}`},Io=x({gamma:So,faults:C,"granularity-micros":tt}),fr={gamma:"51/100",faults:0,"granul\
arity-micros":0},Ut=et({"ranked-pairs":null,aequitas:Io,bubblerank:null,crossmerge:null}),Co={...Ut,parse(t){if(typeof t=="string"){let e=t.replace(/[-_ ]/g,"").toLowerCase();return e==="aequitas"?Ut.
parse({aequitas:fr}):Ut.parse(e==="rankedpairs"?"ranked-pairs":e)}return!ht(t)||!ht(t.aequitas)?Ut.parse(t):Ut.parse({...t,aequitas:{...fr,...t.aequitas}})}},ar={key:I,admin_key:I,issuer_key:I},No=x({
id:pt,name:B,address:B,...ar,incarnation:C}),Qe=et({builtin:B,wasm:I}),tn={quorum:pt,allow_weak_quorum:Kt},ur={nonce:I,epoch:C,era:C,engine:et({simplex:null,sabr:null}),rule:Co,grace_ms:C,seal_grace_ms:C,
members:N(No),retired:N(B),ledgers:N(x({name:B,...tn,contract:Qe,contract_version:C,owner:B}))},dr=x(ur),Je=x({format:lt,...ur}),en={...Je,parse:t=>Je.parse(ht(t)?{format:1,...t}:t),print:t=>(t.format===
1?dr:Je).print(t)};function nn(t,e){return e.format===1?W("firstFormatConfiguration",t,dr,e):W("configuration",t,en,e)}var rn=et({"add-org":x({name:B,address:B,...ar}),"remove-org":x({name:B}),"update\
-org":x({name:B,address:bt(B),key:bt(I),admin_key:bt(I),issuer_key:bt(I)}),restore:x({name:B}),"set-policy":x({ledger:B,...tn}),"create-ledger":x({name:B,...tn,contract:Qe,owner:B}),upgrade:x({ledger:B,
contract:Qe}),"upgrade-format":x({format:lt})}),le=x({epoch:C,amends:I,change:rn,approvals:N(x({org:pt,signature:mt}))});function $t({members:t,engine:e}){if(e.kind==="sabr"){let o=Math.floor(t.length/
2)+1;return{faults:0,oneHonest:o,most:o,certain:o}}let n=Math.floor((t.length-1)/3);return{faults:n,oneHonest:n+1,most:t.length-n,certain:2*n+1}}var ko=/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|-?\d[\d.eE+-]*|[{}]/g,lr=()=>Q(zt(16));function on(t){return pr(t,"refuse")}function pr(t,e){let n=t.replace(/^\uFEFF/,""),o=lr(),r=[],s=(i,c,a)=>{if(i==="{"&&
r.push(new Set),i==="}"&&r.pop(),c&&a&&e==="refuse"){let f=JSON.parse(c);if(r.at(-1)?.has(f))throw new Error(`the key ${c.slice(0,60)} comes twice`);r.at(-1)?.add(f)}return/^-?\d{16,40}$/.test(i)&&!Number.
isSafeInteger(Number(i))?`"${o}${i}"`:i};try{let i=JSON.parse(n),c=n.replace(ko,s);return c===n?i:JSON.parse(c,(a,f)=>typeof f=="string"&&f.startsWith(o)?BigInt(f.slice(o.length)):f)}catch(i){throw new U(
`it is not JSON: ${i instanceof Error?i.message:i}`)}}function sn(t,e){let n=lr();return(JSON.stringify(t,(r,s)=>typeof s=="bigint"?`${n}${s}`:s,e)??"null").replace(new RegExp(`"${n}(-?\\d+)"`,"g"),"$\
1")}function Fo(t){return t===""?null:pr(t,"take the last")}function cn(t){try{return Fo(t)}catch{return t}}function pe(t){let e=on(t),n=ht(e)&&typeof e.format=="number"&&de(e.format);if(n)throw new U(
n);return e}var hr=x({format:lt,genesis:en,amendments:N(le)}),V=class extends Error{name="NetworkError"},he=class t{id;current;amendments;#t;constructor(e,n,o,r){this.id=e,this.current=o,this.amendments=r,this.#t=
[...n,o]}static parse(e){try{let{genesis:n,amendments:o}=hr.parse(pe(e));if(n.epoch!==0||n.era!==0)throw new V("it does not start at epoch 0");mr(n);let r=new t(nn(ir,n),[],n,[]);return o.reduce((s,i)=>s.
amended(i),r)}catch(n){throw n instanceof U||n instanceof V?new V(`it is not a usable network file: ${n.message}`):n}}toString(){let e={format:this.current.format,genesis:this.#t[0]??this.current,amendments:[
...this.amendments]};return`${sn(hr.print(e),2)}
`}config(e){return this.#t[e]}amended(e){let n=fn(this.id,this.current,e);return new t(this.id,this.#t,n,[...this.amendments,e])}};function me(t,{epoch:e,amends:n,change:o}){return W("amendment",t,gt(
C,I,rn),[e,n,o])}function fn(t,e,n){let o=d=>new V(`the amendment of epoch ${e.epoch} does not apply: ${d}`),{change:r,approvals:s}=n;if(n.epoch!==e.epoch||n.amends!==nn(t,e))throw o("it amends anothe\
r configuration");let i=me(t,n),c=new Set;for(let{org:d,signature:p}of s){let l=e.members.find(w=>w.id===d);if(!l||c.has(l.name)||!vt(l.admin_key,i,p))throw o(`the approval of organisation ${d} is rep\
eated or not signed by its administrator`);c.add(l.name)}let a=r.kind==="restore"&&c.has(r.value.name);if(r.kind==="restore"?!a:c.size<$t(e).most)throw o("it lacks approvals");let f=structuredClone(e);
qo(r,f);let u=({members:d})=>d.map(p=>[p.id,p.key,p.incarnation]).join();return f.epoch+=1,(u(f)!==u(e)||f.format!==e.format)&&(f.era+=1),mr(f),f}function Dt(t,e){let n=t.find(o=>o.name===e);if(!n)throw new V(
`an amendment names ${JSON.stringify(e)}, which does not exist`);return n}function qo({kind:t,value:e},n){let{members:o,retired:r,ledgers:s}=n;switch(t){case"add-org":o.push({id:o.length+r.length+1,...e,
incarnation:0});break;case"remove-org":o.splice(o.indexOf(Dt(o,e.name)),1),r.push(e.name);break;case"update-org":{let i=Dt(o,e.name);for(let c of["address","key","admin_key","issuer_key"])i[c]=e[c]??i[c];
break}case"restore":Dt(o,e.name).incarnation+=1;break;case"set-policy":{let{ledger:i,...c}=e;Object.assign(Dt(s,i),c);break}case"create-ledger":s.push({...e,contract_version:1});break;case"upgrade":{let i=Dt(
s,e.ledger);i.contract=e.contract,i.contract_version+=1;break}case"upgrade-format":Mo(n,e.format)}}function Mo(t,e){if(e!==t.format+1)throw new V(`a network of format ${t.format} cannot move to format\
 ${e}`);t.format=e;for(let n of t.ledgers)n.contract.kind==="builtin"&&(n.contract_version+=1)}function mr(t){let{members:e,retired:n,ledgers:o}=t,r=de(t.format);if(r)throw new V(r);let s=a=>new Set(a).
size===a.length,i=e.flatMap(a=>[...new Set([a.key,a.admin_key,a.issuer_key])]),c=[...n,...e.map(a=>a.name)];if(e.length===0||!s(e.map(a=>a.id))||!s(c))throw new V("its organisations are missing or rep\
eated");if(!s(i)||!i.every(ue))throw new V("a key is not sound, or is shared");if(!e.every(({address:a})=>/^[\w.:[\]-]+:\d+$/.test(a)))throw new V("an address is not host:port");if(!s(o.map(a=>a.name)))
throw new V("a ledger is repeated");for(let{name:a,quorum:f,allow_weak_quorum:u}of o){let d=u?1:$t(t).faults+1;if(f<d||f>e.length)throw new V(`the quorum of ${JSON.stringify(a)} is not from ${d} to ${e.
length}`)}}var Lo=x({code:B,message:B}),Uo=t=>et({Ok:t,Err:Lo}),yr={client:B,key:I,issued:tt,expires:tt},Ht=x({...yr,signature:mt}),wr=(t,e)=>W("certificateId",t,Ht,e),$o=t=>t.slice(t.lastIndexOf("@")+1);function xr(t,e,n){
let o=e.members.find(s=>s.name===$o(n.client)),r=W("certificate",t,x(yr),n);return!!o&&vt(o.issuer_key,r,n.signature)&&ue(n.key)}var ge=x({epoch:C,ledger:B,contract_version:C,function:B,arguments:B,certificate:I,
clock:tt}),gr=et({Up:tt,Down:tt}),Do=et({Assign:x({value:at,supersedes:N(I)}),Remove:x({supersedes:N(I)}),Count:gr,Sum:gr,Max:at,Vote:at,Score:tt}),br=x({name:B,data:B}),Ho=x({scope:B,operations:N(x({
path:N(at),action:Do})),events:N(br),output:B}),Er=gt(ge,Ho),Or=(t,e)=>It(Xt(ge,t),e),Br=(t,e)=>We("transaction",t,e);var jo=x({certificates:N(Ht),batches:N(x({org:pt,size:pt,signature:mt,proof:N(I)})),transactions:N(x({body:at,signature:mt,endorsements:N(gt(C,pt))}))}),ye=x({ledger:B,function:B,arguments:B,certificate:Ht,
clock:tt,attachments:jo,module:at}),Tr=(t,e)=>W("call",t,ye,e),ci=x({body:ye,signature:mt}),we=x({result:Uo(B),events:N(br),time:tt,version:tt,sealing:N(B),final_set:bt(x({ledger:B,scope:B,size:C,root:I}))});
function _r(t){let{result:e}=t;return e.kind==="Ok"?t:{...t,result:{kind:"Err",value:{...e.value,message:""}}}}var Rr=(t,e)=>W("outcome",t,we,_r(e)),vr=(t,e,n)=>W("seal",t,gt(B,B),[e,n]),Ar=x({id:I,index:C,
path:N(I)}),Po=et({malformed:null,wrong_ledger:null,bad_certificate:null,bad_signature:null,bad_endorsement:null,under_endorsed:null}),Sr=x({id:I,verdict:et({accepted:null,late:null,rejected:Po,executed:I})}),
an=(t,e)=>W("entry",t,Sr,e),un=x({org:pt,incarnation:C,epoch:C,ledger:B,height:tt,previous:I,entries:C,root:I}),Vo=x({header:un,signature:mt}),Ir=x({signed:Vo,entry:Sr,index:C,path:N(I)});var Cr=t=>t%2===0?t+1:t-1;function Zo(t,e,n){let o=e.every(([f],u)=>f<(e[u+1]?.[0]??t));if(e.length===0||!o)return;let r=[],s=new Map(e),i=0;for(let f=t;f>1;f=Math.ceil(f/2)){let u=new Map;for(let[d,p]of[
...s]){let l=Math.floor(d/2),w=Cr(d);if(u.has(l))continue;if(w===f){u.set(l,p);continue}let T=s.get(w)??n[i++];if(T===void 0)return;s.set(w,T),u.set(l,Q(te(G(`01${d<w?p+T:T+p}`))))}r.push(s),s=u}let c=s.
get(0);return c===void 0||i!==n.length?void 0:{root:c,path:f=>r.flatMap((u,d)=>u.get(Cr(Math.floor(f/2**d)))??[])}}function dn(t,e,n,o){return Zo(t,[[e,n]],o)?.root}var Yo=et({committed:x({proposal:ge,write_set:at,certificate:Ht}),executed:x({call:ye,outcome:we}),sealed:x({outcome:we,counted:N(Ar)})}),zo=x({format:lt,network:I,claim:Yo,receipts:N(Ir),amendments:N(
le)}),Z=class extends Error{name="ProofError"};function Ko(t,e){let n=t.kind==="committed"?t.value.proposal.epoch:0;return Math.max(n,...e.map(o=>o.signed.header.epoch))}function kr(t,e){try{let n=zo.parse(pe(e));if(n.network!==t.id)throw new Z(`it belongs to network ${n.network}, not to this one`);let o=Xo(t,n.amendments),{shown:r,verdict:s,quorum:i}=Go(o,n.claim),c=ts(
o,n.receipts,{id:r.id,verdict:s},i);if(o.config(Ko(n.claim,n.receipts))?.format!==n.format)throw new Z(`its receipts are not of format ${n.format}`);return{...r,signers:c}}catch(n){throw n instanceof V?
new Z(n.message):n instanceof U?new Z(`it is not a receipt file or a result certificate: ${n.message}`):n}}function Xo(t,e){let n=t;for(let[o,r]of e.entries()){let s=t.amendments[o],i=t.config(o);if(!s||
!i)n=n.amended(r);else if(me(t.id,s)===me(t.id,r))fn(t.id,i,r);else throw new Z(`its amendment of epoch ${o} is not the one in the network file`)}return n}function Go(t,{kind:e,value:n}){if(e==="commi\
tted"){let{proposal:l,certificate:w}=n,T=Or(l,n.write_set),{scope:y,output:A}=xn(Er,T)[1],R=t.config(l.epoch),b=R?.ledgers.find(E=>E.name===l.ledger)?.quorum;if(!R||!b)throw new Z("its epoch or its le\
dger is not in the network file");if(wr(t.id,w)!==l.certificate||!xr(t.id,R,w))throw new Z("its certificate is not the one that signed the call");let h=Br(t.id,T);return{shown:{kind:e,id:h,...Nr(l,w),
scope:y,counted:[],result:cn(A)},verdict:{kind:"accepted"},quorum:b}}let{result:o,final_set:r}=n.outcome;if(o.kind==="Err"&&o.value.message!=="")throw new Z("its refusal has words that nobody signed");
let s={kind:"executed",value:Rr(t.id,n.outcome)},i=o.kind==="Ok"?{result:cn(o.value)}:{refusal:o.value};if(e==="executed"){let{call:l}=n;return{shown:{kind:e,id:Tr(t.id,l),...Nr(l,l.certificate),counted:[],
...i},verdict:s}}if(!r)throw new Z("its outcome is not a seal's");let{ledger:c,scope:a,size:f,root:u}=r,d=n.counted.find(({id:l,index:w,path:T})=>dn(f,w,l,T)!==u);if(d)throw new Z(`it does not show th\
at transaction ${d.id} was counted`);let p=n.counted.map(({id:l})=>l);return{shown:{kind:e,id:vr(t.id,c,a),ledger:c,scope:a,size:f,counted:p,...i},verdict:s}}function Nr(t,{client:e}){return{ledger:t.
ledger,client:e,function:t.function,arguments:Wo(t.arguments)}}function Wo(t){try{return t===""?null:on(t)}catch{return t}}function Jo(t,{header:e,signature:n}){let o=t.config(e.epoch)?.members.find(({
id:s})=>s===e.org),r=W("header",t.id,un,e);return o?.incarnation===e.incarnation&&vt(o.key,r,n)?o:void 0}function Qo(t,e){let n=e.flatMap(o=>t.config(o.signed.header.epoch)??[]);return Math.max(1,...n.
map(o=>$t(o).oneHonest))}function ts(t,e,n,o){let r=an(t.id,n),s=[];for(let c of e){let{header:a}=c.signed,f=Jo(t,c.signed);if(!f)throw new Z(`a receipt is not signed by organisation ${a.org} for this\
 network`);if(an(t.id,c.entry)!==r||s.includes(f.name))throw new Z("a receipt is for something other than what the file claims, or is repeated");if(dn(a.entries,c.index,r,c.path)!==a.root)throw new Z(
`a receipt does not lead to the root that ${f.name} signed`);s.push(f.name)}let i=o??Qo(t,e);if(s.length<i)throw new Z(`it has receipts of ${s.length} organisations, and needs ${i}`);return s}export{he as Network,kr as verifyProof};
