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
var U=class extends Error{name="Malformed"},Vt=class{#t=new Uint8Array(256);#e=0;bytes(t){let n=this.#e+t.length;if(n>this.#t.length){let o=new Uint8Array(2*n);o.set(this.#t),this.#t=o}this.#t.set(t,this.#e),
this.#e=n}integer(t,n){if(BigInt.asUintN(8*n,t)!==t)throw new U(`${t} does not fit ${n} bytes`);this.bytes(Array.from({length:n},(o,r)=>Number(t>>BigInt(8*r)&0xffn)))}count(t){let n=t;for(;n>=128;n>>>=
7)this.bytes([n&127|128]);this.bytes([n])}finish(){return this.#t.slice(0,this.#e)}},Pt=class{#t;#e=0;constructor(t){this.#t=t}bytes(t){if(t>this.#t.length-this.#e)throw new U("it ends too soon");return this.#e+=
t,this.#t.subarray(this.#e-t,this.#e)}integer(t){return this.bytes(t).reduceRight((n,o)=>n<<8n|BigInt(o),0n)}count(){let t=0;for(let n=0;n<32;n+=7){let o=Number(this.integer(1));if(t+=(o&127)*2**n,o===
0&&n>0)break;if(o<128)return t}throw new U("a length is not in its shortest form")}finish(){if(this.#e<this.#t.length)throw new U("bytes follow its end")}};function Zt(e){return e instanceof Uint8Array||ArrayBuffer.isView(e)&&e.constructor.name==="Uint8Array"&&"BYTES_PER_ELEMENT"in e&&e.BYTES_PER_ELEMENT===1}var Yt=e=>e?`"${e}" `:"";function dt(e,t=""){if(typeof e!="number")throw new TypeError(Yt(t)+"expected number, got "+typeof e);if(!Number.isSafeInteger(e)||e<0)throw new RangeError(Yt(t)+"expected integer >= 0, got "+e);return e}function ln(e,t=""){if(typeof e!="boolean")throw new TypeError(Yt(t)+"expected boolean, got type="+typeof e);return e}function ft(e,t,n=""){if(Zt(e)&&(t===void 0||e.length===t))return e;t!==void 0&&dt(
t,"length");let o=Zt(e),r=t!==void 0?` of length ${t}`:"",s=o?`length=${e.length}`:`type=${typeof e}`,i=Yt(n)+"expected Uint8Array"+r+", got "+s;throw o?new RangeError(i):new TypeError(i)}function xe(e,t=!0){if(t!==!0&&t!==!1)throw new TypeError('"checkFinished" expected boolean, got type='+typeof t);if(e.destroyed)throw new Error("hash was destroyed");if(t&&e.finished)throw new Error(
"digest() was already called")}function pn(e,t){ft(e,void 0,"output");let n=t.outputLen;if(!(e.length>=n))throw new RangeError('"output" expected length >= '+n)}function St(...e){for(let t=0;t<e.length;t++)e[t].fill(0)}function be(e){return new DataView(e.buffer,e.byteOffset,e.byteLength)}var hn=typeof Uint8Array.from([]).toHex=="function"&&typeof Uint8Array.fromHex=="function",Ir=Array.from({length:256},(e,t)=>t.toString(16).padStart(2,"0"));function J(e){if(ft(e),hn)return e.toHex();
let t=[],n="";for(let o of e)t.push(Ir[o]),t.length===4096&&(n+=t.join(""),t.length=0);return n+t.join("")}function dn(e){return e>=48&&e<=57?e-48:e>=65&&e<=70?e-55:e>=97&&e<=102?e-87:void 0}function X(e){
if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);if(hn)try{return Uint8Array.fromHex(e)}catch(r){throw r instanceof SyntaxError?new RangeError(r.message):r}let t=e.length,
n=t/2;if(t%2)throw new RangeError("hex string expected, got unpadded hex of length "+t);let o=new Uint8Array(n);for(let r=0,s=0;r<n;r++,s+=2){let i=dn(e.charCodeAt(s)),c=dn(e.charCodeAt(s+1));if(i===void 0||
c===void 0){let u=e[s]+e[s+1];throw new RangeError('hex string expected, got non-hex character "'+u+'" at index '+s)}o[r]=i*16+c}return o}function mn(e){if(typeof e!="string")throw new TypeError("string expected");let t=new TextEncoder().encode(e);try{return new Uint8Array(t)}finally{St(t)}}function It(...e){let t=0;for(let o=0;o<e.length;o++){let r=e[o];ft(r),t+=r.length}let n=new Uint8Array(t);for(let o=0,r=0;o<e.length;o++){let s=e[o];n.set(s,r),r+=s.length}return n}function Ee(e,t,n,o=!1){let r=Uint8Array.prototype,s=Object.getPrototypeOf,i=ArrayBuffer.isView,c=Object.prototype.hasOwnProperty,u=Object.getOwnPropertyDescriptor(s(r),Symbol.toStringTag).get;return Object.
freeze(Object.assign((a,d)=>o&&d!==void 0||!i(a)||s(a)!==r||u.call(a)!=="Uint8Array"||c.call(a,"length")||c.call(a,"buffer")||c.call(a,"byteOffset")||c.call(a,"byteLength")||a.length>t?e(a,d):n(a,a.length),
e))}function Nr(e,t,n){let o=t(void 0);return e.outputLen=o.outputLen,e.blockLen=o.blockLen,e.canXOF=o.canXOF,e.create=r=>t(r),n&&Object.assign(e,n),Object.freeze(e)}function Oe(e,t){return Nr((o,r)=>{
let s=e(r);try{return s.update(o).digest()}catch(i){throw s.destroy(),i}},e,t)}function zt(e=32){dt(e,"bytesLength");let t=typeof globalThis=="object"?globalThis.crypto:null;if(typeof t?.getRandomValues!="function")throw new Error("crypto.getRandomValues must be defined");if(e>65536)
throw new RangeError(`"bytesLength" expected <= 65536, got ${e}`);return t.getRandomValues(new Uint8Array(e))}var Be=e=>({oid:Uint8Array.from([6,9,96,134,72,1,101,3,4,2,e])});function Xt(e,t){let n=new Vt;return e.write(n,t),n.finish()}function gn(e,t){let n=new Pt(t),o=e.read(n);return n.finish(),o}function ot(e){throw new U(`expected ${e}`)}function wt(e){return typeof e==
"object"&&e!==null&&Object.getPrototypeOf(e)===Object.prototype}function Te(e,t){try{return t()}catch(n){throw n instanceof U?new U(`${e}: ${n.message}`):n}}function Gt(e,t){return{write:(n,o)=>n.integer(
BigInt(o),e),read:n=>t(n.integer(e)),parse(n){let o=typeof n=="bigint"||Number.isSafeInteger(n)?BigInt(n):-1n;return BigInt.asUintN(8*e,o)===o?t(o):ot(`a ${8*e}-bit whole number`)},print:n=>n}}var Bt=Gt(
1,Number),lt=Gt(2,Number),N=Gt(4,Number),Q=Gt(8,BigInt),Kt={write:(e,t)=>Bt.write(e,Number(t)),read:e=>[!1,!0][Bt.read(e)]??ot("0 or 1"),parse:e=>typeof e=="boolean"?e:ot("true or false"),print:e=>e};
function yn(e,t,n){return typeof e=="string"&&e.length%2===0&&!/[^0-9a-f]/i.test(e)&&e.length===(n??e.length)?e.toLowerCase():ot(t)}var at={write(e,t){e.count(t.length),e.bytes(t)},read:e=>new Uint8Array(
e.bytes(e.count())),parse:e=>X(yn(e,"hexadecimal bytes")),print:J};function wn(e){let t=n=>yn(n,`${2*e} hexadecimal digits`,2*e);return{write:(n,o)=>n.bytes(X(t(o))),read:n=>J(n.bytes(e)),parse:t,print:n=>n}}
var I=wn(32),pt=wn(64),B={write:(e,t)=>at.write(e,new TextEncoder().encode(B.parse(t))),read(e){let t=e.bytes(e.count());try{return new TextDecoder("utf-8",{fatal:!0,ignoreBOM:!0}).decode(t)}catch{return ot(
"UTF-8")}},parse:e=>typeof e=="string"&&!/\p{Surrogate}/u.test(e)?e:ot("text"),print:e=>e};function C(e){return{write(t,n){t.count(n.length);for(let o of n)e.write(t,o)},read(t){let n=[];for(let o=t.count();o>
0;o--)n.push(e.read(t));return n},parse:t=>Array.isArray(t)?t.map((n,o)=>Te(`${o}`,()=>e.parse(n))):ot("a list"),print:t=>t.map(n=>e.print(n))}}function xt(e){return{write(t,n){Kt.write(t,n!==null),n!==
null&&e.write(t,n)},read:t=>Kt.read(t)?e.read(t):null,parse:t=>t==null?null:e.parse(t),print:t=>t===null?null:e.print(t)}}function ht(...e){return{write(t,n){for(let[o,r]of e.entries())r.write(t,n[o])},
read:t=>e.map(n=>n.read(t)),parse(t){return!Array.isArray(t)||t.length!==e.length?ot(`a list of ${e.length}`):e.map((n,o)=>n.parse(t[o]))},print:t=>e.map((n,o)=>n.print(t[o]))}}function E(e){let t=n=>Object.
fromEntries(Object.entries(e).map(([o,r])=>[o,n(o,r)]));return{write(n,o){for(let[r,s]of Object.entries(e))s.write(n,o[r])},read:n=>t((o,r)=>r.read(n)),parse(n){if(!wt(n))return ot("an object");let o=Object.
keys(n).find(r=>!Object.hasOwn(e,r));if(o!==void 0)throw new U(`unknown field ${JSON.stringify(o.slice(0,60))}`);return t((r,s)=>Te(r,()=>s.parse(n[r])))},print:n=>t((o,r)=>r.print(n[o]))}}function tt(e){let t=Object.keys(e),n=r=>r,o=(r,s)=>{if(r===void 0||!t.includes(r))return ot(`one of ${t.join(", ")}`);let i=e[r];return i?{kind:r,value:s(i)}:{kind:r}};return{write(r,s){let{kind:i,value:c}=n(
s);r.count(t.indexOf(i)),e[i]?.write(r,c)},read:r=>o(t[r.count()],s=>s.read(r)),parse(r){if(typeof r=="string")return o(r,()=>ot(`the contents of ${r}`));let[s,...i]=wt(r)?Object.entries(r):[],c=i.length===
0&&s&&e[s[0]]?s[0]:void 0;return o(c,u=>Te(`${c}`,()=>u.parse(s?.[1])))},print(r){let{kind:s,value:i}=n(r),c=e[s];return c?{[s]:c.print(i)}:s}}}var Cr={...ht(N,N),parse(e){let t=/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(`${e}`);if(t)return[N.parse(Number(t[1])),N.parse(Number(t[2]))];let[,n,o=""]=/^\s*(\d*)\.?(\d*)\s*$/.exec(`${e}`)??[];if(!n&&!o)throw new U(
"expected a fraction such as 2/3");return[N.parse(Number(n+o)),N.parse(10**o.length)]},print:([e,t])=>`${e}/${t}`},kr=E({gamma:Cr,faults:N,"granularity-micros":Q}),xn={gamma:"51/100",faults:0,"granula\
rity-micros":0},Nt=tt({"ranked-pairs":null,aequitas:kr,bubblerank:null,crossmerge:null}),qr={...Nt,parse(e){if(typeof e=="string"){let t=e.replace(/[-_ ]/g,"").toLowerCase();return t==="aequitas"?Nt.parse(
{aequitas:xn}):Nt.parse(t==="rankedpairs"?"ranked-pairs":t)}return!wt(e)||!wt(e.aequitas)?Nt.parse(e):Nt.parse({...e,aequitas:{...xn,...e.aequitas}})}},bn={key:I,admin_key:I,issuer_key:I},Fr=E({id:lt,
name:B,address:B,...bn,incarnation:N}),_e=tt({builtin:B,wasm:I}),Re={quorum:lt,allow_weak_quorum:Kt},Wt=E({nonce:I,epoch:N,era:N,engine:tt({simplex:null,sabr:null}),rule:qr,grace_ms:N,seal_grace_ms:N,
members:C(Fr),retired:C(B),ledgers:C(E({name:B,...Re,contract:_e,contract_version:N,owner:B}))}),ve=tt({"add-org":E({name:B,address:B,...bn}),"remove-org":E({name:B}),"update-org":E({name:B,address:xt(
B),key:xt(I),admin_key:xt(I),issuer_key:xt(I)}),restore:E({name:B}),"set-policy":E({ledger:B,...Re}),"create-ledger":E({name:B,...Re,contract:_e,owner:B}),upgrade:E({ledger:B,contract:_e})}),Jt=E({epoch:N,
amends:I,change:ve,approvals:C(E({org:lt,signature:pt}))});function Ct({members:e,engine:t}){if(t.kind==="sabr"){let o=Math.floor(e.length/2)+1;return{faults:0,oneHonest:o,most:o,certain:o}}let n=Math.
floor((e.length-1)/3);return{faults:n,oneHonest:n+1,most:e.length-n,certain:2*n+1}}var Mr=e=>e/2**32|0,Lr=e=>e>>>0;function En(e,t,n,o){let r=Mr(n),s=Lr(n);e.setUint32(t,o?s:r,o),e.setUint32(t+4,o?r:s,o)}var kt=class{blockLen;outputLen;canXOF=!1;padOffset;isLE;buffer;view;finished=!1;length=0;pos=0;destroyed=!1;constructor(t,n,o,r){dt(t,"blockLen"),dt(n,"outputLen"),dt(o,"padOffset"),ln(r,"isLE"),this.
blockLen=t,this.outputLen=n,this.padOffset=o,this.isLE=r,this.buffer=new Uint8Array(t),this.view=be(this.buffer)}update(t){xe(this),ft(t);let{view:n,buffer:o,blockLen:r}=this,s=t.length,i=!1;for(let c=0;c<
s;){let u=Math.min(r-this.pos,s-c);if(u===r){if(s-c<2*r&&t.byteLength-c>=r){o.set(s===r?t:t.subarray(c,c+r)),this.process(n,0),o.fill(0),c+=r,i=!0;continue}let f=be(t);for(;r<=s-c;c+=r)this.process(f,
c);i=!0;continue}o.set(c===0&&u===s?t:t.subarray(c,c+u),this.pos),this.pos+=u,c+=u,this.pos===r&&(this.process(n,0),this.pos=0,i=!0)}return this.length+=t.length,i&&this.roundClean(),this}digestInto(t){
xe(this),pn(t,this),this.finished=!0;let{buffer:n,view:o,blockLen:r,isLE:s}=this,{pos:i}=this;n[i++]=128,n.fill(0,i),this.padOffset>r-i&&(this.process(o,0),n.fill(0)),En(o,r-8,this.length*8,s),this.process(
o,0),this.roundClean();let c=this.outputLen,u=c/4,f=this.get();if(c%4||u>f.length)throw new Error("invalid outputLen");for(let a=0,d=0;a<u;a++,d+=4){let p=f[a];s?(t[d]=p,t[d+1]=p>>>8,t[d+2]=p>>>16,t[d+
3]=p>>>24):(t[d]=p>>>24,t[d+1]=p>>>16,t[d+2]=p>>>8,t[d+3]=p)}}digest(){let{buffer:t,outputLen:n}=this;this.digestInto(t);let o=t.slice(0,n);return this.destroy(),o}_cloneIntoMeta(t){let{buffer:n,length:o,
finished:r,destroyed:s,pos:i}=this;return t.destroyed=s,t.finished=r,t.length=o,t.pos=i,i&&t.buffer.set(n),t}clone(){return this._cloneInto()}};function Ae(e,t,n){let o=0;for(let r=2,s=0;s<e.length;r++){
let i=2;for(;r%i;)i++;if(i===r){let c=t(r)%1*4294967296|0;e[s++]=c,o=(o<<5)-o+c|0}}if(o!==n)throw new Error("invalid SHA2 constants");return e}var Se=Ae(new Uint32Array(8),Math.sqrt,-1516613119);var Ie=Uint32Array.from([1779033703,4089235720,3144134277,2227873595,1013904242,4271175723,2773480762,1595750129,1359893119,2917565137,2600822924,725511199,528734635,4215389547,1541459225,327033209]);var On=Ae(new Int32Array(64),Math.cbrt,-366505483),Qt=new Int32Array(new ArrayBuffer(64)),Ne=!1;function _n(e,t,n){e[t]=n>>>24,e[t+1]=n>>>16,e[t+2]=n>>>8,e[t+3]=n}var Ur=new Int32Array(8);function Rn(e,t){
let n=e[0],o=e[1],r=e[2],s=e[3],i=e[4],c=e[5],u=e[6],f=e[7],a=0,d=0;for(let p=0;p<64;p+=2){let l=p&15,w=t[l];if(p>=16){let A=t[l+1&15],R=t[l+14&15];w=(w+((A>>>7|A<<25)^(A>>>18|A<<14)^A>>>3)|0)+(t[l+9&
15]+((R>>>17|R<<15)^(R>>>19|R<<13)^R>>>10)|0)|0,t[l]=w}a=((f+On[p]|0)+w|0)+(u^i&(c^u))|0,a=a+((i>>>6|i<<26)^(i>>>11|i<<21)^(i>>>25|i<<7))|0,d=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|
0,f=u,u=c,c=i,i=s+a|0,s=r,r=o,o=n,n=a+d|0;let T=p+1&15,y=t[T];if(p>=16){let A=t[T+1&15],R=t[T+14&15];y=(y+((A>>>7|A<<25)^(A>>>18|A<<14)^A>>>3)|0)+(t[T+9&15]+((R>>>17|R<<15)^(R>>>19|R<<13)^R>>>10)|0)|0,
t[T]=y}a=((f+On[p+1]|0)+y|0)+(u^i&(c^u))|0,a=a+((i>>>6|i<<26)^(i>>>11|i<<21)^(i>>>25|i<<7))|0,d=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|0,f=u,u=c,c=i,i=s+a|0,s=r,r=o,o=n,n=a+d|0}e[0]=
n+e[0]|0,e[1]=o+e[1]|0,e[2]=r+e[2]|0,e[3]=s+e[3]|0,e[4]=i+e[4]|0,e[5]=c+e[5]|0,e[6]=u+e[6]|0,e[7]=f+e[7]|0}function $r(e,t,n,o,r,s){s.set(n);for(let c=0;;c+=64){let u=Math.min(64,Math.max(0,t-c)),f=0;
for(;f+4<=u;f+=4){let l=c+f;r[f>>>2]=e[l]<<24|e[l+1]<<16|e[l+2]<<8|e[l+3]}for(let l=f>>>2;l<16;l++)r[l]=0;let a=0,d=24;for(;f<u;f++,d-=8)a|=e[c+f]<<d;t>=c&&u<64&&(r[f>>>2]=a|128<<d);let p=t-c<56;if(p&&
(r[15]=t*8),Rn(s,r),p)break}let i=new Uint8Array(o);for(let c=0;c<o;c+=4)_n(i,c,s[c>>>2]);return i}function Dr(e,t,n,o){let r=!Ne,s=r?Qt:new Int32Array(16),i=r?Ur:new Int32Array(8);r&&(Ne=!0);try{return $r(
e,t,n,o,s,i)}finally{for(let c=0;c<16;c++)s[c]=0;for(let c=0;c<8;c++)i[c]=0;r&&(Ne=!1)}}function Hr(e,t){let n=e.outputLen;return Ee(e,119,(o,r)=>Dr(o,r,t,n))}var ke=class extends kt{S;constructor(t,n){
super(64,t,8,!1);let o=new Int32Array(8);o.set(n),this.S=o}get(){return this.S}_cloneInto(t){return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=
4)Qt[o]=t.getInt32(n,!1);Rn(this.S,Qt)}roundClean(){for(let t=0;t<16;t++)Qt[t]=0}destroy(){this.destroyed=!0,this.buffer.fill(0);for(let t=0;t<8;t++)this.S[t]=0}},qe=class extends ke{constructor(){super(
32,Se)}};var Bn=(()=>{let e=new Uint32Array(160),t=BigInt,n=t(2),o=t(3),r=t(2**32);for(let s=2,i=0;i<160;s++){let c=2;for(;s%c;)c++;if(c<s)continue;let u=t(s)<<t(192),f=t(Math.ceil(Math.cbrt(s)*2**40))<<t(24),
a;do a=f,f=(n*a+u/(a*a))/o;while(f<a);e[i++]=Number(a/r),e[i++]=Number(a%r)}return e})(),te=new Uint32Array(16),ee=new Uint32Array(16),jr=new Int32Array(16),Ce=!1;function vn(e,t,n){let o=e[0]|0,r=e[1]|
0,s=e[2]|0,i=e[3]|0,c=e[4]|0,u=e[5]|0,f=e[6]|0,a=e[7]|0,d=e[8]|0,p=e[9]|0,l=e[10]|0,w=e[11]|0,T=e[12]|0,y=e[13]|0,A=e[14]|0,R=e[15]|0;for(let h=0;h<80;h++){let g=h&15;if(h>=16){let m=t[g+1&15],O=n[g+1&
15],_=t[g+14&15],v=n[g+14&15],K=m>>>1^O<<31^m>>>8^O<<24^m>>>7,W=m<<31^O>>>1^m<<24^O>>>8^m<<25^O>>>7,rt=_>>>19^v<<13^_<<3^v>>>29^_>>>6,it=_<<13^v>>>19^_>>>29^v<<3^_<<26^v>>>6,ct=n[g+9&15]+n[g]+(W>>>0)+
(it>>>0);t[g]=t[g+9&15]+t[g]+K+rt+(ct/2**32|0),n[g]=ct}let b=d>>>14^p<<18^d>>>18^p<<14^d<<23^p>>>9,M=d<<18^p>>>14^d<<14^p>>>18^d>>>9^p<<23,L=(R>>>0)+Bn[2*h+1]+n[g]+((y^p&(w^y))>>>0)+(M>>>0),D=A+Bn[2*h]+
t[g]+(T^d&(l^T))+b,F=o>>>28^r<<4^o<<30^r>>>2^o<<25^r>>>7,S=o<<4^r>>>28^o>>>2^r<<30^o>>>7^r<<25,j=o&s^c&(o^s),H=r&i^u&(r^i);A=T,R=y,T=l,y=w,l=d,w=p;let P=(a>>>0)+L;d=f+D+(P/2**32|0)|0,p=P|0,f=c,a=u,c=s,
u=i,s=o,i=r;let z=L+(S>>>0)+(H>>>0);o=D+F+j+(z/2**32|0)|0,r=z|0}let x=(e[1]>>>0)+(r>>>0);e[0]+=o+(x/2**32|0),e[1]=x,x=(e[3]>>>0)+(i>>>0),e[2]+=s+(x/2**32|0),e[3]=x,x=(e[5]>>>0)+(u>>>0),e[4]+=c+(x/2**32|
0),e[5]=x,x=(e[7]>>>0)+(a>>>0),e[6]+=f+(x/2**32|0),e[7]=x,x=(e[9]>>>0)+(p>>>0),e[8]+=d+(x/2**32|0),e[9]=x,x=(e[11]>>>0)+(w>>>0),e[10]+=l+(x/2**32|0),e[11]=x,x=(e[13]>>>0)+(y>>>0),e[12]+=T+(x/2**32|0),
e[13]=x,x=(e[15]>>>0)+(R>>>0),e[14]+=A+(x/2**32|0),e[15]=x}function Tn(e,t,n){if(n+4<=t)return e[n]<<24|e[n+1]<<16|e[n+2]<<8|e[n+3];let o=0;for(let r=0;r<4&&n+r<=t;r++)o|=(n+r<t?e[n+r]:128)<<24-8*r;return o}
function Vr(e,t,n,o,r,s,i){r.set(n);let c=t<112?128:256;for(let f=0;f<c;f+=128){for(let a=0;a<16;a++)s[a]=Tn(e,t,f+a*8),i[a]=Tn(e,t,f+a*8+4);f+128===c&&(i[15]=t*8),vn(r,s,i)}let u=new Uint8Array(o);for(let f=0;f<
o;f+=4)_n(u,f,r[f>>>2]);return u}function Pr(e,t,n,o){let r=!Ce,s=r?jr:new Int32Array(16),i=r?te:new Uint32Array(16),c=r?ee:new Uint32Array(16);r&&(Ce=!0);try{return Vr(e,t,n,o,s,i,c)}finally{St(s,i,c),
r&&(Ce=!1)}}function Zr(e,t){let n=e.outputLen;return Ee(e,239,(o,r)=>Pr(o,r,t,n))}var Fe=class extends kt{S;constructor(t,n){super(128,t,16,!1),this.S=new Int32Array(n)}get(){return this.S}_cloneInto(t){
return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=8)te[o]=t.getUint32(n),ee[o]=t.getUint32(n+4);vn(this.S,te,ee)}roundClean(){St(te,ee)}destroy(){
this.destroyed=!0,St(this.buffer,this.S)}},Me=class extends Fe{constructor(){super(64,Ie)}};var ne=Hr(Oe(()=>new qe,Be(1)),Se);var Le=Zr(Oe(()=>new Me,Be(3)),Ie);function oe(e,t,n=()=>{}){if(!Array.isArray(e))throw new TypeError(`"${t}" expected array, got type=${typeof e}`);for(let o=0;o<e.length;o++)n(e[o],`${t}[${o}]`);return e}var Z=(e,t,n)=>ft(e,t,n),Tt=dt;function mt(e,t="object"){if(e===null||typeof e!="object"||Array.isArray(e)||ArrayBuffer.isView(e)||Object.prototype.toString.call(e)!=="[object Object]")throw new TypeError(t==="object"?"expected val\
id options object":`"${t}" expected object, got type=${typeof e}`);return e}var An=(e,t)=>Object.prototype.hasOwnProperty.call(e,t);function k(e,t){let n=e;if(An(n,t))return e[t];if(t in n){for(let o=Object.
getPrototypeOf(n);o!==null;o=Object.getPrototypeOf(o))if(An(o,t)){if(o===Object.prototype)return;throw new TypeError(`param "${String(t)}" is invalid: expected own property`)}}}function bt(e,t){if(typeof e!=
"function")throw new TypeError(`"${t}" is invalid: expected function, got ${typeof e}`);return e}var In=J,Ue=(...e)=>It(...e),Nn=e=>X(e),qt=Zt,$e=e=>zt(e),re=BigInt(0),Sn=BigInt(1),Yr=e=>e?`"${e}" `:"";
function nt(e,t=""){if(typeof e!="boolean")throw new TypeError(Yr(t)+"expected boolean, got type="+typeof e);return e}function zr(e){if(typeof e=="bigint"){if(!gt(e))throw new RangeError("positive big\
int expected, got "+e)}else Tt(e);return e}function Ft(e,t=""){if(typeof e!="number"){let n=t&&`"${t}" `;throw new TypeError(n+"expected number, got type="+typeof e)}if(!Number.isSafeInteger(e)){let n=t&&
`"${t}" `;throw new RangeError(n+"expected safe integer, got "+e)}}function Cn(e){if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);return e===""?re:BigInt("0x"+e)}function se(e){return Cn(J(e))}function _t(e){return Cn(J(yt(ft(e)).reverse()))}
function De(e,t){if(dt(t),t===0)throw new Error("zero output length is invalid");e=zr(e);let n=t*2,o=e.toString(16);if(o.length>n)throw new RangeError("number is too large");return X(o.padStart(n,"0"))}
function kn(e,t){return De(e,t).reverse()}function yt(e){return Uint8Array.from(Z(e))}function gt(e){return typeof e=="bigint"&&re<=e}function He(e,t,n){return gt(e)&&gt(t)&&gt(n)&&t<=e&&e<n}function je(e,t,n,o){if(!He(t,n,o))throw new RangeError("expected valid "+e+": "+n+" <= n < "+o+
", got "+t)}function Ve(e){if(e<re)throw new Error("expected non-negative bigint, got "+e);return e===re?0:e.toString(2).length}var qn=e=>(Tt(e,"n"),(Sn<<BigInt(e))-Sn);function ut(e,t={},n={},o="object"){mt(e,o),mt(t,"fields"),mt(n,"optFields");function r(i,c,u){let f=o==="object"?`param "${String(i)}"`:`"${o}.${String(i)}"`,a;if(!u&&c==="function")a=e[i];else try{a=
k(e,i)}catch{throw new TypeError(`${f} is invalid: expected own property`)}if(u&&a===void 0)return;let d=typeof a;if(d!==c||a===null)throw new TypeError(`${f} is invalid: expected ${c}, got ${d}`)}let s=(i,c)=>Object.
entries(i).forEach(([u,f])=>r(u,f,c));s(t,!1),s(n,!0)}var V=BigInt(0),q=BigInt(1),Et=BigInt(2),Ln=BigInt(3),Pe=BigInt(4),Un=BigInt(5),Kr=BigInt(7),$n=BigInt(8),Xr=BigInt(9),Gr=BigInt(15),Dn=BigInt(16),Wr=BigInt("0x10000000000000000");function $(e,t){if(t<=
V)throw new Error("mod: expected positive modulus, got "+t);let n=e%t;return n>=V?n:t+n}function Jr(e,t,n){if(n<=q)throw new Error("pow: expected modulus > 1, got "+n);if(typeof t!="bigint")throw new TypeError(
"invalid exponent: expected bigint, got "+typeof t);if(t<V)throw new Error("invalid exponent, negatives unsupported");if(t===V)return q;if(t===q)return e;let o=e%n;if(o<V&&(o+=n),t<Wr){let c=q;for(;t>
V;)t&q&&(c=c*o%n),o=o*o%n,t>>=q;return c}let r=[];for(;t>V;)r.push(Number(t&Gr)),t>>=Pe;let s=new Array(16);s[0]=q,s[1]=o;for(let c=2;c<16;c++)s[c]=s[c-1]*o%n;let i=s[r[r.length-1]];for(let c=r.length-
2;c>=0;c--){i=i*i%n,i=i*i%n,i=i*i%n,i=i*i%n;let u=r[c];u!==0&&(i=i*s[u]%n)}return i}function st(e,t,n){if(n<=q)throw new Error("pow2: expected modulus > 1, got "+n);if(t<V)throw new Error("pow2: expec\
ted non-negative exponent, got "+t);let o=e;for(;t-- >V;)o*=o,o%=n;return o}function Fn(e,t){if(e===V)throw new Error("invert: expected non-zero number");if(t<=q)throw new Error("invert: expected modu\
lus > 1, got "+t);let n=$(e,t),o=t,r=V,s=q;for(;n!==V;){let c=o/n,u=o-n*c,f=r-s*c;o=n,n=u,r=s,s=f}if(o!==q)throw new Error("invert: does not exist");return $(r,t)}function Ze(e,t,n){let o=e;if(!o.eql(o.sqr(t),n))throw new Error("Cannot find square root")}function Ye(e,t){if((e&q)===V)throw new Error(t+": expected odd modulus, got "+e)}function Hn(e,t){let n=e,o=(n.
ORDER+q)/Pe,r=n.pow(t,o);return Ze(n,r,t),r}function Qr(e,t){let n=e,o=(n.ORDER-Un)/$n,r=n.mul(t,Et),s=n.pow(r,o),i=n.mul(t,s),c=n.mul(n.mul(i,Et),s),u=n.mul(i,n.sub(c,n.ONE));return Ze(n,u,t),u}function to(e){
let t=fe(e),n=jn(e),o=n(t,t.neg(t.ONE)),r=n(t,o),s=n(t,t.neg(o)),i=(e+Kr)/Dn;return((c,u)=>{let f=c,a=f.pow(u,i),d=f.mul(a,o),p=f.mul(a,r),l=f.mul(a,s),w=f.eql(f.sqr(d),u),T=f.eql(f.sqr(p),u);a=f.cmov(
a,d,w),d=f.cmov(l,p,T);let y=f.eql(f.sqr(d),u),A=f.cmov(a,d,y);return Ze(f,A,u),A})}function jn(e){if(e<Ln)throw new Error("sqrt is not defined for small field");Ye(e,"tonelliShanks");let t=e-q,n=0;for(;t%
Et===V;)t/=Et,n++;let o=Et,r=fe(e);for(;Mt(r,o)===1;)if(o++>1e3)throw new Error("Cannot find square root: probably non-prime P");if(n===1)return Hn;let s=r.pow(o,t),i=(t+q)/Et;return function(u,f){let a=u;
if(a.is0(f))return f;if(Mt(a,f)!==1)throw new Error("Cannot find square root");let d=n,p=a.mul(a.ONE,s),l=a.pow(f,t),w=a.pow(f,i);for(;!a.eql(l,a.ONE);){if(a.is0(l))throw new Error("Cannot find square\
 root: probably non-prime P");let T=1,y=a.sqr(l);for(;!a.eql(y,a.ONE);)if(T++,y=a.sqr(y),T===d)throw new Error("Cannot find square root");let A=q<<BigInt(d-T-1),R=a.pow(p,A);d=T,p=a.sqr(R),l=a.mul(l,p),
w=a.mul(w,R)}return w}}function eo(e){return Ye(e,"Fp.sqrt"),e%Pe===Ln?Hn:e%$n===Un?Qr:e%Dn===Xr?to(e):jn(e)}var Vn=(e,t)=>($(e,t)&q)===q,no=["create","isValid","is0","neg","inv","sqrt","sqr","eql","a\
dd","sub","mul","pow","div","addN","subN","mulN","sqrN"];function Rt(e){if(mt(e,"field"),typeof e.ORDER!="bigint")throw new TypeError('param "ORDER" is invalid: expected bigint, got '+typeof e.ORDER);
Ft(e.BYTES,"BYTES"),Ft(e.BITS,"BITS");for(let t of no)bt(e[t],"field."+t);if(e.BYTES<1||e.BITS<1)throw new Error("invalid field: expected BYTES/BITS > 0");if(e.ORDER<=q)throw new Error("invalid field:\
 expected ORDER > 1, got "+e.ORDER);return e}function ce(e,t,n=!1){Rt(e),oe(t,"nums"),nt(n,"passZero");let o=e,r=new Array(t.length).fill(n?o.ZERO:void 0),s=t.reduce((c,u,f)=>o.is0(u)?c:(r[f]=c,o.mul(c,u)),o.ONE),i=o.inv(s);return t.reduceRight(
(c,u,f)=>o.is0(u)?c:(r[f]=o.mul(c,r[f]),o.mul(c,u)),i),r}function Mt(e,t){Rt(e);let n=e;Ye(n.ORDER,"FpLegendre");let o=(n.ORDER-q)/Et,r=n.pow(t,o),s=n.eql(r,n.ONE),i=n.eql(r,n.ZERO),c=n.eql(r,n.neg(n.ONE));if(!s&&!i&&!c)throw new Error("invalid Legendre sym\
bol result");return s?1:i?0:-1}function ro(e,t){if(t!==void 0&&Tt(t),e<=V)throw new Error("invalid n length: expected positive n, got "+e);if(t!==void 0&&t<1)throw new Error("invalid n length: expected positive bit length, got "+t);
let n=Ve(e);if(t!==void 0&&t<n)throw new Error(`invalid n length: expected nBitLength (${t}) >= bitLen(n) (${n})`);let o=t!==void 0?t:n,r=Math.ceil(o/8);return{nBitLength:o,nByteLength:r}}var Mn=new WeakMap,
ie=class{ORDER;BITS;BYTES;isLE;ZERO=V;ONE=q;_lengths;_mod;constructor(t,n={}){if(t<=q)throw new Error("invalid field: expected ORDER > 1, got "+t);let o;this.isLE=!1,ut(n,{},{BITS:"number",sqrt:"funct\
ion",isLE:"boolean",allowedLengths:"object",modFromBytes:"boolean"});let r=k(n,"BITS"),s=k(n,"sqrt"),i=k(n,"isLE"),c=k(n,"allowedLengths"),u=k(n,"modFromBytes");typeof r=="number"&&(o=r),typeof s=="fu\
nction"&&Object.defineProperty(this,"sqrt",{value:s,enumerable:!0}),typeof i=="boolean"&&(this.isLE=i),c&&(this._lengths=Object.freeze(c.slice())),typeof u=="boolean"&&(this._mod=u);let{nBitLength:f,nByteLength:a}=ro(
t,o);if(a>2048)throw new Error("invalid field: expected ORDER of <= 2048 bytes");this.ORDER=t,this.BITS=f,this.BYTES=a,Object.freeze(this)}create(t){return $(t,this.ORDER)}isValid(t){if(typeof t!="big\
int")throw new TypeError("invalid field element: expected bigint, got "+typeof t);return V<=t&&t<this.ORDER}is0(t){return t===V}isValidNot0(t){return!this.is0(t)&&this.isValid(t)}isOdd(t){return(t&q)===
q}neg(t){return $(-t,this.ORDER)}eql(t,n){return t===n}sqr(t){return $(t*t,this.ORDER)}add(t,n){return $(t+n,this.ORDER)}sub(t,n){return $(t-n,this.ORDER)}mul(t,n){return $(t*n,this.ORDER)}pow(t,n){return Jr(
t,n,this.ORDER)}div(t,n){return $(t*Fn(n,this.ORDER),this.ORDER)}sqrN(t){return t*t}addN(t,n){return t+n}subN(t,n){return t-n}mulN(t,n){return t*n}inv(t){return Fn(t,this.ORDER)}sqrt(t){let n=Mn.get(this);
return n||Mn.set(this,n=eo(this.ORDER)),n(this,t)}toBytes(t){return this.isLE?kn(t,this.BYTES):De(t,this.BYTES)}fromBytes(t,n=!1){Z(t),nt(n,"skipValidation");let{_lengths:o,BYTES:r,isLE:s,ORDER:i,_mod:c}=this;
if(o){if(t.length<1||!o.includes(t.length)||t.length>r)throw new Error("Field.fromBytes: expected "+o+" bytes, got "+t.length);let f=new Uint8Array(r);f.set(t,s?0:f.length-t.length),t=f}if(t.length!==
r)throw new Error("Field.fromBytes: expected "+r+" bytes, got "+t.length);let u=s?_t(t):se(t);if(c&&(u=$(u,i)),!n&&!this.isValid(u))throw new Error("invalid field element: outside of range 0..ORDER");
return u}invertBatch(t){return ce(this,t,!0)}cmov(t,n,o){return nt(o,"condition"),o?n:t}};function fe(e,t={}){return Object.freeze(ie.prototype),new ie(e,t)}var Xe=BigInt(0),Lt=BigInt(1),oo=BigInt(4),ze=16,Pn=128,so=5,Zn=2**31;function Ut(e){let t=e;if(typeof t!="function")throw new TypeError('"Point" expected constructor, got type='+typeof e);bt(t.fromAffine,
"Point.fromAffine"),bt(t.fromBytes,"Point.fromBytes"),bt(t.fromHex,"Point.fromHex"),mt(t.BASE,"Point.BASE"),mt(t.ZERO,"Point.ZERO"),Rt(t.Fp),Rt(t.Fn)}function zn(e,t){Ut(e),Kn(t,e);let n=ce(e.Fp,t.map(
o=>o.Z));return t.map((o,r)=>e.fromAffine(o.toAffine(n[r])))}function io(e,t,n=1){if(Tt(e,"windowSize"),e<n||e>t)throw new RangeError("invalid window size, expected ["+n+".."+t+"], got W="+e)}function co(e,t){
let n=e*(4*t+128);if(n>Zn)throw new RangeError("invalid window size: table would need ~"+Math.ceil(n/2**20)+" MiB, max "+Zn/2**20+" MiB")}function fo(e,t){if(e!==void 0){bt(e,"randomBytes");try{let n=e(
t);if(!qt(n)||n.length!==t)return}catch{return}return e}}function Kn(e,t){oe(e,"points"),e.forEach((n,o)=>{if(!(n instanceof t))throw new Error("invalid point at index "+o)})}function ao(e,t,n){if(!Array.
isArray(e))throw new Error("array of scalars expected");e.forEach((o,r)=>{if(!(n===void 0?t.isValid(o):gt(o)&&o<n))throw new Error("invalid scalar at index "+r)})}var Xn=new WeakMap;function Ke(e){return Xn.
get(e)||1}function uo(e,t){let n=e.double(),o=[e];for(let r=1;r<t;r++)o.push(o[r-1].add(n));return o}function lo(e,t){let n=2**t,o=n/2,r=BigInt(n-1),s=[];for(;e>Xe;){let i=0;e&Lt&&(i=Number(e&r),i>=o&&
(i-=n),e-=BigInt(i)),s.push(i),e>>=Lt}return s}function po(e,t,n){let o=2**t,r=o/2,s=BigInt(o-1),i=BigInt(t),c=[];for(let u=0;u<n;u++){let f=Number(e&s);e>>=i,f>r&&(f-=o,e+=Lt),c.push(f)}if(e!==Xe)throw new Error(
"invalid wnaf");return c}function ho(e,t,n){let o=0;for(let s of n)o=Math.max(o,s.length);let r=e;for(let s=o-1;s>=0;s--){s!==o-1&&(r=r.double());for(let i=0;i<n.length;i++){let c=n[i][s];if(c){let u=t[i][Math.
abs(c)-1>>1];r=r.add(c<0?u.negate():u)}}}return r}var ae=class{Point;BASE;ZERO;randomBytes;wnafPrecomputes=new WeakMap;baseCanBeBlinded;bits;constructor(t,n){Ut(t),this.randomBytes=fo(n,ze),this.Point=
t,this.BASE=t.BASE,this.ZERO=t.ZERO,this.bits=t.Fn.BITS}buildWnafTable(t,n,o){let r=Math.ceil(o/n)+1,s=2**(n-1),i=[],c=t;for(let u=0;u<r;u++){let f=c;for(let a=0;a<s;a++)i.push(f),f=f.add(c);c=i[i.length-
1].double()}return{W:n,bits:o,windows:r,comp:i}}wnafCachedCT(t,n){let{W:o,windows:r,comp:s}=t,i=2**(o-1),c=po(n,o,r),u=this.ZERO,f=this.BASE;for(let a=0;a<r;a++){let d=c[a],p=a*i,l=Math.abs(d)-1,w=s[p];
for(let y=1;y<i;y++)w=y===l?s[p+y]:w;let T=w.negate();d===0?f=f.add(s[p]):u=u.add(d<0?T:w)}return{p:u,f}}getWnafPrecomputes(t,n,o,r){let s=this.wnafPrecomputes.get(n),i=s?.find(c=>c.W===t&&c.bits===o);
return i||(i=this.buildWnafTable(n,t,o),typeof r=="function"&&(i={...i,comp:r(i.comp)}),s||(s=[],this.wnafPrecomputes.set(n,s)),s.push(i)),i}assertPoint(t){if(!(t instanceof this.Point))throw new TypeError(
'"point" expected Point instance, got type='+typeof t)}validateMulInput(t,n){if(this.assertPoint(t),!He(n,Lt,this.Point.Fn.ORDER))throw new Error("invalid scalar")}runCT(t,n,o,r){let s=Ke(t);return s===
1?this.fixedWindowCT(t,n,o):this.wnafCachedCT(this.getWnafPrecomputes(s,t,o,r),n)}mulCT(t,n,o){return this.validateMulInput(t,n),this.runCT(t,n,this.bits,o)}mulCTBlinded(t,n,o){if(this.validateMulInput(
t,n),this.randomBytes===void 0)throw new Error("randomBytes is required for scalar blinding");let r=this.Point.Fn.BITS+Pn,s=this.randomBytes(ze);if(!qt(s)||s.length!==ze)throw new Error("randomBytes r\
eturned invalid byte array");s[0]=s[0]&63|128;let i=n+se(s)*this.Point.Fn.ORDER;return this.runCT(t,i,r,o)}fixedWindowCT(t,n,o){let r=so,s=1<<r,i=qn(r),c=new Array(s);c[0]=this.ZERO;for(let a=1;a<s;a++)
c[a]=c[a-1].add(t);let u=Math.ceil(o/r),f=this.ZERO;for(let a=u-1;a>=0;a--){if(a!==u-1)for(let l=0;l<r;l++)f=f.double();let d=Number(n>>BigInt(a*r)&i),p=c[0];for(let l=1;l<s;l++)p=l===d?c[l]:p;f=f.add(
p)}return{p:f,f}}shouldBlind(t,n){return this.randomBytes===void 0?!1:n===Lt?!0:t!==this.BASE?!1:(this.baseCanBeBlinded===void 0&&(this.baseCanBeBlinded=this.mulUnsafe(this.BASE,this.Point.Fn.ORDER).is0()),
this.baseCanBeBlinded)}mulSecret(t,n,o,r){return this.shouldBlind(t,o)?this.mulCTBlinded(t,n,r):this.mulCT(t,n,r)}mulUnsafe(t,n,o){if(this.assertPoint(t),!gt(n))throw new Error("invalid scalar");let r=Ke(
t);if(r===1||n>=this.Point.Fn.ORDER)return mo(this.Point,[t],[n],!0);let s=this.getWnafPrecomputes(r,t,this.bits,o);return this.wnafCachedCT(s,n).p}setWindowSize(t,n){this.assertPoint(t),io(n,this.bits);
let o=Math.ceil((this.bits+Pn)/n)+1;co(o*2**(n-1),this.Point.Fp.BYTES),Xn.set(t,n),this.wnafPrecomputes.delete(t)}hasWindowSize(t){return Ke(t)!==1}};function mo(e,t,n,o=!1){if(Ut(e),Kn(t,e),nt(o,"all\
owOversized"),ao(n,e.Fn,o?e.Fn.ORDER**oo:void 0),t.length!==n.length)throw new Error("arrays of points and scalars must have equal length");let r=t.map(i=>uo(i,4)),s=n.map(i=>lo(i,4));return ho(e.ZERO,
r,s)}function Yn(e,t,n){if(t){if(t.ORDER!==e)throw new Error("Field.ORDER must match order: Fp == p, Fn == n");return Rt(t),t}else return fe(e,{isLE:n})}function Gn(e,t,n={},o){if(e!=="weierstrass"&&e!=="e\
dwards")throw new Error('expected curve type "weierstrass" or "edwards"');if(o===void 0&&(o=e==="edwards"),!t||typeof t!="object")throw new Error(`expected valid ${e} CURVE object`);ut(n);let r=e==="w\
eierstrass"?"b":"d",s={};for(let u of["p","n","h","Gx","Gy","a",r]){let f=k(t,u);f!==void 0&&(s[u]=f)}for(let u of["p","n","h"]){let f=s[u];if(!(gt(f)&&f!==Xe))throw new Error(`CURVE.${u} must be posi\
tive bigint`)}let i=Yn(s.p,k(n,"Fp"),o),c=Yn(s.n,k(n,"Fn"),o);for(let u of["Gx","Gy","a",r])if(!i.isValid(s[u]))throw new Error(`CURVE.${u} must be valid field element of CURVE.Fp`);return t=Object.freeze(
{...t,...s}),{CURVE:t,Fp:i,Fn:c}}function Wn(e,t){return function(o){let r=e(o);return{secretKey:r,publicKey:t(r)}}}var ue=BigInt(0),$t=BigInt(1),de=BigInt(2),go=BigInt(4),Jn=BigInt(8);function yo(e,t,n,o){let r=e.sqr(n),s=e.sqr(o),i=e.add(e.mul(t.a,r),s),c=e.add(e.ONE,e.mul(t.d,e.mul(r,s)));return e.eql(i,c)}function Qn(e,t={}){
ut(t,{},{FpFnLE:"boolean"},"extraOpts");let n=t,o=Gn("edwards",e,n,k(n,"FpFnLE")),{Fp:r,Fn:s}=o,i=o.CURVE,{h:c}=i;if(Mt(r,i.a)!==1)throw new Error("edwards: CURVE.a must be a square in Fp for complete\
 addition formulas");if(Mt(r,i.d)!==-1)throw new Error("edwards: CURVE.d must be a non-square in Fp for complete addition formulas");ut(n,{},{uvRatio:"function",randomBytes:"function"});let u=k(n,"ran\
domBytes")??$e,f=k(n,"uvRatio"),a=de<<BigInt(r.BYTES*8)-$t;if(!r.isLE)throw new RangeError("edwards: Fp must be little-endian");if(r.ORDER>=a>>$t)throw new RangeError("edwards: Fp needs a spare top bi\
t for the sign of x, use wider Fp");function d(x){if(!r.isOdd)throw new Error("Field does not have .isOdd()");return r.isOdd(x)}let p=f===void 0?(x,h)=>{try{return{isValid:!0,value:r.sqrt(r.div(x,h))}}catch{
return{isValid:!1,value:ue}}}:f;if(!yo(r,i,i.Gx,i.Gy))throw new Error("bad curve params: generator point");let l=r.eql(i.a,r.neg(r.ONE))?x=>r.neg(x):r.eql(i.a,r.ONE)?x=>x:x=>r.mul(i.a,x);function w(x,h,g=!1){
let b=g?$t:ue;return je("coordinate "+x,h,b,r.ORDER),h}function T(x){if(!(x instanceof y))throw new Error("EdwardsPoint expected")}class y{static BASE=new y(i.Gx,i.Gy,r.ONE,r.mul(i.Gx,i.Gy));static ZERO=new y(
r.ZERO,r.ONE,r.ONE,r.ZERO);static Fp=r;static Fn=s;X;Y;Z;T;constructor(h,g,b,M){this.X=w("x",h),this.Y=w("y",g),this.Z=w("z",b,!0),this.T=w("t",M),Object.freeze(this)}static CURVE(){return i}static fromAffine(h){
if(h instanceof y)throw new Error("extended point not allowed");let{x:g,y:b}=h||{};return w("x",g),w("y",b),new y(g,b,r.ONE,r.mul(g,b))}static fromBytes(h,g=!1){let b=r.BYTES,{a:M,d:L}=i;h=yt(Z(h,b,"p\
oint")),nt(g,"zip215");let D=yt(h),F=h[b-1];D[b-1]=F&-129;let S=_t(D),j=g?a:r.ORDER;je("point.y",S,ue,j);let H=r.sqr(S),P=r.sub(H,r.ONE),z=r.sub(r.mulN(L,H),M),{isValid:m,value:O}=p(P,z);if(!m)throw new RangeError(
"bad point: invalid y coordinate");let _=d(O),v=(F&128)!==0;if(!g&&r.is0(O)&&v)throw new RangeError("bad point: x=0 and x_0=1");return v!==_&&(O=r.neg(O)),y.fromAffine({x:O,y:g?r.create(S):S})}static fromHex(h,g=!1){
return y.fromBytes(Nn(h),g)}get x(){return this.toAffine().x}get y(){return this.toAffine().y}precompute(h=6,g=!0){return nt(g,"isLazy"),R.setWindowSize(this,h),g||this.multiply(de),this}assertValidity(){
let h=this,{a:g,d:b}=i;if(h.is0())throw new RangeError("bad point: ZERO");let{X:M,Y:L,Z:D,T:F}=h,S=r.sqr(M),j=r.sqr(L),H=r.sqr(D),P=r.sqr(H),z=r.mul(S,g),m=r.mul(r.add(z,j),H),O=r.add(P,r.mul(b,r.mul(
S,j)));if(!r.eql(m,O))throw new RangeError("bad point: equation left != right (1)");let _=r.mul(M,L),v=r.mul(D,F);if(!r.eql(_,v))throw new RangeError("bad point: equation left != right (2)")}equals(h){
T(h);let{X:g,Y:b,Z:M}=this,{X:L,Y:D,Z:F}=h,S=r.mul(g,F),j=r.mul(L,M),H=r.mul(b,F),P=r.mul(D,M);return r.eql(S,j)&&r.eql(H,P)}is0(){return this.equals(y.ZERO)}negate(){return new y(r.neg(this.X),this.Y,
this.Z,r.neg(this.T))}double(){let{X:h,Y:g,Z:b}=this,M=r.sqr(h),L=r.sqr(g),D=r.mul(r.sqr(b),de),F=l(M),S=r.addN(h,g),j=r.sub(r.subN(r.sqr(S),M),L),H=r.addN(F,L),P=r.subN(H,D),z=r.subN(F,L),m=r.mul(j,P),
O=r.mul(H,z),_=r.mul(j,z),v=r.mul(P,H);return new y(m,O,v,_)}add(h){T(h);let{d:g}=i,{X:b,Y:M,Z:L,T:D}=this,{X:F,Y:S,Z:j,T:H}=h,P=r.mul(b,F),z=r.mul(M,S),m=r.mul(r.mulN(D,g),H),O=r.mul(L,j),_=r.sub(r.subN(
r.mulN(r.addN(b,M),r.addN(F,S)),P),z),v=r.subN(O,m),K=r.addN(O,m),W=r.sub(z,l(P)),rt=r.mul(_,v),it=r.mul(K,W),ct=r.mul(_,W),Ot=r.mul(v,K);return new y(rt,it,Ot,ct)}subtract(h){return T(h),this.add(h.negate())}multiply(h){
if(!s.isValidNot0(h))throw new RangeError("invalid scalar: expected 1 <= sc < curve.n");let{p:g,f:b}=R.mulSecret(this,h,c,A);return A([g,b])[0]}multiplyUnsafe(h){if(!s.isValid(h))throw new RangeError(
"invalid scalar: expected 0 <= sc < curve.n");return h===ue?y.ZERO:this.is0()||h===$t?this:R.mulUnsafe(this,h,A)}isSmallOrder(){return this.clearCofactor().is0()}isTorsionFree(){return R.mulUnsafe(this,
i.n).is0()}toAffine(h){let g=this,b=h;if(b!=null&&typeof b!="bigint")throw new TypeError('"invertedZ" expected bigint, got type='+typeof b);let{X:M,Y:L,Z:D}=g,F=g.is0();b==null&&(b=F?r.create(Jn):r.inv(
D));let S=r.mul(M,b),j=r.mul(L,b),H=r.mul(D,b);if(F)return{x:r.ZERO,y:r.ONE};if(!r.eql(H,r.ONE))throw new Error("invZ was invalid");return{x:S,y:j}}clearCofactor(){return c===$t?this:c===de?this.double():
c===go?this.double().double():c===Jn?this.double().double().double():this.multiplyUnsafe(c)}toBytes(){let{x:h,y:g}=this.toAffine(),b=r.toBytes(g);return b[b.length-1]|=d(h)?128:0,b}toHex(){return In(this.
toBytes())}toString(){return`<Point ${this.is0()?"ZERO":this.toHex()}>`}}let A=x=>zn(y,x),R=new ae(y,u);return R.bits>=6&&y.BASE.precompute(6),Object.freeze(y.prototype),Object.freeze(y),y}function tr(e,t,n={}){if(Ut(e),typeof t!="function")throw new Error('"hash" function param is required');let o=t,r=n;ut(r,{},{adjustScalarBytes:"function",randomBytes:"function",domain:"function",prehash:"\
function",zip215:"boolean",mapToCurve:"function",toMontgomery:"function",toMontgomerySecret:"function"});let s=k(r,"prehash"),{BASE:i,Fp:c,Fn:u}=e;if(!u.isLE)throw new RangeError("eddsa: Fn must be li\
ttle-endian");let f=o.outputLen,a=2*c.BYTES;if(f!==void 0&&(Ft(f,"hash.outputLen"),f!==a))throw new Error(`hash.outputLen must be ${a}, got ${f}`);let d=k(r,"randomBytes")??$e,p=k(r,"toMontgomery"),l=k(
r,"toMontgomerySecret"),w=k(r,"adjustScalarBytes"),T=w===void 0?m=>m:w,y=k(r,"domain"),A=y===void 0?(m,O,_)=>{if(nt(_,"phflag"),O.length||_)throw new Error("Contexts/pre-hash are not supported");return m}:
y;function R(m){return u.create(_t(m))}function x(m){let O=S.secretKey;Z(m,S.secretKey,"secretKey");let _=Z(o(m),2*O,"hashedSecretKey"),v=T(_.slice(0,O)),K=_.slice(O,2*O),W=R(v);return{head:v,prefix:K,
scalar:W}}function h(m){let{head:O,prefix:_,scalar:v}=x(m),K=i.multiply(v),W=K.toBytes();return{head:O,prefix:_,scalar:v,point:K,pointBytes:W}}function g(m){return h(m).pointBytes}function b(m=Uint8Array.
of(),...O){let _=Ue(...O);return R(o(A(_,Z(m,void 0,"context"),!!s)))}function M(m,O,_={}){ut(_,{},{},"options"),m=yt(Z(m,void 0,"message"));let v=k(_,"context");v!==void 0&&(v=yt(Z(v,void 0,"context"))),
s&&(m=s(m));let{prefix:K,scalar:W,pointBytes:rt}=h(O),it=b(v,K,m),ct=i.multiply(it).toBytes(),Ot=b(v,ct,rt,m),jt=u.create(it+Ot*W);if(!u.isValid(jt))throw new Error("sign failed: invalid s");let At=Ue(
ct,u.toBytes(jt));return Z(At,S.signature,"result")}let L={zip215:k(r,"zip215")};function D(m,O,_,v=L){ut(v);let K=k(v,"context"),W=k(v,"zip215"),rt=W===void 0?!!L.zip215:W,it=S.signature;m=yt(Z(m,it,
"signature")),O=Z(O,void 0,"message"),_=yt(Z(_,S.publicKey,"publicKey")),rt!==void 0&&nt(rt,"zip215"),A(Uint8Array.of(),K===void 0?Uint8Array.of():Z(K,void 0,"context"),!!s),s&&(O=s(O));let ct=it/2,Ot=m.
subarray(0,ct),jt=_t(m.subarray(ct,it)),At,an,un;try{At=e.fromBytes(_,rt),an=e.fromBytes(Ot,rt),un=i.multiplyUnsafe(jt)}catch{return!1}if(!rt&&At.isSmallOrder())return!1;let Sr=b(K,Ot,_,O);return an.add(
At.multiplyUnsafe(Sr)).subtract(un).clearCofactor().is0()}let F=c.BYTES,S={secretKey:F,publicKey:F,signature:2*F,seed:F};function j(m){return m=m===void 0?d(S.seed):m,Z(m,S.seed,"seed")}function H(m){
return qt(m)&&m.length===S.secretKey}function P(m,O){O!==void 0&&nt(O,"zip215");try{return!!e.fromBytes(m,O===void 0?L.zip215:O)}catch{return!1}}let z={getExtendedPublicKey:h,randomSecretKey:j,isValidSecretKey:H,
isValidPublicKey:P,toMontgomery(m){if(p===void 0)throw new Error("Montgomery conversion is not supported for this curve");return p(e.fromBytes(m))},toMontgomerySecret(m){if(l===void 0)throw new Error(
"Montgomery conversion is not supported for this curve");return l(m)}};return Object.freeze(S),Object.freeze(z),Object.freeze({keygen:Wn(j,g),getPublicKey:g,sign:M,verify:D,utils:z,Point:e,lengths:S})}var Ge=BigInt(1),er=BigInt(2);var wo=BigInt(5),xo=BigInt(8),We=BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed"),bo={p:We,n:BigInt("0x1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed"),h:xo,
a:BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffec"),d:BigInt("0x52036cee2b6ffe738cc740797779e89800700a4d4141d8ab75eb4dca135978a3"),Gx:BigInt("0x216936d3cd6e53fec0a4e231fdd6d\
c5c692cc7609525a7b2c9562d608f25d51a"),Gy:BigInt("0x6666666666666666666666666666666666666666666666666666666666666658")};function Eo(e){let t=BigInt(10),n=BigInt(20),o=BigInt(40),r=BigInt(80),s=We,c=e*e%
s*e%s,u=st(c,er,s)*c%s,f=st(u,Ge,s)*e%s,a=st(f,wo,s)*f%s,d=st(a,t,s)*a%s,p=st(d,n,s)*d%s,l=st(p,o,s)*p%s,w=st(l,r,s)*l%s,T=st(w,r,s)*l%s,y=st(T,t,s)*a%s;return{pow_p_5_8:st(y,er,s)*e%s,b2:c}}function or(e){
return e[0]&=248,e[31]&=127,e[31]|=64,e}var nr=BigInt("19681161376707505956807079304988542015446066515923890162744021073123829784752");function Oo(e,t){let n=We,o=$(t*t*t,n),r=$(o*o*t,n),s=Eo(e*r).pow_p_5_8,
i=$(e*o*s,n),c=$(t*i*i,n),u=i,f=$(i*nr,n),a=c===e,d=c===$(-e,n),p=c===$(-e*nr,n);return a&&(i=u),(d||p)&&(i=f),Vn(i,n)&&(i=$(-i,n)),{isValid:a||d,value:i}}var Je=Qn(bo,{uvRatio:Oo}),rr=Je.Fp;function Bo(e){
let{y:t}=e;return rr.toBytes(rr.div(Ge+t,Ge-t))}function To(e){let t=Je.Fp.BYTES;return ft(e,t),or(Le(e.subarray(0,t))).slice(0,t)}function _o(e){return tr(Je,Le,Object.assign({adjustScalarBytes:or,toMontgomery:Bo,toMontgomerySecret:To,zip215:!0},e))}var Qe=_o({});var Ro=1,vo={configuration:1,amendment:2,certificate:3,session:5,transaction:6,endorsement:7,entry:9,header:10,call:11,outcome:13,seal:14,certificateId:17},sr="00".repeat(32);function tn(e,t,n){let o=ne.
create().update(mn("orderless"));return o.update(Uint8Array.of(Ro,vo[e])).update(X(t)),J(o.update(n).digest())}function et(e,t,n,o){return tn(e,t,Xt(n,o))}function vt(e,t,n){return Qe.verify(X(n),X(t),X(e),{zip215:!0})}function le(e){try{return!Qe.Point.fromBytes(X(e),!0).isSmallOrder()}catch{return!1}}var Ao=/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|-?\d[\d.eE+-]*|[{}]/g,ir=()=>J(zt(16));function en(e){return cr(e,"refuse")}function cr(e,t){let[n,o]=[e.replace(/^\uFEFF/,""),ir()],r=[],s=(i,c,u)=>{if(i==="\
{"&&r.push(new Set),i==="}"&&r.pop(),c&&u&&t==="refuse"){let f=JSON.parse(c);if(r.at(-1)?.has(f))throw new Error(`the key ${c.slice(0,60)} comes twice`);r.at(-1)?.add(f)}return/^-?\d{16,40}$/.test(i)&&
!Number.isSafeInteger(Number(i))?`"${o}${i}"`:i};try{let i=JSON.parse(n),c=n.replace(Ao,s);return c===n?i:JSON.parse(c,(u,f)=>typeof f=="string"&&f.startsWith(o)?BigInt(f.slice(o.length)):f)}catch(i){
throw new U(`it is not JSON: ${i instanceof Error?i.message:i}`)}}function nn(e,t){let n=ir();return(JSON.stringify(e,(r,s)=>typeof s=="bigint"?`${n}${s}`:s,t)??"null").replace(new RegExp(`"${n}(-?\\d+\
)"`,"g"),"$1")}function So(e){return e===""?null:cr(e,"take the last")}function rn(e){try{return So(e)}catch{return e}}function pe(e,t){let n=en(e);if(wt(n)&&typeof n.format=="number"&&n.format!==t)throw new U(
`it is of format ${n.format}, and this release reads format ${t}`);return n}var fr=1,ar=E({format:Bt,genesis:Wt,amendments:C(Jt)}),G=class extends Error{name="NetworkError"},he=class e{id;current;amendments;#t;constructor(t,n,o,r){this.id=t,this.current=o,this.amendments=r,this.#t=
[...n,o]}static parse(t){try{let{genesis:n,amendments:o}=ar.parse(pe(t,fr));if(n.epoch!==0||n.era!==0)throw new G("it does not start at epoch 0");ur(n);let r=new e(et("configuration",sr,Wt,n),[],n,[]);
return o.reduce((s,i)=>s.amended(i),r)}catch(n){throw n instanceof U||n instanceof G?new G(`it is not a usable network file: ${n.message}`):n}}toString(){let t={format:fr,genesis:this.#t[0]??this.current,
amendments:[...this.amendments]};return`${nn(ar.print(t),2)}
`}config(t){return this.#t[t]}amended(t){let n=on(this.id,this.current,t);return new e(this.id,this.#t,n,[...this.amendments,t])}};function me(e,{epoch:t,amends:n,change:o}){return et("amendment",e,ht(
N,I,ve),[t,n,o])}function on(e,t,n){let o=d=>new G(`the amendment of epoch ${t.epoch} does not apply: ${d}`),{change:r,approvals:s}=n;if(n.epoch!==t.epoch||n.amends!==et("configuration",e,Wt,t))throw o(
"it amends another configuration");let i=me(e,n),c=new Set;for(let{org:d,signature:p}of s){let l=t.members.find(w=>w.id===d);if(!l||c.has(l.name)||!vt(l.admin_key,i,p))throw o(`the approval of organis\
ation ${d} is repeated or not signed by its administrator`);c.add(l.name)}let u=r.kind==="restore"&&c.has(r.value.name);if(r.kind==="restore"?!u:c.size<Ct(t).most)throw o("it lacks approvals");let f=structuredClone(
t);Io(r,f);let a=({members:d})=>d.map(p=>[p.id,p.key,p.incarnation]).join();return f.epoch+=1,f.era+=+(a(f)!==a(t)),ur(f),f}function Dt(e,t){let n=e.find(o=>o.name===t);if(!n)throw new G(`an amendment\
 names ${JSON.stringify(t)}, which does not exist`);return n}function Io({kind:e,value:t},n){let{members:o,retired:r,ledgers:s}=n;switch(e){case"add-org":o.push({id:o.length+r.length+1,...t,incarnation:0});
break;case"remove-org":o.splice(o.indexOf(Dt(o,t.name)),1),r.push(t.name);break;case"update-org":{let i=Dt(o,t.name);for(let c of["address","key","admin_key","issuer_key"])i[c]=t[c]??i[c];break}case"r\
estore":Dt(o,t.name).incarnation+=1;break;case"set-policy":{let{ledger:i,...c}=t;Object.assign(Dt(s,i),c);break}case"create-ledger":s.push({...t,contract_version:1});break;case"upgrade":{let i=Dt(s,t.
ledger);i.contract=t.contract,i.contract_version+=1}}}function ur(e){let{members:t,retired:n,ledgers:o}=e,r=c=>new Set(c).size===c.length,s=t.flatMap(c=>[...new Set([c.key,c.admin_key,c.issuer_key])]),
i=[...n,...t.map(c=>c.name)];if(t.length===0||!r(t.map(c=>c.id))||!r(i))throw new G("its organisations are missing or repeated");if(!r(s)||!s.every(le))throw new G("a key is not sound, or is shared");
if(!t.every(({address:c})=>/^[\w.:[\]-]+:\d+$/.test(c)))throw new G("an address is not host:port");if(!r(o.map(c=>c.name)))throw new G("a ledger is repeated");for(let{name:c,quorum:u,allow_weak_quorum:f}of o){
let a=f?1:Ct(e).faults+1;if(u<a||u>t.length)throw new G(`the quorum of ${JSON.stringify(c)} is not from ${a} to ${t.length}`)}}var No=E({code:B,message:B}),Co=e=>tt({Ok:e,Err:No}),lr={client:B,key:I,issued:Q,expires:Q},Ht=E({...lr,signature:pt}),pr=(e,t)=>et("certificateId",e,Ht,t),ko=e=>e.slice(e.lastIndexOf("@")+1);function hr(e,t,n){
let o=t.members.find(s=>s.name===ko(n.client)),r=et("certificate",e,E(lr),n);return!!o&&vt(o.issuer_key,r,n.signature)&&le(n.key)}var ge=E({epoch:N,ledger:B,contract_version:N,function:B,arguments:B,certificate:I,
clock:Q}),dr=tt({Up:Q,Down:Q}),qo=tt({Assign:E({value:at,supersedes:C(I)}),Remove:E({supersedes:C(I)}),Count:dr,Sum:dr,Max:at,Vote:at,Score:Q}),mr=E({name:B,data:B}),Fo=E({scope:B,operations:C(E({path:C(
at),action:qo})),events:C(mr),output:B}),gr=ht(ge,Fo),yr=(e,t)=>It(Xt(ge,e),t),wr=(e,t)=>tn("transaction",e,t);var Mo=E({certificates:C(Ht),batches:C(E({org:lt,size:lt,signature:pt,proof:C(I)})),transactions:C(E({body:at,signature:pt,endorsements:C(ht(N,lt))}))}),ye=E({ledger:B,function:B,arguments:B,certificate:Ht,
clock:Q,attachments:Mo,module:at}),xr=(e,t)=>et("call",e,ye,t),Ws=E({body:ye,signature:pt}),we=E({result:Co(B),events:C(mr),time:Q,version:Q,sealing:C(B),final_set:xt(E({ledger:B,scope:B,size:N,root:I}))});
function br(e){let{result:t}=e;return t.kind==="Ok"?e:{...e,result:{kind:"Err",value:{...t.value,message:""}}}}var Er=(e,t)=>et("outcome",e,we,br(t)),Or=(e,t,n)=>et("seal",e,ht(B,B),[t,n]),Br=E({id:I,
index:N,path:C(I)}),Lo=tt({malformed:null,wrong_ledger:null,bad_certificate:null,bad_signature:null,bad_endorsement:null,under_endorsed:null}),Tr=E({id:I,verdict:tt({accepted:null,late:null,rejected:Lo,
executed:I})}),sn=(e,t)=>et("entry",e,Tr,t),cn=E({org:lt,incarnation:N,epoch:N,ledger:B,height:Q,previous:I,entries:N,root:I}),Uo=E({header:cn,signature:pt}),_r=E({signed:Uo,entry:Tr,index:N,path:C(I)});var Rr=e=>e%2===0?e+1:e-1;function $o(e,t,n){let o=t.every(([f],a)=>f<(t[a+1]?.[0]??e));if(t.length===0||!o)return;let r=[],s=new Map(t),i=0;for(let f=e;f>1;f=Math.ceil(f/2)){let a=new Map;for(let[d,p]of[
...s]){let[l,w]=[Math.floor(d/2),Rr(d)];if(a.has(l))continue;if(w===f){a.set(l,p);continue}let T=s.get(w)??n[i++];if(T===void 0)return;s.set(w,T),a.set(l,J(ne(X(`01${d<w?p+T:T+p}`))))}r.push(s),s=a}let c=s.
get(0);return c===void 0||i!==n.length?void 0:{root:c,path:f=>r.flatMap((a,d)=>a.get(Rr(Math.floor(f/2**d)))??[])}}function fn(e,t,n,o){return $o(e,[[t,n]],o)?.root}var Do=1,Ho=tt({committed:E({proposal:ge,write_set:at,certificate:Ht}),executed:E({call:ye,outcome:we}),sealed:E({outcome:we,counted:C(Br)})}),jo=E({format:Bt,network:I,claim:Ho,receipts:C(_r),amendments:C(
Jt)}),Y=class extends Error{name="ProofError"};function Ar(e,t){try{let n=jo.parse(pe(t,Do));if(n.network!==e.id)throw new Y(`it belongs to network ${n.network}, not to this one`);let o=Vo(e,n.amendments),{shown:r,verdict:s,quorum:i}=Po(o,n.claim);
return{...r,signers:Ko(o,n.receipts,{id:r.id,verdict:s},i)}}catch(n){throw n instanceof G?new Y(n.message):n instanceof U?new Y(`it is not a receipt file or a result certificate: ${n.message}`):n}}function Vo(e,t){
let n=e;for(let[o,r]of t.entries()){let[s,i]=[e.amendments[o],e.config(o)];if(!s||!i)n=n.amended(r);else if(me(e.id,s)===me(e.id,r))on(e.id,i,r);else throw new Y(`its amendment of epoch ${o} is not th\
e one in the network file`)}return n}function Po(e,{kind:t,value:n}){if(t==="committed"){let{proposal:l,certificate:w}=n,T=yr(l,n.write_set),{scope:y,output:A}=gn(gr,T)[1],R=e.config(l.epoch),x=R?.ledgers.
find(b=>b.name===l.ledger)?.quorum;if(!R||!x)throw new Y("its epoch or its ledger is not in the network file");if(pr(e.id,w)!==l.certificate||!hr(e.id,R,w))throw new Y("its certificate is not the one \
that signed the call");let h=wr(e.id,T);return{shown:{kind:t,id:h,...vr(l,w),scope:y,counted:[],result:rn(A)},verdict:{kind:"accepted"},quorum:x}}let{result:o,final_set:r}=n.outcome;if(o.kind==="Err"&&
o.value.message!=="")throw new Y("its refusal has words that nobody signed");let s={kind:"executed",value:Er(e.id,n.outcome)},i=o.kind==="Ok"?{result:rn(o.value)}:{refusal:o.value};if(t==="executed"){
let{call:l}=n;return{shown:{kind:t,id:xr(e.id,l),...vr(l,l.certificate),counted:[],...i},verdict:s}}if(!r)throw new Y("its outcome is not a seal's");let{ledger:c,scope:u,size:f,root:a}=r,d=n.counted.find(
({id:l,index:w,path:T})=>fn(f,w,l,T)!==a);if(d)throw new Y(`it does not show that transaction ${d.id} was counted`);let p=n.counted.map(({id:l})=>l);return{shown:{kind:t,id:Or(e.id,c,u),ledger:c,scope:u,
size:f,counted:p,...i},verdict:s}}function vr(e,{client:t}){return{ledger:e.ledger,client:t,function:e.function,arguments:Zo(e.arguments)}}function Zo(e){try{return e===""?null:en(e)}catch{return e}}function Yo(e,{
header:t,signature:n}){let o=e.config(t.epoch)?.members.find(({id:s})=>s===t.org),r=et("header",e.id,cn,t);return o?.incarnation===t.incarnation&&vt(o.key,r,n)?o:void 0}function zo(e,t){let n=t.flatMap(
o=>e.config(o.signed.header.epoch)??[]);return Math.max(1,...n.map(o=>Ct(o).oneHonest))}function Ko(e,t,n,o){let r=sn(e.id,n),s=[];for(let c of t){let{header:u}=c.signed,f=Yo(e,c.signed);if(!f)throw new Y(
`a receipt is not signed by organisation ${u.org} for this network`);if(sn(e.id,c.entry)!==r||s.includes(f.name))throw new Y("a receipt is for something other than what the file claims, or is repeated");
if(fn(u.entries,c.index,r,c.path)!==u.root)throw new Y(`a receipt does not lead to the root that ${f.name} signed`);s.push(f.name)}let i=o??zo(e,t);if(s.length<i)throw new Y(`it has receipts of ${s.length}\
 organisations, and needs ${i}`);return s}export{he as Network,Ar as verifyProof};
