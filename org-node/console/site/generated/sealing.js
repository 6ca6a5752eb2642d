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
function Kt(e){return e instanceof Uint8Array||ArrayBuffer.isView(e)&&e.constructor.name==="Uint8Array"&&"BYTES_PER_ELEMENT"in e&&e.BYTES_PER_ELEMENT===1}var Ct=e=>e?`"${e}" `:"";function G(e,t=""){if(typeof e!="number")throw new TypeError(Ct(t)+"expected number, got "+typeof e);if(!Number.isSafeInteger(e)||e<0)throw new RangeError(Ct(t)+"expected integer >= 0, got "+e);return e}
function zt(e,t="outputLen"){if(G(e,t),e>=2**29)throw new RangeError(Ct(t)+"expected fewer than 2^29 bytes");return e}function an(e,t=""){if(typeof e!="boolean")throw new TypeError(Ct(t)+"expected boo\
lean, got type="+typeof e);return e}function Y(e,t,n=""){if(Kt(e)&&(t===void 0||e.length===t))return e;t!==void 0&&G(t,"length");let o=Kt(e),r=t!==void 0?` of length ${t}`:"",i=o?`length=${e.length}`:
`type=${typeof e}`,s=Ct(n)+"expected Uint8Array"+r+", got "+i;throw o?new RangeError(s):new TypeError(s)}function Ft(e){if(typeof e!="function"||typeof e.create!="function")throw new TypeError("expected hash wrapped by utils.createHasher");if(Object.prototype.hasOwnProperty.call(e,"tupleMode")&&e.tupleMode)
throw new TypeError("expected a byte-stream hash");if(G(e.outputLen),G(e.blockLen),e.outputLen<1||e.blockLen<1)throw new Error("hash blockLen / outputLen must be >= 1")}function wt(e,t=!0){if(t!==!0&&t!==!1)throw new TypeError('"checkFinished" expected boolean, got type='+typeof t);if(e.destroyed)throw new Error("hash was destroyed");if(t&&e.finished)throw new Error(
"digest() was already called")}function Xt(e,t){Y(e,void 0,"output");let n=t.outputLen;if(!(e.length>=n))throw new RangeError('"output" expected length >= '+n)}function J(...e){for(let t=0;t<e.length;t++)e[t].fill(0)}function we(e){return new DataView(e.buffer,e.byteOffset,e.byteLength)}var fn=typeof Uint8Array.from([]).toHex=="function"&&typeof Uint8Array.fromHex=="function",Cr=Array.from({length:256},(e,t)=>t.toString(16).padStart(2,"0"));function K(e){if(Y(e),fn)return e.toHex();let t=[],
n="";for(let o of e)t.push(Cr[o]),t.length===4096&&(n+=t.join(""),t.length=0);return n+t.join("")}function cn(e){return e>=48&&e<=57?e-48:e>=65&&e<=70?e-55:e>=97&&e<=102?e-87:void 0}function z(e){if(typeof e!=
"string")throw new TypeError("hex string expected, got "+typeof e);if(fn)try{return Uint8Array.fromHex(e)}catch(r){throw r instanceof SyntaxError?new RangeError(r.message):r}let t=e.length,n=t/2;if(t%
2)throw new RangeError("hex string expected, got unpadded hex of length "+t);let o=new Uint8Array(n);for(let r=0,i=0;r<n;r++,i+=2){let s=cn(e.charCodeAt(i)),c=cn(e.charCodeAt(i+1));if(s===void 0||c===
void 0){let u=e[i]+e[i+1];throw new RangeError('hex string expected, got non-hex character "'+u+'" at index '+i)}o[r]=s*16+c}return o}function dt(e){if(typeof e!="string")throw new TypeError("string expected");let t=new TextEncoder().encode(e);try{return new Uint8Array(t)}finally{J(t)}}function at(...e){let t=0;for(let o=0;o<e.length;o++){let r=e[o];Y(r),t+=r.length}let n=new Uint8Array(t);for(let o=0,r=0;o<e.length;o++){let i=e[o];n.set(i,r),r+=i.length}return n}function un(e,t){try{return zt(e.outputLen),e.update(t).digest()}catch(n){throw e.destroy(),n}}function dn(e){let t;try{return t=new Uint8Array(zt(e.outputLen)),e.digestInto(t),t}catch(n){throw t&&J(t),
e.destroy(),n}}function xe(e,t,n,o=!1){let r=Uint8Array.prototype,i=Object.getPrototypeOf,s=ArrayBuffer.isView,c=Object.prototype.hasOwnProperty,u=Object.getOwnPropertyDescriptor(i(r),Symbol.toStringTag).
get;return Object.freeze(Object.assign((f,d)=>o&&d!==void 0||!s(f)||i(f)!==r||u.call(f)!=="Uint8Array"||c.call(f,"length")||c.call(f,"buffer")||c.call(f,"byteOffset")||c.call(f,"byteLength")||f.length>
t?e(f,d):n(f,f.length),e))}function Fr(e,t,n){let o=t(void 0);return e.outputLen=o.outputLen,e.blockLen=o.blockLen,e.canXOF=o.canXOF,e.create=r=>t(r),n&&Object.assign(e,n),Object.freeze(e)}function be(e,t){
return Fr((o,r)=>{let i=e(r);try{return i.update(o).digest()}catch(s){throw i.destroy(),s}},e,t)}function Tt(e=32){G(e,"bytesLength");let t=typeof globalThis=="object"?globalThis.crypto:null;if(typeof t?.getRandomValues!="function")throw new Error("crypto.getRandomValues must be defined");if(e>65536)
throw new RangeError(`"bytesLength" expected <= 65536, got ${e}`);return t.getRandomValues(new Uint8Array(e))}var Ee=e=>({oid:Uint8Array.from([6,9,96,134,72,1,101,3,4,2,e])});var ft=class extends Error{name="OrderlessError";code;id;constructor(t,n,o){super(n),this.code=t,this.id=o}};function Jt(e,t,n=()=>{}){if(!Array.isArray(e))throw new TypeError(`"${t}" expected array, got type=${typeof e}`);for(let o=0;o<e.length;o++)n(e[o],`${t}[${o}]`);return e}var j=(e,t,n)=>Y(e,t,n),_t=G;function lt(e,t="object"){if(e===null||typeof e!="object"||Array.isArray(e)||ArrayBuffer.isView(e)||Object.prototype.toString.call(e)!=="[object Object]")throw new TypeError(t==="object"?"expected val\
id options object":`"${t}" expected object, got type=${typeof e}`);return e}var ln=(e,t)=>Object.prototype.hasOwnProperty.call(e,t);function v(e,t){let n=e;if(ln(n,t))return e[t];if(t in n){for(let o=Object.
getPrototypeOf(n);o!==null;o=Object.getPrototypeOf(o))if(ln(o,t)){if(o===Object.prototype)return;throw new TypeError(`param "${String(t)}" is invalid: expected own property`)}}}function xt(e,t){if(typeof e!=
"function")throw new TypeError(`"${t}" is invalid: expected function, got ${typeof e}`);return e}var hn=K,Oe=(...e)=>at(...e),mn=e=>z(e),Lt=Kt,Be=e=>Tt(e),Gt=BigInt(0),pn=BigInt(1),Lr=e=>e?`"${e}" `:"";
function Q(e,t=""){if(typeof e!="boolean")throw new TypeError(Lr(t)+"expected boolean, got type="+typeof e);return e}function Ur(e){if(typeof e=="bigint"){if(!pt(e))throw new RangeError("positive bigi\
nt expected, got "+e)}else _t(e);return e}function Ut(e,t=""){if(typeof e!="number"){let n=t&&`"${t}" `;throw new TypeError(n+"expected number, got type="+typeof e)}if(!Number.isSafeInteger(e)){let n=t&&
`"${t}" `;throw new RangeError(n+"expected safe integer, got "+e)}}function gn(e){if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);return e===""?Gt:BigInt("0x"+e)}function At(e){return gn(K(e))}function ut(e){return gn(K(ht(Y(e)).reverse()))}
function bt(e,t){if(G(t),t===0)throw new Error("zero output length is invalid");e=Ur(e);let n=t*2,o=e.toString(16);if(o.length>n)throw new RangeError("number is too large");return z(o.padStart(n,"0"))}
function Rt(e,t){return bt(e,t).reverse()}function ht(e){return Uint8Array.from(j(e))}function pt(e){return typeof e=="bigint"&&Gt<=e}function Te(e,t,n){return pt(e)&&pt(t)&&pt(n)&&t<=e&&e<n}function _e(e,t,n,o){if(!Te(t,n,o))throw new RangeError("expected valid "+e+": "+n+" <= n < "+o+
", got "+t)}function Ae(e){if(e<Gt)throw new Error("expected non-negative bigint, got "+e);return e===Gt?0:e.toString(2).length}var yn=e=>(_t(e,"n"),(pn<<BigInt(e))-pn);function ct(e,t={},n={},o="object"){lt(e,o),lt(t,"fields"),lt(n,"optFields");function r(s,c,u){let a=o==="object"?`param "${String(s)}"`:`"${o}.${String(s)}"`,f;if(!u&&c==="function")f=e[s];else try{f=
v(e,s)}catch{throw new TypeError(`${a} is invalid: expected own property`)}if(u&&f===void 0)return;let d=typeof f;if(d!==c||f===null)throw new TypeError(`${a} is invalid: expected ${c}, got ${d}`)}let i=(s,c)=>Object.
entries(s).forEach(([u,a])=>r(u,a,c));i(t,!1),i(n,!0)}var D=BigInt(0),I=BigInt(1),Et=BigInt(2),bn=BigInt(3),Re=BigInt(4),En=BigInt(5),Mr=BigInt(7),On=BigInt(8),qr=BigInt(9),$r=BigInt(15),Bn=BigInt(16),Hr=BigInt("0x10000000000000000");function U(e,t){if(t<=
D)throw new Error("mod: expected positive modulus, got "+t);let n=e%t;return n>=D?n:t+n}function Dr(e,t,n){if(n<=I)throw new Error("pow: expected modulus > 1, got "+n);if(typeof t!="bigint")throw new TypeError(
"invalid exponent: expected bigint, got "+typeof t);if(t<D)throw new Error("invalid exponent, negatives unsupported");if(t===D)return I;if(t===I)return e;let o=e%n;if(o<D&&(o+=n),t<Hr){let c=I;for(;t>
D;)t&I&&(c=c*o%n),o=o*o%n,t>>=I;return c}let r=[];for(;t>D;)r.push(Number(t&$r)),t>>=Re;let i=new Array(16);i[0]=I,i[1]=o;for(let c=2;c<16;c++)i[c]=i[c-1]*o%n;let s=i[r[r.length-1]];for(let c=r.length-
2;c>=0;c--){s=s*s%n,s=s*s%n,s=s*s%n,s=s*s%n;let u=r[c];u!==0&&(s=s*i[u]%n)}return s}function rt(e,t,n){if(n<=I)throw new Error("pow2: expected modulus > 1, got "+n);if(t<D)throw new Error("pow2: expec\
ted non-negative exponent, got "+t);let o=e;for(;t-- >D;)o*=o,o%=n;return o}function wn(e,t){if(e===D)throw new Error("invert: expected non-zero number");if(t<=I)throw new Error("invert: expected modu\
lus > 1, got "+t);let n=U(e,t),o=t,r=D,i=I;for(;n!==D;){let c=o/n,u=o-n*c,a=r-i*c;o=n,n=u,r=i,i=a}if(o!==I)throw new Error("invert: does not exist");return U(r,t)}function Se(e,t,n){let o=e;if(!o.eql(o.sqr(t),n))throw new Error("Cannot find square root")}function ve(e,t){if((e&I)===D)throw new Error(t+": expected odd modulus, got "+e)}function Tn(e,t){let n=e,o=(n.
ORDER+I)/Re,r=n.pow(t,o);return Se(n,r,t),r}function Pr(e,t){let n=e,o=(n.ORDER-En)/On,r=n.mul(t,Et),i=n.pow(r,o),s=n.mul(t,i),c=n.mul(n.mul(s,Et),i),u=n.mul(s,n.sub(c,n.ONE));return Se(n,u,t),u}function jr(e){
let t=te(e),n=_n(e),o=n(t,t.neg(t.ONE)),r=n(t,o),i=n(t,t.neg(o)),s=(e+Mr)/Bn;return((c,u)=>{let a=c,f=a.pow(u,s),d=a.mul(f,o),l=a.mul(f,r),p=a.mul(f,i),E=a.eql(a.sqr(d),u),T=a.eql(a.sqr(l),u);f=a.cmov(
f,d,E),d=a.cmov(p,l,T);let y=a.eql(a.sqr(d),u),A=a.cmov(f,d,y);return Se(a,A,u),A})}function _n(e){if(e<bn)throw new Error("sqrt is not defined for small field");ve(e,"tonelliShanks");let t=e-I,n=0;for(;t%
Et===D;)t/=Et,n++;let o=Et,r=te(e);for(;Mt(r,o)===1;)if(o++>1e3)throw new Error("Cannot find square root: probably non-prime P");if(n===1)return Tn;let i=r.pow(o,t),s=(t+I)/Et;return function(u,a){let f=u;
if(f.is0(a))return a;if(Mt(f,a)!==1)throw new Error("Cannot find square root");let d=n,l=f.mul(f.ONE,i),p=f.pow(a,t),E=f.pow(a,s);for(;!f.eql(p,f.ONE);){if(f.is0(p))throw new Error("Cannot find square\
 root: probably non-prime P");let T=1,y=f.sqr(p);for(;!f.eql(y,f.ONE);)if(T++,y=f.sqr(y),T===d)throw new Error("Cannot find square root");let A=I<<BigInt(d-T-1),R=f.pow(l,A);d=T,l=f.sqr(R),p=f.mul(p,l),
E=f.mul(E,R)}return E}}function Vr(e){return ve(e,"Fp.sqrt"),e%Re===bn?Tn:e%On===En?Pr:e%Bn===qr?jr(e):_n(e)}var An=(e,t)=>(U(e,t)&I)===I,Zr=["create","isValid","is0","neg","inv","sqrt","sqr","eql","a\
dd","sub","mul","pow","div","addN","subN","mulN","sqrN"];function St(e){if(lt(e,"field"),typeof e.ORDER!="bigint")throw new TypeError('param "ORDER" is invalid: expected bigint, got '+typeof e.ORDER);
Ut(e.BYTES,"BYTES"),Ut(e.BITS,"BITS");for(let t of Zr)xt(e[t],"field."+t);if(e.BYTES<1||e.BITS<1)throw new Error("invalid field: expected BYTES/BITS > 0");if(e.ORDER<=I)throw new Error("invalid field:\
 expected ORDER > 1, got "+e.ORDER);return e}function Qt(e,t,n=!1){St(e),Jt(t,"nums"),Q(n,"passZero");let o=e,r=new Array(t.length).fill(n?o.ZERO:void 0),i=t.reduce((c,u,a)=>o.is0(u)?c:(r[a]=c,o.mul(c,u)),o.ONE),s=o.inv(i);return t.reduceRight((c,u,a)=>o.
is0(u)?c:(r[a]=o.mul(c,r[a]),o.mul(c,u)),s),r}function Mt(e,t){St(e);let n=e;ve(n.ORDER,"FpLegendre");let o=(n.ORDER-I)/Et,r=n.pow(t,o),i=n.eql(r,n.ONE),s=n.eql(r,n.ZERO),c=n.eql(r,n.neg(n.ONE));if(!i&&!s&&!c)throw new Error("invalid Legendre sym\
bol result");return i?1:s?0:-1}function Yr(e,t){if(t!==void 0&&_t(t),e<=D)throw new Error("invalid n length: expected positive n, got "+e);if(t!==void 0&&t<1)throw new Error("invalid n length: expected positive bit length, got "+t);
let n=Ae(e);if(t!==void 0&&t<n)throw new Error(`invalid n length: expected nBitLength (${t}) >= bitLen(n) (${n})`);let o=t!==void 0?t:n,r=Math.ceil(o/8);return{nBitLength:o,nByteLength:r}}var xn=new WeakMap,
Wt=class{ORDER;BITS;BYTES;isLE;ZERO=D;ONE=I;_lengths;_mod;constructor(t,n={}){if(t<=I)throw new Error("invalid field: expected ORDER > 1, got "+t);let o;this.isLE=!1,ct(n,{},{BITS:"number",sqrt:"funct\
ion",isLE:"boolean",allowedLengths:"object",modFromBytes:"boolean"});let r=v(n,"BITS"),i=v(n,"sqrt"),s=v(n,"isLE"),c=v(n,"allowedLengths"),u=v(n,"modFromBytes");typeof r=="number"&&(o=r),typeof i=="fu\
nction"&&Object.defineProperty(this,"sqrt",{value:i,enumerable:!0}),typeof s=="boolean"&&(this.isLE=s),c&&(this._lengths=Object.freeze(c.slice())),typeof u=="boolean"&&(this._mod=u);let{nBitLength:a,nByteLength:f}=Yr(
t,o);if(f>2048)throw new Error("invalid field: expected ORDER of <= 2048 bytes");this.ORDER=t,this.BITS=a,this.BYTES=f,Object.freeze(this)}create(t){return U(t,this.ORDER)}isValid(t){if(typeof t!="big\
int")throw new TypeError("invalid field element: expected bigint, got "+typeof t);return D<=t&&t<this.ORDER}is0(t){return t===D}isValidNot0(t){return!this.is0(t)&&this.isValid(t)}isOdd(t){return(t&I)===
I}neg(t){return U(-t,this.ORDER)}eql(t,n){return t===n}sqr(t){return U(t*t,this.ORDER)}add(t,n){return U(t+n,this.ORDER)}sub(t,n){return U(t-n,this.ORDER)}mul(t,n){return U(t*n,this.ORDER)}pow(t,n){return Dr(
t,n,this.ORDER)}div(t,n){return U(t*wn(n,this.ORDER),this.ORDER)}sqrN(t){return t*t}addN(t,n){return t+n}subN(t,n){return t-n}mulN(t,n){return t*n}inv(t){return wn(t,this.ORDER)}sqrt(t){let n=xn.get(this);
return n||xn.set(this,n=Vr(this.ORDER)),n(this,t)}toBytes(t){return this.isLE?Rt(t,this.BYTES):bt(t,this.BYTES)}fromBytes(t,n=!1){j(t),Q(n,"skipValidation");let{_lengths:o,BYTES:r,isLE:i,ORDER:s,_mod:c}=this;
if(o){if(t.length<1||!o.includes(t.length)||t.length>r)throw new Error("Field.fromBytes: expected "+o+" bytes, got "+t.length);let a=new Uint8Array(r);a.set(t,i?0:a.length-t.length),t=a}if(t.length!==
r)throw new Error("Field.fromBytes: expected "+r+" bytes, got "+t.length);let u=i?ut(t):At(t);if(c&&(u=U(u,s)),!n&&!this.isValid(u))throw new Error("invalid field element: outside of range 0..ORDER");
return u}invertBatch(t){return Qt(this,t,!0)}cmov(t,n,o){return Q(o,"condition"),o?n:t}};function te(e,t={}){return Object.freeze(Wt.prototype),new Wt(e,t)}var Ne=BigInt(0),qt=BigInt(1),Kr=BigInt(4),Ie=16,Rn=128,zr=5,Sn=2**31;function $t(e){let t=e;if(typeof t!="function")throw new TypeError('"Point" expected constructor, got type='+typeof e);xt(t.fromAffine,
"Point.fromAffine"),xt(t.fromBytes,"Point.fromBytes"),xt(t.fromHex,"Point.fromHex"),lt(t.BASE,"Point.BASE"),lt(t.ZERO,"Point.ZERO"),St(t.Fp),St(t.Fn)}function In(e,t){$t(e),kn(t,e);let n=Qt(e.Fp,t.map(
o=>o.Z));return t.map((o,r)=>e.fromAffine(o.toAffine(n[r])))}function Xr(e,t,n=1){if(_t(e,"windowSize"),e<n||e>t)throw new RangeError("invalid window size, expected ["+n+".."+t+"], got W="+e)}function Gr(e,t){
let n=e*(4*t+128);if(n>Sn)throw new RangeError("invalid window size: table would need ~"+Math.ceil(n/2**20)+" MiB, max "+Sn/2**20+" MiB")}function Jr(e,t){if(e!==void 0){xt(e,"randomBytes");try{let n=e(
t);if(!Lt(n)||n.length!==t)return}catch{return}return e}}function kn(e,t){Jt(e,"points"),e.forEach((n,o)=>{if(!(n instanceof t))throw new Error("invalid point at index "+o)})}function Wr(e,t,n){if(!Array.
isArray(e))throw new Error("array of scalars expected");e.forEach((o,r)=>{if(!(n===void 0?t.isValid(o):pt(o)&&o<n))throw new Error("invalid scalar at index "+r)})}var Nn=new WeakMap;function ke(e){return Nn.
get(e)||1}function Qr(e,t){let n=e.double(),o=[e];for(let r=1;r<t;r++)o.push(o[r-1].add(n));return o}function to(e,t){let n=2**t,o=n/2,r=BigInt(n-1),i=[];for(;e>Ne;){let s=0;e&qt&&(s=Number(e&r),s>=o&&
(s-=n),e-=BigInt(s)),i.push(s),e>>=qt}return i}function eo(e,t,n){let o=2**t,r=o/2,i=BigInt(o-1),s=BigInt(t),c=[];for(let u=0;u<n;u++){let a=Number(e&i);e>>=s,a>r&&(a-=o,e+=qt),c.push(a)}if(e!==Ne)throw new Error(
"invalid wnaf");return c}function no(e,t,n){let o=0;for(let i of n)o=Math.max(o,i.length);let r=e;for(let i=o-1;i>=0;i--){i!==o-1&&(r=r.double());for(let s=0;s<n.length;s++){let c=n[s][i];if(c){let u=t[s][Math.
abs(c)-1>>1];r=r.add(c<0?u.negate():u)}}}return r}var ee=class{Point;BASE;ZERO;randomBytes;wnafPrecomputes=new WeakMap;baseCanBeBlinded;bits;constructor(t,n){$t(t),this.randomBytes=Jr(n,Ie),this.Point=
t,this.BASE=t.BASE,this.ZERO=t.ZERO,this.bits=t.Fn.BITS}buildWnafTable(t,n,o){let r=Math.ceil(o/n)+1,i=2**(n-1),s=[],c=t;for(let u=0;u<r;u++){let a=c;for(let f=0;f<i;f++)s.push(a),a=a.add(c);c=s[s.length-
1].double()}return{W:n,bits:o,windows:r,comp:s}}wnafCachedCT(t,n){let{W:o,windows:r,comp:i}=t,s=2**(o-1),c=eo(n,o,r),u=this.ZERO,a=this.BASE;for(let f=0;f<r;f++){let d=c[f],l=f*s,p=Math.abs(d)-1,E=i[l];
for(let y=1;y<s;y++)E=y===p?i[l+y]:E;let T=E.negate();d===0?a=a.add(i[l]):u=u.add(d<0?T:E)}return{p:u,f:a}}getWnafPrecomputes(t,n,o,r){let i=this.wnafPrecomputes.get(n),s=i?.find(c=>c.W===t&&c.bits===
o);return s||(s=this.buildWnafTable(n,t,o),typeof r=="function"&&(s={...s,comp:r(s.comp)}),i||(i=[],this.wnafPrecomputes.set(n,i)),i.push(s)),s}assertPoint(t){if(!(t instanceof this.Point))throw new TypeError(
'"point" expected Point instance, got type='+typeof t)}validateMulInput(t,n){if(this.assertPoint(t),!Te(n,qt,this.Point.Fn.ORDER))throw new Error("invalid scalar")}runCT(t,n,o,r){let i=ke(t);return i===
1?this.fixedWindowCT(t,n,o):this.wnafCachedCT(this.getWnafPrecomputes(i,t,o,r),n)}mulCT(t,n,o){return this.validateMulInput(t,n),this.runCT(t,n,this.bits,o)}mulCTBlinded(t,n,o){if(this.validateMulInput(
t,n),this.randomBytes===void 0)throw new Error("randomBytes is required for scalar blinding");let r=this.Point.Fn.BITS+Rn,i=this.randomBytes(Ie);if(!Lt(i)||i.length!==Ie)throw new Error("randomBytes r\
eturned invalid byte array");i[0]=i[0]&63|128;let s=n+At(i)*this.Point.Fn.ORDER;return this.runCT(t,s,r,o)}fixedWindowCT(t,n,o){let r=zr,i=1<<r,s=yn(r),c=new Array(i);c[0]=this.ZERO;for(let f=1;f<i;f++)
c[f]=c[f-1].add(t);let u=Math.ceil(o/r),a=this.ZERO;for(let f=u-1;f>=0;f--){if(f!==u-1)for(let p=0;p<r;p++)a=a.double();let d=Number(n>>BigInt(f*r)&s),l=c[0];for(let p=1;p<i;p++)l=p===d?c[p]:l;a=a.add(
l)}return{p:a,f:a}}shouldBlind(t,n){return this.randomBytes===void 0?!1:n===qt?!0:t!==this.BASE?!1:(this.baseCanBeBlinded===void 0&&(this.baseCanBeBlinded=this.mulUnsafe(this.BASE,this.Point.Fn.ORDER).
is0()),this.baseCanBeBlinded)}mulSecret(t,n,o,r){return this.shouldBlind(t,o)?this.mulCTBlinded(t,n,r):this.mulCT(t,n,r)}mulUnsafe(t,n,o){if(this.assertPoint(t),!pt(n))throw new Error("invalid scalar");
let r=ke(t);if(r===1||n>=this.Point.Fn.ORDER)return ro(this.Point,[t],[n],!0);let i=this.getWnafPrecomputes(r,t,this.bits,o);return this.wnafCachedCT(i,n).p}setWindowSize(t,n){this.assertPoint(t),Xr(n,
this.bits);let o=Math.ceil((this.bits+Rn)/n)+1;Gr(o*2**(n-1),this.Point.Fp.BYTES),Nn.set(t,n),this.wnafPrecomputes.delete(t)}hasWindowSize(t){return ke(t)!==1}};function ro(e,t,n,o=!1){if($t(e),kn(t,e),
Q(o,"allowOversized"),Wr(n,e.Fn,o?e.Fn.ORDER**Kr:void 0),t.length!==n.length)throw new Error("arrays of points and scalars must have equal length");let r=t.map(s=>Qr(s,4)),i=n.map(s=>to(s,4));return no(
e.ZERO,r,i)}function vn(e,t,n){if(t){if(t.ORDER!==e)throw new Error("Field.ORDER must match order: Fp == p, Fn == n");return St(t),t}else return te(e,{isLE:n})}function Cn(e,t,n={},o){if(e!=="weierstrass"&&e!=="e\
dwards")throw new Error('expected curve type "weierstrass" or "edwards"');if(o===void 0&&(o=e==="edwards"),!t||typeof t!="object")throw new Error(`expected valid ${e} CURVE object`);ct(n);let r=e==="w\
eierstrass"?"b":"d",i={};for(let u of["p","n","h","Gx","Gy","a",r]){let a=v(t,u);a!==void 0&&(i[u]=a)}for(let u of["p","n","h"]){let a=i[u];if(!(pt(a)&&a!==Ne))throw new Error(`CURVE.${u} must be posi\
tive bigint`)}let s=vn(i.p,v(n,"Fp"),o),c=vn(i.n,v(n,"Fn"),o);for(let u of["Gx","Gy","a",r])if(!s.isValid(i[u]))throw new Error(`CURVE.${u} must be valid field element of CURVE.Fp`);return t=Object.freeze(
{...t,...i}),{CURVE:t,Fp:s,Fn:c}}function Fn(e,t){return function(o){let r=e(o);return{secretKey:r,publicKey:t(r)}}}var oo=e=>e/2**32|0,so=e=>e>>>0;function Ln(e,t,n,o){let r=oo(n),i=so(n);e.setUint32(t,o?i:r,o),e.setUint32(t+4,o?r:i,o)}var Ht=class{blockLen;outputLen;canXOF=!1;padOffset;isLE;buffer;view;finished=!1;length=0;pos=0;destroyed=!1;constructor(t,n,o,r){G(t,"blockLen"),G(n,"outputLen"),G(o,"padOffset"),an(r,"isLE"),this.blockLen=
t,this.outputLen=n,this.padOffset=o,this.isLE=r,this.buffer=new Uint8Array(t),this.view=we(this.buffer)}update(t){wt(this),Y(t);let{view:n,buffer:o,blockLen:r}=this,i=t.length,s=!1;for(let c=0;c<i;){let u=Math.
min(r-this.pos,i-c);if(u===r){if(i-c<2*r&&t.byteLength-c>=r){o.set(i===r?t:t.subarray(c,c+r)),this.process(n,0),o.fill(0),c+=r,s=!0;continue}let a=we(t);for(;r<=i-c;c+=r)this.process(a,c);s=!0;continue}
o.set(c===0&&u===i?t:t.subarray(c,c+u),this.pos),this.pos+=u,c+=u,this.pos===r&&(this.process(n,0),this.pos=0,s=!0)}return this.length+=t.length,s&&this.roundClean(),this}digestInto(t){wt(this),Xt(t,this),
this.finished=!0;let{buffer:n,view:o,blockLen:r,isLE:i}=this,{pos:s}=this;n[s++]=128,n.fill(0,s),this.padOffset>r-s&&(this.process(o,0),n.fill(0)),Ln(o,r-8,this.length*8,i),this.process(o,0),this.roundClean();
let c=this.outputLen,u=c/4,a=this.get();if(c%4||u>a.length)throw new Error("invalid outputLen");for(let f=0,d=0;f<u;f++,d+=4){let l=a[f];i?(t[d]=l,t[d+1]=l>>>8,t[d+2]=l>>>16,t[d+3]=l>>>24):(t[d]=l>>>24,
t[d+1]=l>>>16,t[d+2]=l>>>8,t[d+3]=l)}}digest(){let{buffer:t,outputLen:n}=this;this.digestInto(t);let o=t.slice(0,n);return this.destroy(),o}_cloneIntoMeta(t){let{buffer:n,length:o,finished:r,destroyed:i,
pos:s}=this;return t.destroyed=i,t.finished=r,t.length=o,t.pos=s,s&&t.buffer.set(n),t}clone(){return this._cloneInto()}};function Ce(e,t,n){let o=0;for(let r=2,i=0;i<e.length;r++){let s=2;for(;r%s;)s++;
if(s===r){let c=t(r)%1*4294967296|0;e[i++]=c,o=(o<<5)-o+c|0}}if(o!==n)throw new Error("invalid SHA2 constants");return e}var Fe=Ce(new Uint32Array(8),Math.sqrt,-1516613119);var Le=Uint32Array.from([1779033703,4089235720,3144134277,2227873595,1013904242,4271175723,2773480762,1595750129,1359893119,2917565137,2600822924,725511199,528734635,4215389547,1541459225,327033209]);var Un=Ce(new Int32Array(64),Math.cbrt,-366505483),ne=new Int32Array(new ArrayBuffer(64)),Ue=!1;function $n(e,t,n){e[t]=n>>>24,e[t+1]=n>>>16,e[t+2]=n>>>8,e[t+3]=n}var io=new Int32Array(8);function Hn(e,t){
let n=e[0],o=e[1],r=e[2],i=e[3],s=e[4],c=e[5],u=e[6],a=e[7],f=0,d=0;for(let l=0;l<64;l+=2){let p=l&15,E=t[p];if(l>=16){let A=t[p+1&15],R=t[p+14&15];E=(E+((A>>>7|A<<25)^(A>>>18|A<<14)^A>>>3)|0)+(t[p+9&
15]+((R>>>17|R<<15)^(R>>>19|R<<13)^R>>>10)|0)|0,t[p]=E}f=((a+Un[l]|0)+E|0)+(u^s&(c^u))|0,f=f+((s>>>6|s<<26)^(s>>>11|s<<21)^(s>>>25|s<<7))|0,d=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|
0,a=u,u=c,c=s,s=i+f|0,i=r,r=o,o=n,n=f+d|0;let T=l+1&15,y=t[T];if(l>=16){let A=t[T+1&15],R=t[T+14&15];y=(y+((A>>>7|A<<25)^(A>>>18|A<<14)^A>>>3)|0)+(t[T+9&15]+((R>>>17|R<<15)^(R>>>19|R<<13)^R>>>10)|0)|0,
t[T]=y}f=((a+Un[l+1]|0)+y|0)+(u^s&(c^u))|0,f=f+((s>>>6|s<<26)^(s>>>11|s<<21)^(s>>>25|s<<7))|0,d=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|0,a=u,u=c,c=s,s=i+f|0,i=r,r=o,o=n,n=f+d|0}e[0]=
n+e[0]|0,e[1]=o+e[1]|0,e[2]=r+e[2]|0,e[3]=i+e[3]|0,e[4]=s+e[4]|0,e[5]=c+e[5]|0,e[6]=u+e[6]|0,e[7]=a+e[7]|0}function co(e,t,n,o,r,i){i.set(n);for(let c=0;;c+=64){let u=Math.min(64,Math.max(0,t-c)),a=0;
for(;a+4<=u;a+=4){let p=c+a;r[a>>>2]=e[p]<<24|e[p+1]<<16|e[p+2]<<8|e[p+3]}for(let p=a>>>2;p<16;p++)r[p]=0;let f=0,d=24;for(;a<u;a++,d-=8)f|=e[c+a]<<d;t>=c&&u<64&&(r[a>>>2]=f|128<<d);let l=t-c<56;if(l&&
(r[15]=t*8),Hn(i,r),l)break}let s=new Uint8Array(o);for(let c=0;c<o;c+=4)$n(s,c,i[c>>>2]);return s}function ao(e,t,n,o){let r=!Ue,i=r?ne:new Int32Array(16),s=r?io:new Int32Array(8);r&&(Ue=!0);try{return co(
e,t,n,o,i,s)}finally{for(let c=0;c<16;c++)i[c]=0;for(let c=0;c<8;c++)s[c]=0;r&&(Ue=!1)}}function fo(e,t){let n=e.outputLen;return xe(e,119,(o,r)=>ao(o,r,t,n))}var qe=class extends Ht{S;constructor(t,n){
super(64,t,8,!1);let o=new Int32Array(8);o.set(n),this.S=o}get(){return this.S}_cloneInto(t){return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=
4)ne[o]=t.getInt32(n,!1);Hn(this.S,ne)}roundClean(){for(let t=0;t<16;t++)ne[t]=0}destroy(){this.destroyed=!0,this.buffer.fill(0);for(let t=0;t<8;t++)this.S[t]=0}},$e=class extends qe{constructor(){super(
32,Fe)}};var Mn=(()=>{let e=new Uint32Array(160),t=BigInt,n=t(2),o=t(3),r=t(2**32);for(let i=2,s=0;s<160;i++){let c=2;for(;i%c;)c++;if(c<i)continue;let u=t(i)<<t(192),a=t(Math.ceil(Math.cbrt(i)*2**40))<<t(24),
f;do f=a,a=(n*f+u/(f*f))/o;while(a<f);e[s++]=Number(f/r),e[s++]=Number(f%r)}return e})(),re=new Uint32Array(16),oe=new Uint32Array(16),uo=new Int32Array(16),Me=!1;function Dn(e,t,n){let o=e[0]|0,r=e[1]|
0,i=e[2]|0,s=e[3]|0,c=e[4]|0,u=e[5]|0,a=e[6]|0,f=e[7]|0,d=e[8]|0,l=e[9]|0,p=e[10]|0,E=e[11]|0,T=e[12]|0,y=e[13]|0,A=e[14]|0,R=e[15]|0;for(let h=0;h<80;h++){let g=h&15;if(h>=16){let m=t[g+1&15],w=n[g+1&
15],O=t[g+14&15],B=n[g+14&15],Z=m>>>1^w<<31^m>>>8^w<<24^m>>>7,W=m<<31^w>>>1^m<<24^w>>>8^m<<25^w>>>7,nt=O>>>19^B<<13^O<<3^B>>>29^O>>>6,st=O<<13^B>>>19^O>>>29^B<<3^O<<26^B>>>6,it=n[g+9&15]+n[g]+(W>>>0)+
(st>>>0);t[g]=t[g+9&15]+t[g]+Z+nt+(it/2**32|0),n[g]=it}let b=d>>>14^l<<18^d>>>18^l<<14^d<<23^l>>>9,C=d<<18^l>>>14^d<<14^l>>>18^d>>>9^l<<23,F=(R>>>0)+Mn[2*h+1]+n[g]+((y^l&(E^y))>>>0)+(C>>>0),M=A+Mn[2*h]+
t[g]+(T^d&(p^T))+b,N=o>>>28^r<<4^o<<30^r>>>2^o<<25^r>>>7,_=o<<4^r>>>28^o>>>2^r<<30^o>>>7^r<<25,H=o&i^c&(o^i),q=r&s^u&(r^s);A=T,R=y,T=p,y=E,p=d,E=l;let P=(f>>>0)+F;d=a+M+(P/2**32|0)|0,l=P|0,a=c,f=u,c=i,
u=s,i=o,s=r;let V=F+(_>>>0)+(q>>>0);o=M+N+H+(V/2**32|0)|0,r=V|0}let x=(e[1]>>>0)+(r>>>0);e[0]+=o+(x/2**32|0),e[1]=x,x=(e[3]>>>0)+(s>>>0),e[2]+=i+(x/2**32|0),e[3]=x,x=(e[5]>>>0)+(u>>>0),e[4]+=c+(x/2**32|
0),e[5]=x,x=(e[7]>>>0)+(f>>>0),e[6]+=a+(x/2**32|0),e[7]=x,x=(e[9]>>>0)+(l>>>0),e[8]+=d+(x/2**32|0),e[9]=x,x=(e[11]>>>0)+(E>>>0),e[10]+=p+(x/2**32|0),e[11]=x,x=(e[13]>>>0)+(y>>>0),e[12]+=T+(x/2**32|0),
e[13]=x,x=(e[15]>>>0)+(R>>>0),e[14]+=A+(x/2**32|0),e[15]=x}function qn(e,t,n){if(n+4<=t)return e[n]<<24|e[n+1]<<16|e[n+2]<<8|e[n+3];let o=0;for(let r=0;r<4&&n+r<=t;r++)o|=(n+r<t?e[n+r]:128)<<24-8*r;return o}
function lo(e,t,n,o,r,i,s){r.set(n);let c=t<112?128:256;for(let a=0;a<c;a+=128){for(let f=0;f<16;f++)i[f]=qn(e,t,a+f*8),s[f]=qn(e,t,a+f*8+4);a+128===c&&(s[15]=t*8),Dn(r,i,s)}let u=new Uint8Array(o);for(let a=0;a<
o;a+=4)$n(u,a,r[a>>>2]);return u}function po(e,t,n,o){let r=!Me,i=r?uo:new Int32Array(16),s=r?re:new Uint32Array(16),c=r?oe:new Uint32Array(16);r&&(Me=!0);try{return lo(e,t,n,o,i,s,c)}finally{J(i,s,c),
r&&(Me=!1)}}function ho(e,t){let n=e.outputLen;return xe(e,239,(o,r)=>po(o,r,t,n))}var He=class extends Ht{S;constructor(t,n){super(128,t,16,!1),this.S=new Int32Array(n)}get(){return this.S}_cloneInto(t){
return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=8)re[o]=t.getUint32(n),oe[o]=t.getUint32(n+4);Dn(this.S,re,oe)}roundClean(){J(re,oe)}destroy(){
this.destroyed=!0,J(this.buffer,this.S)}},De=class extends He{constructor(){super(64,Le)}};var se=fo(be(()=>new $e,Ee(1)),Fe);var vt=ho(be(()=>new De,Ee(3)),Le);var ie=BigInt(0),Dt=BigInt(1),ce=BigInt(2),mo=BigInt(4),Pn=BigInt(8);function go(e,t,n,o){let r=e.sqr(n),i=e.sqr(o),s=e.add(e.mul(t.a,r),i),c=e.add(e.ONE,e.mul(t.d,e.mul(r,i)));return e.eql(s,c)}function jn(e,t={}){
ct(t,{},{FpFnLE:"boolean"},"extraOpts");let n=t,o=Cn("edwards",e,n,v(n,"FpFnLE")),{Fp:r,Fn:i}=o,s=o.CURVE,{h:c}=s;if(Mt(r,s.a)!==1)throw new Error("edwards: CURVE.a must be a square in Fp for complete\
 addition formulas");if(Mt(r,s.d)!==-1)throw new Error("edwards: CURVE.d must be a non-square in Fp for complete addition formulas");ct(n,{},{uvRatio:"function",randomBytes:"function"});let u=v(n,"ran\
domBytes")??Be,a=v(n,"uvRatio"),f=ce<<BigInt(r.BYTES*8)-Dt;if(!r.isLE)throw new RangeError("edwards: Fp must be little-endian");if(r.ORDER>=f>>Dt)throw new RangeError("edwards: Fp needs a spare top bi\
t for the sign of x, use wider Fp");function d(x){if(!r.isOdd)throw new Error("Field does not have .isOdd()");return r.isOdd(x)}let l=a===void 0?(x,h)=>{try{return{isValid:!0,value:r.sqrt(r.div(x,h))}}catch{
return{isValid:!1,value:ie}}}:a;if(!go(r,s,s.Gx,s.Gy))throw new Error("bad curve params: generator point");let p=r.eql(s.a,r.neg(r.ONE))?x=>r.neg(x):r.eql(s.a,r.ONE)?x=>x:x=>r.mul(s.a,x);function E(x,h,g=!1){
let b=g?Dt:ie;return _e("coordinate "+x,h,b,r.ORDER),h}function T(x){if(!(x instanceof y))throw new Error("EdwardsPoint expected")}class y{static BASE=new y(s.Gx,s.Gy,r.ONE,r.mul(s.Gx,s.Gy));static ZERO=new y(
r.ZERO,r.ONE,r.ONE,r.ZERO);static Fp=r;static Fn=i;X;Y;Z;T;constructor(h,g,b,C){this.X=E("x",h),this.Y=E("y",g),this.Z=E("z",b,!0),this.T=E("t",C),Object.freeze(this)}static CURVE(){return s}static fromAffine(h){
if(h instanceof y)throw new Error("extended point not allowed");let{x:g,y:b}=h||{};return E("x",g),E("y",b),new y(g,b,r.ONE,r.mul(g,b))}static fromBytes(h,g=!1){let b=r.BYTES,{a:C,d:F}=s;h=ht(j(h,b,"p\
oint")),Q(g,"zip215");let M=ht(h),N=h[b-1];M[b-1]=N&-129;let _=ut(M),H=g?f:r.ORDER;_e("point.y",_,ie,H);let q=r.sqr(_),P=r.sub(q,r.ONE),V=r.sub(r.mulN(F,q),C),{isValid:m,value:w}=l(P,V);if(!m)throw new RangeError(
"bad point: invalid y coordinate");let O=d(w),B=(N&128)!==0;if(!g&&r.is0(w)&&B)throw new RangeError("bad point: x=0 and x_0=1");return B!==O&&(w=r.neg(w)),y.fromAffine({x:w,y:g?r.create(_):_})}static fromHex(h,g=!1){
return y.fromBytes(mn(h),g)}get x(){return this.toAffine().x}get y(){return this.toAffine().y}precompute(h=6,g=!0){return Q(g,"isLazy"),R.setWindowSize(this,h),g||this.multiply(ce),this}assertValidity(){
let h=this,{a:g,d:b}=s;if(h.is0())throw new RangeError("bad point: ZERO");let{X:C,Y:F,Z:M,T:N}=h,_=r.sqr(C),H=r.sqr(F),q=r.sqr(M),P=r.sqr(q),V=r.mul(_,g),m=r.mul(r.add(V,H),q),w=r.add(P,r.mul(b,r.mul(
_,H)));if(!r.eql(m,w))throw new RangeError("bad point: equation left != right (1)");let O=r.mul(C,F),B=r.mul(M,N);if(!r.eql(O,B))throw new RangeError("bad point: equation left != right (2)")}equals(h){
T(h);let{X:g,Y:b,Z:C}=this,{X:F,Y:M,Z:N}=h,_=r.mul(g,N),H=r.mul(F,C),q=r.mul(b,N),P=r.mul(M,C);return r.eql(_,H)&&r.eql(q,P)}is0(){return this.equals(y.ZERO)}negate(){return new y(r.neg(this.X),this.Y,
this.Z,r.neg(this.T))}double(){let{X:h,Y:g,Z:b}=this,C=r.sqr(h),F=r.sqr(g),M=r.mul(r.sqr(b),ce),N=p(C),_=r.addN(h,g),H=r.sub(r.subN(r.sqr(_),C),F),q=r.addN(N,F),P=r.subN(q,M),V=r.subN(N,F),m=r.mul(H,P),
w=r.mul(q,V),O=r.mul(H,V),B=r.mul(P,q);return new y(m,w,B,O)}add(h){T(h);let{d:g}=s,{X:b,Y:C,Z:F,T:M}=this,{X:N,Y:_,Z:H,T:q}=h,P=r.mul(b,N),V=r.mul(C,_),m=r.mul(r.mulN(M,g),q),w=r.mul(F,H),O=r.sub(r.subN(
r.mulN(r.addN(b,C),r.addN(N,_)),P),V),B=r.subN(w,m),Z=r.addN(w,m),W=r.sub(V,p(P)),nt=r.mul(O,B),st=r.mul(Z,W),it=r.mul(O,W),Bt=r.mul(B,Z);return new y(nt,st,Bt,it)}subtract(h){return T(h),this.add(h.negate())}multiply(h){
if(!i.isValidNot0(h))throw new RangeError("invalid scalar: expected 1 <= sc < curve.n");let{p:g,f:b}=R.mulSecret(this,h,c,A);return A([g,b])[0]}multiplyUnsafe(h){if(!i.isValid(h))throw new RangeError(
"invalid scalar: expected 0 <= sc < curve.n");return h===ie?y.ZERO:this.is0()||h===Dt?this:R.mulUnsafe(this,h,A)}isSmallOrder(){return this.clearCofactor().is0()}isTorsionFree(){return R.mulUnsafe(this,
s.n).is0()}toAffine(h){let g=this,b=h;if(b!=null&&typeof b!="bigint")throw new TypeError('"invertedZ" expected bigint, got type='+typeof b);let{X:C,Y:F,Z:M}=g,N=g.is0();b==null&&(b=N?r.create(Pn):r.inv(
M));let _=r.mul(C,b),H=r.mul(F,b),q=r.mul(M,b);if(N)return{x:r.ZERO,y:r.ONE};if(!r.eql(q,r.ONE))throw new Error("invZ was invalid");return{x:_,y:H}}clearCofactor(){return c===Dt?this:c===ce?this.double():
c===mo?this.double().double():c===Pn?this.double().double().double():this.multiplyUnsafe(c)}toBytes(){let{x:h,y:g}=this.toAffine(),b=r.toBytes(g);return b[b.length-1]|=d(h)?128:0,b}toHex(){return hn(this.
toBytes())}toString(){return`<Point ${this.is0()?"ZERO":this.toHex()}>`}}let A=x=>In(y,x),R=new ee(y,u);return R.bits>=6&&y.BASE.precompute(6),Object.freeze(y.prototype),Object.freeze(y),y}function Vn(e,t,n={}){if($t(e),typeof t!="function")throw new Error('"hash" function param is required');let o=t,r=n;ct(r,{},{adjustScalarBytes:"function",randomBytes:"function",domain:"function",prehash:"\
function",zip215:"boolean",mapToCurve:"function",toMontgomery:"function",toMontgomerySecret:"function"});let i=v(r,"prehash"),{BASE:s,Fp:c,Fn:u}=e;if(!u.isLE)throw new RangeError("eddsa: Fn must be li\
ttle-endian");let a=o.outputLen,f=2*c.BYTES;if(a!==void 0&&(Ut(a,"hash.outputLen"),a!==f))throw new Error(`hash.outputLen must be ${f}, got ${a}`);let d=v(r,"randomBytes")??Be,l=v(r,"toMontgomery"),p=v(
r,"toMontgomerySecret"),E=v(r,"adjustScalarBytes"),T=E===void 0?m=>m:E,y=v(r,"domain"),A=y===void 0?(m,w,O)=>{if(Q(O,"phflag"),w.length||O)throw new Error("Contexts/pre-hash are not supported");return m}:
y;function R(m){return u.create(ut(m))}function x(m){let w=_.secretKey;j(m,_.secretKey,"secretKey");let O=j(o(m),2*w,"hashedSecretKey"),B=T(O.slice(0,w)),Z=O.slice(w,2*w),W=R(B);return{head:B,prefix:Z,
scalar:W}}function h(m){let{head:w,prefix:O,scalar:B}=x(m),Z=s.multiply(B),W=Z.toBytes();return{head:w,prefix:O,scalar:B,point:Z,pointBytes:W}}function g(m){return h(m).pointBytes}function b(m=Uint8Array.
of(),...w){let O=Oe(...w);return R(o(A(O,j(m,void 0,"context"),!!i)))}function C(m,w,O={}){ct(O,{},{},"options"),m=ht(j(m,void 0,"message"));let B=v(O,"context");B!==void 0&&(B=ht(j(B,void 0,"context"))),
i&&(m=i(m));let{prefix:Z,scalar:W,pointBytes:nt}=h(w),st=b(B,Z,m),it=s.multiply(st).toBytes(),Bt=b(B,it,nt,m),Yt=u.create(st+Bt*W);if(!u.isValid(Yt))throw new Error("sign failed: invalid s");let Nt=Oe(
it,u.toBytes(Yt));return j(Nt,_.signature,"result")}let F={zip215:v(r,"zip215")};function M(m,w,O,B=F){ct(B);let Z=v(B,"context"),W=v(B,"zip215"),nt=W===void 0?!!F.zip215:W,st=_.signature;m=ht(j(m,st,
"signature")),w=j(w,void 0,"message"),O=ht(j(O,_.publicKey,"publicKey")),nt!==void 0&&Q(nt,"zip215"),A(Uint8Array.of(),Z===void 0?Uint8Array.of():j(Z,void 0,"context"),!!i),i&&(w=i(w));let it=st/2,Bt=m.
subarray(0,it),Yt=ut(m.subarray(it,st)),Nt,on,sn;try{Nt=e.fromBytes(O,nt),on=e.fromBytes(Bt,nt),sn=s.multiplyUnsafe(Yt)}catch{return!1}if(!nt&&Nt.isSmallOrder())return!1;let Nr=b(Z,Bt,O,w);return on.add(
Nt.multiplyUnsafe(Nr)).subtract(sn).clearCofactor().is0()}let N=c.BYTES,_={secretKey:N,publicKey:N,signature:2*N,seed:N};function H(m){return m=m===void 0?d(_.seed):m,j(m,_.seed,"seed")}function q(m){
return Lt(m)&&m.length===_.secretKey}function P(m,w){w!==void 0&&Q(w,"zip215");try{return!!e.fromBytes(m,w===void 0?F.zip215:w)}catch{return!1}}let V={getExtendedPublicKey:h,randomSecretKey:H,isValidSecretKey:q,
isValidPublicKey:P,toMontgomery(m){if(l===void 0)throw new Error("Montgomery conversion is not supported for this curve");return l(e.fromBytes(m))},toMontgomerySecret(m){if(p===void 0)throw new Error(
"Montgomery conversion is not supported for this curve");return p(m)}};return Object.freeze(_),Object.freeze(V),Object.freeze({keygen:Fn(H,g),getPublicKey:g,sign:C,verify:M,utils:V,Point:e,lengths:_})}var Pe=BigInt(1),Zn=BigInt(2);var yo=BigInt(5),wo=BigInt(8),je=BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed"),xo={p:je,n:BigInt("0x1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed"),h:wo,
a:BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffec"),d:BigInt("0x52036cee2b6ffe738cc740797779e89800700a4d4141d8ab75eb4dca135978a3"),Gx:BigInt("0x216936d3cd6e53fec0a4e231fdd6d\
c5c692cc7609525a7b2c9562d608f25d51a"),Gy:BigInt("0x6666666666666666666666666666666666666666666666666666666666666658")};function bo(e){let t=BigInt(10),n=BigInt(20),o=BigInt(40),r=BigInt(80),i=je,c=e*e%
i*e%i,u=rt(c,Zn,i)*c%i,a=rt(u,Pe,i)*e%i,f=rt(a,yo,i)*a%i,d=rt(f,t,i)*f%i,l=rt(d,n,i)*d%i,p=rt(l,o,i)*l%i,E=rt(p,r,i)*p%i,T=rt(E,r,i)*p%i,y=rt(T,t,i)*f%i;return{pow_p_5_8:rt(y,Zn,i)*e%i,b2:c}}function zn(e){
return e[0]&=248,e[31]&=127,e[31]|=64,e}var Yn=BigInt("19681161376707505956807079304988542015446066515923890162744021073123829784752");function Eo(e,t){let n=je,o=U(t*t*t,n),r=U(o*o*t,n),i=bo(e*r).pow_p_5_8,
s=U(e*o*i,n),c=U(t*s*s,n),u=s,a=U(s*Yn,n),f=c===e,d=c===U(-e,n),l=c===U(-e*Yn,n);return f&&(s=u),(d||l)&&(s=a),An(s,n)&&(s=U(-s,n)),{isValid:f||d,value:s}}var Ve=jn(xo,{uvRatio:Eo}),Kn=Ve.Fp;function Oo(e){
let{y:t}=e;return Kn.toBytes(Kn.div(Pe+t,Pe-t))}function Bo(e){let t=Ve.Fp.BYTES;return Y(e,t),zn(vt(e.subarray(0,t))).slice(0,t)}function To(e){return Vn(Ve,vt,Object.assign({adjustScalarBytes:zn,toMontgomery:Oo,toMontgomerySecret:Bo,zip215:!0},e))}var It=To({});var{BASE:Ze,ZERO:_o,Fn:ae}=It.Point;var Xn=14n;function Ye(e){return new ft("bad_proof",e)}function Gn(e){let t=Jn(e);if(!t?.isTorsionFree())throw Ye("a point is not the one encoding of an element of the group");return t}function Jn(e){try{return It.
Point.fromBytes(e,!1)}catch{return}}function Wn(e){if(e.is0())throw Ye("a key is the identity");return e}function Qn(e){return K(Uint8Array.from(e).reverse())}function fe(...e){return e.map(t=>Qn(t.toBytes())).
join()}function tr(e){return ae.create(At(se(dt(e))))}function Ke({alpha:e,beta:t}){return at(e.toBytes(),t.toBytes())}function er({challenge:e,response:t}){return at(Rt(e,32),Rt(t,32))}function ze(e){let t=e.reduce((n,o)=>n<<8n|BigInt(o),0n)<<Xn;for(let n=0n;n<
1n<<Xn;n++){let o=Jn(Rt(t+n,32));if(o?.isTorsionFree())return o}throw Ye("no point holds these numbers")}var ue=class{oHash;iHash;blockLen;outputLen;canXOF=!1;finished=!1;destroyed=!1;constructor(t,n){if(Ft(t),Y(n,void 0,"key"),this.iHash=t.create(),typeof this.iHash.update!="function")throw new Error("e\
xpected Hash instance");this.blockLen=this.iHash.blockLen,this.outputLen=this.iHash.outputLen;let o=this.blockLen,r=new Uint8Array(o),i,s;try{if(n.length>o){let c=t.create();try{i=new Uint8Array(zt(c.
outputLen)),c.update(n).digestInto(i)}finally{c.destroy()}}r.set(i??n);for(let c=0;c<r.length;c++)r[c]^=54;this.iHash.update(r),this.oHash=s=t.create();for(let c=0;c<r.length;c++)r[c]^=106;s.update(r)}catch(c){
throw this.iHash.destroy(),s?.destroy(),c}finally{J(r),i&&J(i)}}update(t){return wt(this),this.iHash.update(t),this}digestInto(t){wt(this),Xt(t,this),this.finished=!0;let n=t.subarray(0,this.outputLen);
this.iHash.digestInto(n),this.oHash.update(n),this.oHash.digestInto(n),this.destroy()}digest(){return wt(this),dn(this)}_cloneInto(t){let n=t;t||=Object.create(Object.getPrototypeOf(this),{});let{oHash:o,
iHash:r,finished:i,destroyed:s,blockLen:c,outputLen:u,canXOF:a}=this;return t=t,t.finished=i,t.destroyed=s,t.blockLen=c,t.outputLen=u,t.canXOF=a,t.oHash=o._cloneInto(n?.oHash),t.iHash=r._cloneInto(n?.
iHash),t}clone(){return this._cloneInto()}destroy(){this.destroyed=!0,this.oHash.destroy(),this.iHash.destroy()}},Xe=(()=>{let e=((t,n,o)=>un(new ue(t,n),o));return e.create=(t,n)=>new ue(t,n),e})();function nr(e,t,n){return Ft(e),n===void 0&&(n=new Uint8Array(e.outputLen)),Xe(e,n,t)}var Pt=Uint8Array.of(0),Ao=Uint8Array.of();function rr(e,t,n,o=32,r){Ft(e),G(o,"length"),Y(t,void 0,"prk");let i=e.
outputLen;if(t.length<i)throw new Error('"prk" must be at least HashLen octets');if(o>255*i)throw new Error("Length must be <= 255*HashLen");let s=Math.ceil(o/i);if(n===void 0?n=Ao:Y(n,void 0,"info"),
!s)return r&&J(t),new Uint8Array;let c=r&&s===1?t:new Uint8Array(s*i),{iHash:u,oHash:a}=Xe.create(e,t),f=r?t:new Uint8Array(i),d=s>1?r?.iHash||e.create():void 0;for(let p=0;p<s-1;p++){Pt[0]=p+1;let E=u.
_cloneInto(d);p&&E.update(f),E.update(n).update(Pt).digestInto(f),a._cloneInto(d).update(f).digestInto(f),c.set(f,i*p)}if(Pt[0]=s,s>1&&u.update(f),u.update(n).update(Pt).digestInto(f),a.update(f).digestInto(
f),c.set(f,i*(s-1)),u.destroy(),a.destroy(),d?.destroy(),f!==c&&J(f),J(Pt),o===c.length)return c;let l=c.slice(0,o);return J(c),l}function or(e,t,{alpha:n,beta:o}){return`raweg|${e}|${fe(t,n,o)}|`}function sr(e,t){let n=nr(vt,t,dt(e)),o=0;return()=>ae.create(ut(rr(vt,n,bt(o++,4),64)))}function ir(e,t,n){let o=tr(e+fe(Ze.multiply(n)));return er({challenge:o,response:ae.create(n-t*o)})}function cr(e,t,n){return{alpha:Ze.multiply(n),beta:e.multiply(n).add(t)}}var Ro=8,So=32;function ar(e,t,n){let o=Wn(Gn(e)),r=sr("orderless envelope randomness 1",Tt(So)),i=r(),s=cr(o,ze([...bt(n,Ro)]),i),c=ir(or(t,o,s),i,r());return at(Ke(s),c)}var fr=100000000000000n;function ur(e){let[,t,n=""]=/^(\d+)(?:\.(\d{1,2}))?$/.exec(e)??[];if(t===void 0)throw new ft("bad_arguments","write an amount like 25 or 12.50");return BigInt(t+n.padEnd(2,"0"))}
function vo({lot:e,start:t,key:n},o,r){let i=ur(r);if(i<ur(t))throw new ft("below_start",`bidding starts at ${t}`);if(i>fr)throw new ft("too_high",`an amount is at most ${fr/100n}.00`);if(n===null)throw new ft(
"keying",`${JSON.stringify(e)} has no key for sealed bids`);let s=u=>`${dt(u).length}|${u}`,c=`orderless sealed bid 1|${s(e)}|${s(o)}`;return K(ar(z(n),c,i))}var X=class extends Error{name="Malformed"},de=class{#t=new Uint8Array(256);#e=0;bytes(t){let n=this.#e+t.length;if(n>this.#t.length){let o=new Uint8Array(2*n);o.set(this.#t),this.#t=o}this.#t.set(t,this.#e),
this.#e=n}integer(t,n){if(BigInt.asUintN(8*n,t)!==t)throw new X(`${t} does not fit ${n} bytes`);this.bytes(Array.from({length:n},(o,r)=>Number(t>>BigInt(8*r)&0xffn)))}count(t){let n=t;for(;n>=128;n>>>=
7)this.bytes([n&127|128]);this.bytes([n])}finish(){return this.#t.slice(0,this.#e)}};function dr(e,t){let n=new de;return e.write(n,t),n.finish()}function ot(e){throw new X(`expected ${e}`)}function mt(e){return typeof e=="object"&&e!==null&&Object.getPrototypeOf(e)===Object.prototype}function Ge(e,t){try{return t()}catch(n){throw n instanceof X?
new X(`${e}: ${n.message}`):n}}function pe(e,t){return{write:(n,o)=>n.integer(BigInt(o),e),read:n=>t(n.integer(e)),parse(n){let o=typeof n=="bigint"||Number.isSafeInteger(n)?BigInt(n):-1n;return BigInt.
asUintN(8*e,o)===o?t(o):ot(`a ${8*e}-bit whole number`)},print:n=>n}}var Ot=pe(1,Number),he=pe(2,Number),$=pe(4,Number),lr=pe(8,BigInt),le={write:(e,t)=>Ot.write(e,Number(t)),read:e=>[!1,!0][Ot.read(e)]??
ot("0 or 1"),parse:e=>typeof e=="boolean"?e:ot("true or false"),print:e=>e};function pr(e,t,n){return typeof e=="string"&&e.length%2===0&&!/[^0-9a-f]/i.test(e)&&e.length===(n??e.length)?e.toLowerCase():
ot(t)}var Io={write(e,t){e.count(t.length),e.bytes(t)},read:e=>new Uint8Array(e.bytes(e.count())),parse:e=>z(pr(e,"hexadecimal bytes")),print:K};function hr(e){let t=n=>pr(n,`${2*e} hexadecimal digits`,
2*e);return{write:(n,o)=>n.bytes(z(t(o))),read:n=>K(n.bytes(e)),parse:t,print:n=>n}}var tt=hr(32),mr=hr(64),S={write:(e,t)=>Io.write(e,new TextEncoder().encode(S.parse(t))),read(e){let t=e.bytes(e.count());
try{return new TextDecoder("utf-8",{fatal:!0,ignoreBOM:!0}).decode(t)}catch{return ot("UTF-8")}},parse:e=>typeof e=="string"&&!/\p{Surrogate}/u.test(e)?e:ot("text"),print:e=>e};function et(e){return{write(t,n){
t.count(n.length);for(let o of n)e.write(t,o)},read(t){let n=[];for(let o=t.count();o>0;o--)n.push(e.read(t));return n},parse:t=>Array.isArray(t)?t.map((n,o)=>Ge(`${o}`,()=>e.parse(n))):ot("a list"),print:t=>t.
map(n=>e.print(n))}}function jt(e){return{write(t,n){le.write(t,n!==null),n!==null&&e.write(t,n)},read:t=>le.read(t)?e.read(t):null,parse:t=>t==null?null:e.parse(t),print:t=>t===null?null:e.print(t)}}
function me(...e){return{write(t,n){for(let[o,r]of e.entries())r.write(t,n[o])},read:t=>e.map(n=>n.read(t)),parse(t){return!Array.isArray(t)||t.length!==e.length?ot(`a list of ${e.length}`):e.map((n,o)=>n.
parse(t[o]))},print:t=>e.map((n,o)=>n.print(t[o]))}}function k(e){let t=n=>Object.fromEntries(Object.entries(e).map(([o,r])=>[o,n(o,r)]));return{write(n,o){for(let[r,i]of Object.entries(e))i.write(n,o[r])},
read:n=>t((o,r)=>r.read(n)),parse(n){if(!mt(n))return ot("an object");let o=Object.keys(n).find(r=>!Object.hasOwn(e,r));if(o!==void 0)throw new X(`unknown field ${JSON.stringify(o.slice(0,60))}`);return t(
(r,i)=>Ge(r,()=>i.parse(n[r])))},print:n=>t((o,r)=>r.print(n[o]))}}function kt(e){let t=Object.keys(e),n=r=>r,o=(r,i)=>{if(r===void 0||!t.includes(r))return ot(`one of ${t.join(", ")}`);let s=e[r];return s?{kind:r,value:i(s)}:{kind:r}};return{write(r,i){let{kind:s,value:c}=n(
i);r.count(t.indexOf(s)),e[s]?.write(r,c)},read:r=>o(t[r.count()],i=>i.read(r)),parse(r){if(typeof r=="string")return o(r,()=>ot(`the contents of ${r}`));let[i,...s]=mt(r)?Object.entries(r):[],c=s.length===
0&&i&&e[i[0]]?i[0]:void 0;return o(c,u=>Ge(`${c}`,()=>u.parse(i?.[1])))},print(r){let{kind:i,value:s}=n(r),c=e[i];return c?{[i]:c.print(s)}:i}}}var ko=1,No={firstFormatConfiguration:1,amendment:2,certificate:3,session:5,transaction:6,endorsement:7,entry:9,header:10,call:11,outcome:13,seal:14,certificateId:17,configuration:18,anchor:19,uncounted:20,
retirement:21},gr="00".repeat(32);function Co(e,t,n){let o=se.create().update(dt("orderless"));return o.update(Uint8Array.of(ko,No[e])).update(z(t)),K(o.update(n).digest())}function Vt(e,t,n,o){return Co(
e,t,dr(n,o))}function yr(e,t,n){return It.verify(z(n),z(t),z(e),{zip215:!0})}function wr(e){try{return!It.Point.fromBytes(z(e),!0).isSmallOrder()}catch{return!1}}function ge(e){if(!(e>=1&&e<=2))return`it is of format ${e}, and this release reads up to format 2; upgrade Orderless`}var Fo={...me($,$),parse(e){let t=/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(`${e}`);if(t)return[$.parse(Number(t[1])),$.parse(Number(t[2]))];let[,n,o=""]=/^\s*(\d*)\.?(\d*)\s*$/.exec(`${e}`)??[];if(!n&&!o)throw new X(
"expected a fraction such as 2/3");return[$.parse(Number(n+o)),$.parse(10**o.length)]},print:([e,t])=>`${e}/${t}`},Lo=k({gamma:Fo,faults:$,"granularity-micros":lr}),xr={gamma:"51/100",faults:0,"granul\
arity-micros":0},Zt=kt({"ranked-pairs":null,aequitas:Lo,bubblerank:null,crossmerge:null}),Uo={...Zt,parse(e){if(typeof e=="string"){let t=e.replace(/[-_ ]/g,"").toLowerCase();return t==="aequitas"?Zt.
parse({aequitas:xr}):Zt.parse(t==="rankedpairs"?"ranked-pairs":t)}return!mt(e)||!mt(e.aequitas)?Zt.parse(e):Zt.parse({...e,aequitas:{...xr,...e.aequitas}})}},br={key:tt,admin_key:tt,issuer_key:tt},Mo=k(
{id:he,name:S,address:S,...br,incarnation:$}),We=kt({builtin:S,wasm:tt}),Qe={quorum:he,allow_weak_quorum:le},Er={nonce:tt,epoch:$,era:$,engine:kt({simplex:null,sabr:null}),rule:Uo,grace_ms:$,seal_grace_ms:$,
members:et(Mo),retired:et(S),ledgers:et(k({name:S,...Qe,contract:We,contract_version:$,owner:S}))},Or=k(Er),Br=k({ledger:S,read:kt({open:null,private:null}),auditors:et(S),restrictions:et(k({function:S,
callers:et(S)}))}),Je=k({format:Ot,...Er,retired_epochs:$,access:et(Br),paused:et(S)}),tn={...Je,parse:e=>Je.parse(mt(e)?{format:1,retired_epochs:0,access:[],paused:[],...e}:e),print:e=>(e.format===1?
Or:Je).print(e)};function en(e,t){return t.format===1?Vt("firstFormatConfiguration",e,Or,t):Vt("configuration",e,tn,t)}var nn=kt({"add-org":k({name:S,address:S,...br}),"remove-org":k({name:S}),"update\
-org":k({name:S,address:jt(S),key:jt(tt),admin_key:jt(tt),issuer_key:jt(tt)}),restore:k({name:S}),"set-policy":k({ledger:S,...Qe}),"create-ledger":k({name:S,...Qe,contract:We,owner:S}),upgrade:k({ledger:S,
contract:We}),"upgrade-format":k({format:Ot}),"retire-epochs":k({through:$}),"set-access":Br,"set-owner":k({ledger:S,owner:S}),pause:k({ledger:S}),resume:k({ledger:S})}),Tr=k({epoch:$,amends:tt,change:nn,
approvals:et(k({org:he,signature:mr}))});function ye({members:e,engine:t}){if(t.kind==="sabr"){let o=Math.floor(e.length/2)+1;return{faults:0,oneHonest:o,most:o,certain:o}}let n=Math.floor((e.length-1)/3);return{faults:n,oneHonest:n+1,most:e.
length-n,certain:2*n+1}}var qo=/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|-?\d[\d.eE+-]*|[{}]/g,_r=()=>K(Tt(16));function $o(e){return Ho(e,"refuse")}function Ho(e,t){let n=e.replace(/^\uFEFF/,""),o=_r(),r=[],i=(s,c,u)=>{if(s==="{"&&
r.push(new Set),s==="}"&&r.pop(),c&&u&&t==="refuse"){let a=JSON.parse(c);if(r.at(-1)?.has(a))throw new Error(`the key ${c.slice(0,60)} comes twice`);r.at(-1)?.add(a)}return/^-?\d{16,40}$/.test(s)&&!Number.
isSafeInteger(Number(s))?`"${o}${s}"`:s};try{let s=JSON.parse(n),c=n.replace(qo,i);return c===n?s:JSON.parse(c,(u,a)=>typeof a=="string"&&a.startsWith(o)?BigInt(a.slice(o.length)):a)}catch(s){throw new X(
`it is not JSON: ${s instanceof Error?s.message:s}`)}}function Ar(e,t){let n=_r();return(JSON.stringify(e,(r,i)=>typeof i=="bigint"?`${n}${i}`:i,t)??"null").replace(new RegExp(`"${n}(-?\\d+)"`,"g"),"$\
1")}function Rr(e){let t=$o(e),n=mt(t)&&typeof t.format=="number"&&ge(t.format);if(n)throw new X(n);return t}var Sr=k({format:Ot,genesis:tn,amendments:et(Tr)}),vr="ledger",L=class extends Error{name="NetworkError"},rn=class e{id;current;amendments;#t;constructor(t,n,o,r){this.id=t,this.current=o,this.amendments=
r,this.#t=[...n,o]}static parse(t){try{let{genesis:n,amendments:o}=Sr.parse(Rr(t));if(n.epoch!==0||n.era!==0||n.retired_epochs!==0)throw new L("it does not start at epoch 0");kr(n);for(let{name:i}of n.
members)Ir(n,i);let r=new e(en(gr,n),[],n,[]);return o.reduce((i,s)=>i.amended(s),r)}catch(n){throw n instanceof X||n instanceof L?new L(`it is not a usable network file: ${n.message}`):n}}toString(){
let t={format:this.current.format,genesis:this.#t[0]??this.current,amendments:[...this.amendments]};return`${Ar(Sr.print(t),2)}
`}config(t){return this.#t[t]}mostMembers(){return this.#t.reduce((t,{members:n})=>Math.max(t,n.length),0)}amended(t){let n=Po(this.id,this.current,t);return new e(this.id,this.#t,n,[...this.amendments,
t])}};function Do(e,{epoch:t,amends:n,change:o}){return Vt("amendment",e,me($,tt,nn),[t,n,o])}function Po(e,t,n){let o=l=>new L(`the amendment of epoch ${t.epoch} does not apply: ${l}`),{change:r,approvals:i}=n;
if(n.epoch!==t.epoch||n.amends!==en(e,t))throw o("it amends another configuration");let s=Do(e,n),c=new Set;for(let{org:l,signature:p}of i){let E=t.members.find(T=>T.id===l);if(!E||c.has(E.name)||!yr(
E.admin_key,s,p))throw o(`the approval of organisation ${l} is repeated or not signed by its administrator`);c.add(E.name)}let u=r.kind==="restore"&&c.has(r.value.name);if(r.kind==="restore"?!u:c.size<
ye(t).most)throw o("it lacks approvals");let a=structuredClone(t);jo(r,a);let f=({members:l})=>l.map(p=>[p.id,p.key,p.incarnation]).join();a.epoch+=1;let d=a.format===t.format&&a.retired_epochs===t.retired_epochs;
return(f(a)!==f(t)||!d)&&(a.era+=1),kr(a),a}function yt(e,t){let n=e.find(o=>o.name===t);if(!n)throw new L(`an amendment names ${JSON.stringify(t)}, which does not exist`);return n}function jo({kind:e,
value:t},n){let{members:o,retired:r,ledgers:i}=n;switch(e){case"add-org":Ir(n,t.name),o.push({id:o.length+r.length+1,...t,incarnation:0});break;case"remove-org":o.splice(o.indexOf(yt(o,t.name)),1),r.push(
t.name);break;case"update-org":{let s=yt(o,t.name);for(let c of["address","key","admin_key","issuer_key"])s[c]=t[c]??s[c];break}case"restore":yt(o,t.name).incarnation+=1;break;case"set-policy":{let{ledger:s,
...c}=t;Object.assign(yt(i,s),c);break}case"create-ledger":i.push({...t,contract_version:1});break;case"upgrade":{let s=yt(i,t.ledger);s.contract=t.contract,s.contract_version+=1;break}case"upgrade-fo\
rmat":Zo(n,t.format);break;case"retire-epochs":Vo(n,t.through);break;case"set-access":if(n.format===1)throw new L("a network of format 1 cannot set access");yt(i,t.ledger),n.access=[...n.access.filter(
({ledger:s})=>s!==t.ledger),t];break;case"set-owner":if(n.format===1)throw new L("a network of format 1 cannot set an owner");yt(i,t.ledger).owner=t.owner;break;case"pause":n.paused.push(t.ledger);break;case"\
resume":if(!n.paused.includes(t.ledger))throw new L(`ledger ${JSON.stringify(t.ledger)} is not paused`);n.paused=n.paused.filter(s=>s!==t.ledger)}}function Ir(e,t){if(e.format!==1&&t===vr)throw new L(
`no organisation can be named "${vr}"`)}function Vo(e,t){if(e.format===1||t>=e.epoch||t<e.retired_epochs)throw new L(`epoch ${t} cannot be retired in epoch ${e.epoch}`);e.retired_epochs=t+1}function Zo(e,t){
if(t!==e.format+1)throw new L(`a network of format ${e.format} cannot move to format ${t}`);e.format=t;for(let n of e.ledgers)n.contract.kind==="builtin"&&(n.contract_version+=1)}function kr(e){let{members:t,
retired:n,ledgers:o,paused:r}=e,i=ge(e.format);if(i)throw new L(i);let s=a=>new Set(a).size===a.length,c=t.flatMap(a=>[...new Set([a.key,a.admin_key,a.issuer_key])]),u=[...n,...t.map(a=>a.name)];if(t.
length===0||!s(t.map(a=>a.id))||!s(u))throw new L("its organisations are missing or repeated");if(!s(c)||!c.every(wr))throw new L("a key is not sound, or is shared");if(!t.every(({address:a})=>/^[\w.:[\]-]+:\d+$/.
test(a)))throw new L("an address is not host:port");if(!s(o.map(a=>a.name)))throw new L("a ledger is repeated");if(e.format===1&&r.length>0)throw new L("a network of format 1 cannot pause a ledger");if(!s(
r))throw new L("a ledger is paused twice");for(let a of r)yt(o,a);for(let{name:a,quorum:f,allow_weak_quorum:d}of o){let l=d?1:ye(e).faults+1;if(f<l||f>t.length)throw new L(`the quorum of ${JSON.stringify(
a)} is not from ${l} to ${t.length}`)}}export{rn as Network,vo as sealBid,ye as thresholds};
