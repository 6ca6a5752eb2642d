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
var gr=e=>e/2**32|0,yr=e=>e>>>0;function sn(e,t,n,o){let r=gr(n),i=yr(n);e.setUint32(t,o?i:r,o),e.setUint32(t+4,o?r:i,o)}function Yt(e){return e instanceof Uint8Array||ArrayBuffer.isView(e)&&e.constructor.name==="Uint8Array"&&"BYTES_PER_ELEMENT"in e&&e.BYTES_PER_ELEMENT===1}var Kt=e=>e?`"${e}" `:"";function at(e,t=""){if(typeof e!="number")throw new TypeError(Kt(t)+"expected number, got "+typeof e);if(!Number.isSafeInteger(e)||e<0)throw new RangeError(Kt(t)+"expected integer >= 0, got "+e);return e}function fn(e,t=""){if(typeof e!="boolean")throw new TypeError(Kt(t)+"expected boolean, got type="+typeof e);return e}function it(e,t,n=""){if(Yt(e)&&(t===void 0||e.length===t))return e;t!==void 0&&at(
t,"length");let o=Yt(e),r=t!==void 0?` of length ${t}`:"",i=o?`length=${e.length}`:`type=${typeof e}`,s=Kt(n)+"expected Uint8Array"+r+", got "+i;throw o?new RangeError(s):new TypeError(s)}function pe(e,t=!0){if(t!==!0&&t!==!1)throw new TypeError('"checkFinished" expected boolean, got type='+typeof t);if(e.destroyed)throw new Error("hash was destroyed");if(t&&e.finished)throw new Error(
"digest() was already called")}function an(e,t){it(e,void 0,"output");let n=t.outputLen;if(!(e.length>=n))throw new RangeError('"output" expected length >= '+n)}function Pt(...e){for(let t=0;t<e.length;t++)e[t].fill(0)}function he(e){return new DataView(e.buffer,e.byteOffset,e.byteLength)}var un=typeof Uint8Array.from([]).toHex=="function"&&typeof Uint8Array.fromHex=="function",br=Array.from({length:256},(e,t)=>t.toString(16).padStart(2,"0"));function z(e){if(it(e),un)return e.toHex();
let t=[],n="";for(let o of e)t.push(br[o]),t.length===4096&&(n+=t.join(""),t.length=0);return n+t.join("")}function cn(e){return e>=48&&e<=57?e-48:e>=65&&e<=70?e-55:e>=97&&e<=102?e-87:void 0}function C(e){
if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);if(un)try{return Uint8Array.fromHex(e)}catch(r){throw r instanceof SyntaxError?new RangeError(r.message):r}let t=e.length,
n=t/2;if(t%2)throw new RangeError("hex string expected, got unpadded hex of length "+t);let o=new Uint8Array(n);for(let r=0,i=0;r<n;r++,i+=2){let s=cn(e.charCodeAt(i)),c=cn(e.charCodeAt(i+1));if(s===void 0||
c===void 0){let f=e[i]+e[i+1];throw new RangeError('hex string expected, got non-hex character "'+f+'" at index '+i)}o[r]=s*16+c}return o}function wt(e){if(typeof e!="string")throw new TypeError("string expected");let t=new TextEncoder().encode(e);try{return new Uint8Array(t)}finally{Pt(t)}}function Et(...e){let t=0;for(let o=0;o<e.length;o++){let r=e[o];it(r),t+=r.length}let n=new Uint8Array(t);for(let o=0,r=0;o<e.length;o++){let i=e[o];n.set(i,r),r+=i.length}return n}function me(e,t,n,o=!1){let r=Uint8Array.prototype,i=Object.getPrototypeOf,s=ArrayBuffer.isView,c=Object.prototype.hasOwnProperty,f=Object.getOwnPropertyDescriptor(i(r),Symbol.toStringTag).get;return Object.
freeze(Object.assign((u,l)=>o&&l!==void 0||!s(u)||i(u)!==r||f.call(u)!=="Uint8Array"||c.call(u,"length")||c.call(u,"buffer")||c.call(u,"byteOffset")||c.call(u,"byteLength")||u.length>t?e(u,l):n(u,u.length),
e))}function xr(e,t,n){let o=t(void 0);return e.outputLen=o.outputLen,e.blockLen=o.blockLen,e.canXOF=o.canXOF,e.create=r=>t(r),n&&Object.assign(e,n),Object.freeze(e)}function ge(e,t){return xr((o,r)=>{
let i=e(r);try{return i.update(o).digest()}catch(s){throw i.destroy(),s}},e,t)}function ye(e=32){at(e,"bytesLength");let t=typeof globalThis=="object"?globalThis.crypto:null;if(typeof t?.getRandomValues!="function")throw new Error("crypto.getRandomValues must be defined");if(e>65536)
throw new RangeError(`"bytesLength" expected <= 65536, got ${e}`);return t.getRandomValues(new Uint8Array(e))}var be=e=>({oid:Uint8Array.from([6,9,96,134,72,1,101,3,4,2,e])});var Ut=class{blockLen;outputLen;canXOF=!1;padOffset;isLE;buffer;view;finished=!1;length=0;pos=0;destroyed=!1;constructor(t,n,o,r){at(t,"blockLen"),at(n,"outputLen"),at(o,"padOffset"),fn(r,"isLE"),this.
blockLen=t,this.outputLen=n,this.padOffset=o,this.isLE=r,this.buffer=new Uint8Array(t),this.view=he(this.buffer)}update(t){pe(this),it(t);let{view:n,buffer:o,blockLen:r}=this,i=t.length,s=!1;for(let c=0;c<
i;){let f=Math.min(r-this.pos,i-c);if(f===r){if(i-c<2*r&&t.byteLength-c>=r){o.set(i===r?t:t.subarray(c,c+r)),this.process(n,0),o.fill(0),c+=r,s=!0;continue}let a=he(t);for(;r<=i-c;c+=r)this.process(a,
c);s=!0;continue}o.set(c===0&&f===i?t:t.subarray(c,c+f),this.pos),this.pos+=f,c+=f,this.pos===r&&(this.process(n,0),this.pos=0,s=!0)}return this.length+=t.length,s&&this.roundClean(),this}digestInto(t){
pe(this),an(t,this),this.finished=!0;let{buffer:n,view:o,blockLen:r,isLE:i}=this,{pos:s}=this;n[s++]=128,n.fill(0,s),this.padOffset>r-s&&(this.process(o,0),n.fill(0)),sn(o,r-8,this.length*8,i),this.process(
o,0),this.roundClean();let c=this.outputLen,f=c/4,a=this.get();if(c%4||f>a.length)throw new Error("invalid outputLen");for(let u=0,l=0;u<f;u++,l+=4){let d=a[u];i?(t[l]=d,t[l+1]=d>>>8,t[l+2]=d>>>16,t[l+
3]=d>>>24):(t[l]=d>>>24,t[l+1]=d>>>16,t[l+2]=d>>>8,t[l+3]=d)}}digest(){let{buffer:t,outputLen:n}=this;this.digestInto(t);let o=t.slice(0,n);return this.destroy(),o}_cloneIntoMeta(t){let{buffer:n,length:o,
finished:r,destroyed:i,pos:s}=this;return t.destroyed=i,t.finished=r,t.length=o,t.pos=s,s&&t.buffer.set(n),t}clone(){return this._cloneInto()}};function xe(e,t,n){let o=0;for(let r=2,i=0;i<e.length;r++){
let s=2;for(;r%s;)s++;if(s===r){let c=t(r)%1*4294967296|0;e[i++]=c,o=(o<<5)-o+c|0}}if(o!==n)throw new Error("invalid SHA2 constants");return e}var we=xe(new Uint32Array(8),Math.sqrt,-1516613119);var Ee=Uint32Array.from([1779033703,4089235720,3144134277,2227873595,1013904242,4271175723,2773480762,1595750129,1359893119,2917565137,2600822924,725511199,528734635,4215389547,1541459225,327033209]);var ln=xe(new Int32Array(64),Math.cbrt,-366505483),zt=new Int32Array(new ArrayBuffer(64)),Be=!1;function hn(e,t,n){e[t]=n>>>24,e[t+1]=n>>>16,e[t+2]=n>>>8,e[t+3]=n}var wr=new Int32Array(8);function mn(e,t){
let n=e[0],o=e[1],r=e[2],i=e[3],s=e[4],c=e[5],f=e[6],a=e[7],u=0,l=0;for(let d=0;d<64;d+=2){let h=d&15,b=t[h];if(d>=16){let E=t[h+1&15],T=t[h+14&15];b=(b+((E>>>7|E<<25)^(E>>>18|E<<14)^E>>>3)|0)+(t[h+9&
15]+((T>>>17|T<<15)^(T>>>19|T<<13)^T>>>10)|0)|0,t[h]=b}u=((a+ln[d]|0)+b|0)+(f^s&(c^f))|0,u=u+((s>>>6|s<<26)^(s>>>11|s<<21)^(s>>>25|s<<7))|0,l=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|
0,a=f,f=c,c=s,s=i+u|0,i=r,r=o,o=n,n=u+l|0;let y=d+1&15,m=t[y];if(d>=16){let E=t[y+1&15],T=t[y+14&15];m=(m+((E>>>7|E<<25)^(E>>>18|E<<14)^E>>>3)|0)+(t[y+9&15]+((T>>>17|T<<15)^(T>>>19|T<<13)^T>>>10)|0)|0,
t[y]=m}u=((a+ln[d+1]|0)+m|0)+(f^s&(c^f))|0,u=u+((s>>>6|s<<26)^(s>>>11|s<<21)^(s>>>25|s<<7))|0,l=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|0,a=f,f=c,c=s,s=i+u|0,i=r,r=o,o=n,n=u+l|0}e[0]=
n+e[0]|0,e[1]=o+e[1]|0,e[2]=r+e[2]|0,e[3]=i+e[3]|0,e[4]=s+e[4]|0,e[5]=c+e[5]|0,e[6]=f+e[6]|0,e[7]=a+e[7]|0}function Er(e,t,n,o,r,i){i.set(n);for(let c=0;;c+=64){let f=Math.min(64,Math.max(0,t-c)),a=0;
for(;a+4<=f;a+=4){let h=c+a;r[a>>>2]=e[h]<<24|e[h+1]<<16|e[h+2]<<8|e[h+3]}for(let h=a>>>2;h<16;h++)r[h]=0;let u=0,l=24;for(;a<f;a++,l-=8)u|=e[c+a]<<l;t>=c&&f<64&&(r[a>>>2]=u|128<<l);let d=t-c<56;if(d&&
(r[15]=t*8),mn(i,r),d)break}let s=new Uint8Array(o);for(let c=0;c<o;c+=4)hn(s,c,i[c>>>2]);return s}function Br(e,t,n,o){let r=!Be,i=r?zt:new Int32Array(16),s=r?wr:new Int32Array(8);r&&(Be=!0);try{return Er(
e,t,n,o,i,s)}finally{for(let c=0;c<16;c++)i[c]=0;for(let c=0;c<8;c++)s[c]=0;r&&(Be=!1)}}function Or(e,t){let n=e.outputLen;return me(e,119,(o,r)=>Br(o,r,t,n))}var Te=class extends Ut{S;constructor(t,n){
super(64,t,8,!1);let o=new Int32Array(8);o.set(n),this.S=o}get(){return this.S}_cloneInto(t){return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=
4)zt[o]=t.getInt32(n,!1);mn(this.S,zt)}roundClean(){for(let t=0;t<16;t++)zt[t]=0}destroy(){this.destroyed=!0,this.buffer.fill(0);for(let t=0;t<8;t++)this.S[t]=0}},Re=class extends Te{constructor(){super(
32,we)}};var dn=(()=>{let e=new Uint32Array(160),t=BigInt,n=t(2),o=t(3),r=t(2**32);for(let i=2,s=0;s<160;i++){let c=2;for(;i%c;)c++;if(c<i)continue;let f=t(i)<<t(192),a=t(Math.ceil(Math.cbrt(i)*2**40))<<t(24),
u;do u=a,a=(n*u+f/(u*u))/o;while(a<u);e[s++]=Number(u/r),e[s++]=Number(u%r)}return e})(),Xt=new Uint32Array(16),Qt=new Uint32Array(16),Tr=new Int32Array(16),Oe=!1;function gn(e,t,n){let o=e[0]|0,r=e[1]|
0,i=e[2]|0,s=e[3]|0,c=e[4]|0,f=e[5]|0,a=e[6]|0,u=e[7]|0,l=e[8]|0,d=e[9]|0,h=e[10]|0,b=e[11]|0,y=e[12]|0,m=e[13]|0,E=e[14]|0,T=e[15]|0;for(let g=0;g<80;g++){let w=g&15;if(g>=16){let x=t[w+1&15],O=n[w+1&
15],_=t[w+14&15],S=n[w+14&15],K=x>>>1^O<<31^x>>>8^O<<24^x>>>7,G=x<<31^O>>>1^x<<24^O>>>8^x<<25^O>>>7,tt=_>>>19^S<<13^_<<3^S>>>29^_>>>6,ot=_<<13^S>>>19^_>>>29^S<<3^_<<26^S>>>6,st=n[w+9&15]+n[w]+(G>>>0)+
(ot>>>0);t[w]=t[w+9&15]+t[w]+K+tt+(st/2**32|0),n[w]=st}let B=l>>>14^d<<18^l>>>18^d<<14^l<<23^d>>>9,L=l<<18^d>>>14^l<<14^d>>>18^l>>>9^d<<23,P=(T>>>0)+dn[2*g+1]+n[w]+((m^d&(b^m))>>>0)+(L>>>0),D=E+dn[2*g]+
t[w]+(y^l&(h^y))+B,U=o>>>28^r<<4^o<<30^r>>>2^o<<25^r>>>7,k=o<<4^r>>>28^o>>>2^r<<30^o>>>7^r<<25,R=o&i^c&(o^i),A=r&s^f&(r^s);E=y,T=m,y=h,m=b,h=l,b=d;let I=(u>>>0)+P;l=a+D+(I/2**32|0)|0,d=I|0,a=c,u=f,c=i,
f=s,i=o,s=r;let M=P+(k>>>0)+(A>>>0);o=D+U+R+(M/2**32|0)|0,r=M|0}let p=(e[1]>>>0)+(r>>>0);e[0]+=o+(p/2**32|0),e[1]=p,p=(e[3]>>>0)+(s>>>0),e[2]+=i+(p/2**32|0),e[3]=p,p=(e[5]>>>0)+(f>>>0),e[4]+=c+(p/2**32|
0),e[5]=p,p=(e[7]>>>0)+(u>>>0),e[6]+=a+(p/2**32|0),e[7]=p,p=(e[9]>>>0)+(d>>>0),e[8]+=l+(p/2**32|0),e[9]=p,p=(e[11]>>>0)+(b>>>0),e[10]+=h+(p/2**32|0),e[11]=p,p=(e[13]>>>0)+(m>>>0),e[12]+=y+(p/2**32|0),
e[13]=p,p=(e[15]>>>0)+(T>>>0),e[14]+=E+(p/2**32|0),e[15]=p}function pn(e,t,n){if(n+4<=t)return e[n]<<24|e[n+1]<<16|e[n+2]<<8|e[n+3];let o=0;for(let r=0;r<4&&n+r<=t;r++)o|=(n+r<t?e[n+r]:128)<<24-8*r;return o}
function Rr(e,t,n,o,r,i,s){r.set(n);let c=t<112?128:256;for(let a=0;a<c;a+=128){for(let u=0;u<16;u++)i[u]=pn(e,t,a+u*8),s[u]=pn(e,t,a+u*8+4);a+128===c&&(s[15]=t*8),gn(r,i,s)}let f=new Uint8Array(o);for(let a=0;a<
o;a+=4)hn(f,a,r[a>>>2]);return f}function _r(e,t,n,o){let r=!Oe,i=r?Tr:new Int32Array(16),s=r?Xt:new Uint32Array(16),c=r?Qt:new Uint32Array(16);r&&(Oe=!0);try{return Rr(e,t,n,o,i,s,c)}finally{Pt(i,s,c),
r&&(Oe=!1)}}function vr(e,t){let n=e.outputLen;return me(e,239,(o,r)=>_r(o,r,t,n))}var _e=class extends Ut{S;constructor(t,n){super(128,t,16,!1),this.S=new Int32Array(n)}get(){return this.S}_cloneInto(t){
return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=8)Xt[o]=t.getUint32(n),Qt[o]=t.getUint32(n+4);gn(this.S,Xt,Qt)}roundClean(){Pt(Xt,Qt)}destroy(){
this.destroyed=!0,Pt(this.buffer,this.S)}},ve=class extends _e{constructor(){super(64,Ee)}};var ut=Or(ge(()=>new Re,be(1)),we);var Ae=vr(ge(()=>new ve,be(3)),Ee);function Gt(e,t,n=()=>{}){if(!Array.isArray(e))throw new TypeError(`"${t}" expected array, got type=${typeof e}`);for(let o=0;o<e.length;o++)n(e[o],`${t}[${o}]`);return e}var V=(e,t,n)=>it(e,t,n),At=at;function ht(e,t="object"){if(e===null||typeof e!="object"||Array.isArray(e)||ArrayBuffer.isView(e)||Object.prototype.toString.call(e)!=="[object Object]")throw new TypeError(t==="object"?"expected val\
id options object":`"${t}" expected object, got type=${typeof e}`);return e}var yn=(e,t)=>Object.prototype.hasOwnProperty.call(e,t);function N(e,t){let n=e;if(yn(n,t))return e[t];if(t in n){for(let o=Object.
getPrototypeOf(n);o!==null;o=Object.getPrototypeOf(o))if(yn(o,t)){if(o===Object.prototype)return;throw new TypeError(`param "${String(t)}" is invalid: expected own property`)}}}function Bt(e,t){if(typeof e!=
"function")throw new TypeError(`"${t}" is invalid: expected function, got ${typeof e}`);return e}var xn=z,Se=(...e)=>Et(...e),Jt=e=>C(e),qt=Yt,ke=e=>ye(e),Wt=BigInt(0),bn=BigInt(1),Ar=e=>e?`"${e}" `:"";
function J(e,t=""){if(typeof e!="boolean")throw new TypeError(Ar(t)+"expected boolean, got type="+typeof e);return e}function Sr(e){if(typeof e=="bigint"){if(!mt(e))throw new RangeError("positive bigi\
nt expected, got "+e)}else At(e);return e}function jt(e,t=""){if(typeof e!="number"){let n=t&&`"${t}" `;throw new TypeError(n+"expected number, got type="+typeof e)}if(!Number.isSafeInteger(e)){let n=t&&
`"${t}" `;throw new RangeError(n+"expected safe integer, got "+e)}}function wn(e){if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);return e===""?Wt:BigInt("0x"+e)}function gt(e){return wn(z(e))}function et(e){return wn(z(yt(it(e)).reverse()))}
function Ie(e,t){if(at(t),t===0)throw new Error("zero output length is invalid");e=Sr(e);let n=t*2,o=e.toString(16);if(o.length>n)throw new RangeError("number is too large");return C(o.padStart(n,"0"))}
function St(e,t){return Ie(e,t).reverse()}function yt(e){return Uint8Array.from(V(e))}function mt(e){return typeof e=="bigint"&&Wt<=e}function Ce(e,t,n){return mt(e)&&mt(t)&&mt(n)&&t<=e&&e<n}function Ne(e,t,n,o){if(!Ce(t,n,o))throw new RangeError("expected valid "+e+": "+n+" <= n < "+o+
", got "+t)}function te(e){if(e<Wt)throw new Error("expected non-negative bigint, got "+e);return e===Wt?0:e.toString(2).length}var Le=e=>(At(e,"n"),(bn<<BigInt(e))-bn);function ct(e,t={},n={},o="object"){ht(e,o),ht(t,"fields"),ht(n,"optFields");function r(s,c,f){let a=o==="object"?`param "${String(s)}"`:`"${o}.${String(s)}"`,u;if(!f&&c==="function")u=e[s];else try{u=
N(e,s)}catch{throw new TypeError(`${a} is invalid: expected own property`)}if(f&&u===void 0)return;let l=typeof u;if(l!==c||u===null)throw new TypeError(`${a} is invalid: expected ${c}, got ${l}`)}let i=(s,c)=>Object.
entries(s).forEach(([f,a])=>r(f,a,c));i(t,!1),i(n,!0)}var H=BigInt(0),q=BigInt(1),Ot=BigInt(2),On=BigInt(3),Pe=BigInt(4),Tn=BigInt(5),kr=BigInt(7),Rn=BigInt(8),Ir=BigInt(9),Cr=BigInt(15),_n=BigInt(16),Nr=BigInt("0x10000000000000000");function $(e,t){if(t<=
H)throw new Error("mod: expected positive modulus, got "+t);let n=e%t;return n>=H?n:t+n}function Lr(e,t,n){if(n<=q)throw new Error("pow: expected modulus > 1, got "+n);if(typeof t!="bigint")throw new TypeError(
"invalid exponent: expected bigint, got "+typeof t);if(t<H)throw new Error("invalid exponent, negatives unsupported");if(t===H)return q;if(t===q)return e;let o=e%n;if(o<H&&(o+=n),t<Nr){let c=q;for(;t>
H;)t&q&&(c=c*o%n),o=o*o%n,t>>=q;return c}let r=[];for(;t>H;)r.push(Number(t&Cr)),t>>=Pe;let i=new Array(16);i[0]=q,i[1]=o;for(let c=2;c<16;c++)i[c]=i[c-1]*o%n;let s=i[r[r.length-1]];for(let c=r.length-
2;c>=0;c--){s=s*s%n,s=s*s%n,s=s*s%n,s=s*s%n;let f=r[c];f!==0&&(s=s*i[f]%n)}return s}function nt(e,t,n){if(n<=q)throw new Error("pow2: expected modulus > 1, got "+n);if(t<H)throw new Error("pow2: expec\
ted non-negative exponent, got "+t);let o=e;for(;t-- >H;)o*=o,o%=n;return o}function En(e,t){if(e===H)throw new Error("invert: expected non-zero number");if(t<=q)throw new Error("invert: expected modu\
lus > 1, got "+t);let n=$(e,t),o=t,r=H,i=q;for(;n!==H;){let c=o/n,f=o-n*c,a=r-i*c;o=n,n=f,r=i,i=a}if(o!==q)throw new Error("invert: does not exist");return $(r,t)}function Ue(e,t,n){let o=e;if(!o.eql(o.sqr(t),n))throw new Error("Cannot find square root")}function qe(e,t){if((e&q)===H)throw new Error(t+": expected odd modulus, got "+e)}function vn(e,t){let n=e,o=(n.
ORDER+q)/Pe,r=n.pow(t,o);return Ue(n,r,t),r}function Pr(e,t){let n=e,o=(n.ORDER-Tn)/Rn,r=n.mul(t,Ot),i=n.pow(r,o),s=n.mul(t,i),c=n.mul(n.mul(s,Ot),i),f=n.mul(s,n.sub(c,n.ONE));return Ue(n,f,t),f}function Ur(e){
let t=re(e),n=An(e),o=n(t,t.neg(t.ONE)),r=n(t,o),i=n(t,t.neg(o)),s=(e+kr)/_n;return((c,f)=>{let a=c,u=a.pow(f,s),l=a.mul(u,o),d=a.mul(u,r),h=a.mul(u,i),b=a.eql(a.sqr(l),f),y=a.eql(a.sqr(d),f);u=a.cmov(
u,l,b),l=a.cmov(h,d,y);let m=a.eql(a.sqr(l),f),E=a.cmov(u,l,m);return Ue(a,E,f),E})}function An(e){if(e<On)throw new Error("sqrt is not defined for small field");qe(e,"tonelliShanks");let t=e-q,n=0;for(;t%
Ot===H;)t/=Ot,n++;let o=Ot,r=re(e);for(;Ft(r,o)===1;)if(o++>1e3)throw new Error("Cannot find square root: probably non-prime P");if(n===1)return vn;let i=r.pow(o,t),s=(t+q)/Ot;return function(f,a){let u=f;
if(u.is0(a))return a;if(Ft(u,a)!==1)throw new Error("Cannot find square root");let l=n,d=u.mul(u.ONE,i),h=u.pow(a,t),b=u.pow(a,s);for(;!u.eql(h,u.ONE);){if(u.is0(h))throw new Error("Cannot find square\
 root: probably non-prime P");let y=1,m=u.sqr(h);for(;!u.eql(m,u.ONE);)if(y++,m=u.sqr(m),y===l)throw new Error("Cannot find square root");let E=q<<BigInt(l-y-1),T=u.pow(d,E);l=y,d=u.sqr(T),h=u.mul(h,d),
b=u.mul(b,T)}return b}}function qr(e){return qe(e,"Fp.sqrt"),e%Pe===On?vn:e%Rn===Tn?Pr:e%_n===Ir?Ur(e):An(e)}var Sn=(e,t)=>($(e,t)&q)===q,jr=["create","isValid","is0","neg","inv","sqrt","sqr","eql","a\
dd","sub","mul","pow","div","addN","subN","mulN","sqrN"];function kt(e){if(ht(e,"field"),typeof e.ORDER!="bigint")throw new TypeError('param "ORDER" is invalid: expected bigint, got '+typeof e.ORDER);
jt(e.BYTES,"BYTES"),jt(e.BITS,"BITS");for(let t of jr)Bt(e[t],"field."+t);if(e.BYTES<1||e.BITS<1)throw new Error("invalid field: expected BYTES/BITS > 0");if(e.ORDER<=q)throw new Error("invalid field:\
 expected ORDER > 1, got "+e.ORDER);return e}function ne(e,t,n=!1){kt(e),Gt(t,"nums"),J(n,"passZero");let o=e,r=new Array(t.length).fill(n?o.ZERO:void 0),i=t.reduce((c,f,a)=>o.is0(f)?c:(r[a]=c,o.mul(c,f)),o.ONE),s=o.inv(i);return t.reduceRight((c,f,a)=>o.
is0(f)?c:(r[a]=o.mul(c,r[a]),o.mul(c,f)),s),r}function Ft(e,t){kt(e);let n=e;qe(n.ORDER,"FpLegendre");let o=(n.ORDER-q)/Ot,r=n.pow(t,o),i=n.eql(r,n.ONE),s=n.eql(r,n.ZERO),c=n.eql(r,n.neg(n.ONE));if(!i&&!s&&!c)throw new Error("invalid Legendre sym\
bol result");return i?1:s?0:-1}function Fr(e,t){if(t!==void 0&&At(t),e<=H)throw new Error("invalid n length: expected positive n, got "+e);if(t!==void 0&&t<1)throw new Error("invalid n length: expected positive bit length, got "+t);
let n=te(e);if(t!==void 0&&t<n)throw new Error(`invalid n length: expected nBitLength (${t}) >= bitLen(n) (${n})`);let o=t!==void 0?t:n,r=Math.ceil(o/8);return{nBitLength:o,nByteLength:r}}var Bn=new WeakMap,
ee=class{ORDER;BITS;BYTES;isLE;ZERO=H;ONE=q;_lengths;_mod;constructor(t,n={}){if(t<=q)throw new Error("invalid field: expected ORDER > 1, got "+t);let o;this.isLE=!1,ct(n,{},{BITS:"number",sqrt:"funct\
ion",isLE:"boolean",allowedLengths:"object",modFromBytes:"boolean"});let r=N(n,"BITS"),i=N(n,"sqrt"),s=N(n,"isLE"),c=N(n,"allowedLengths"),f=N(n,"modFromBytes");typeof r=="number"&&(o=r),typeof i=="fu\
nction"&&Object.defineProperty(this,"sqrt",{value:i,enumerable:!0}),typeof s=="boolean"&&(this.isLE=s),c&&(this._lengths=Object.freeze(c.slice())),typeof f=="boolean"&&(this._mod=f);let{nBitLength:a,nByteLength:u}=Fr(
t,o);if(u>2048)throw new Error("invalid field: expected ORDER of <= 2048 bytes");this.ORDER=t,this.BITS=a,this.BYTES=u,Object.freeze(this)}create(t){return $(t,this.ORDER)}isValid(t){if(typeof t!="big\
int")throw new TypeError("invalid field element: expected bigint, got "+typeof t);return H<=t&&t<this.ORDER}is0(t){return t===H}isValidNot0(t){return!this.is0(t)&&this.isValid(t)}isOdd(t){return(t&q)===
q}neg(t){return $(-t,this.ORDER)}eql(t,n){return t===n}sqr(t){return $(t*t,this.ORDER)}add(t,n){return $(t+n,this.ORDER)}sub(t,n){return $(t-n,this.ORDER)}mul(t,n){return $(t*n,this.ORDER)}pow(t,n){return Lr(
t,n,this.ORDER)}div(t,n){return $(t*En(n,this.ORDER),this.ORDER)}sqrN(t){return t*t}addN(t,n){return t+n}subN(t,n){return t-n}mulN(t,n){return t*n}inv(t){return En(t,this.ORDER)}sqrt(t){let n=Bn.get(this);
return n||Bn.set(this,n=qr(this.ORDER)),n(this,t)}toBytes(t){return this.isLE?St(t,this.BYTES):Ie(t,this.BYTES)}fromBytes(t,n=!1){V(t),J(n,"skipValidation");let{_lengths:o,BYTES:r,isLE:i,ORDER:s,_mod:c}=this;
if(o){if(t.length<1||!o.includes(t.length)||t.length>r)throw new Error("Field.fromBytes: expected "+o+" bytes, got "+t.length);let a=new Uint8Array(r);a.set(t,i?0:a.length-t.length),t=a}if(t.length!==
r)throw new Error("Field.fromBytes: expected "+r+" bytes, got "+t.length);let f=i?et(t):gt(t);if(c&&(f=$(f,s)),!n&&!this.isValid(f))throw new Error("invalid field element: outside of range 0..ORDER");
return f}invertBatch(t){return ne(this,t,!0)}cmov(t,n,o){return J(o,"condition"),o?n:t}};function re(e,t={}){return Object.freeze(ee.prototype),new ee(e,t)}var De=BigInt(0),Dt=BigInt(1),Dr=BigInt(4),je=16,kn=128,$r=5,In=2**31;function It(e){let t=e;if(typeof t!="function")throw new TypeError('"Point" expected constructor, got type='+typeof e);Bt(t.fromAffine,
"Point.fromAffine"),Bt(t.fromBytes,"Point.fromBytes"),Bt(t.fromHex,"Point.fromHex"),ht(t.BASE,"Point.BASE"),ht(t.ZERO,"Point.ZERO"),kt(t.Fp),kt(t.Fn)}function Nn(e,t){It(e),$e(t,e);let n=ne(e.Fp,t.map(
o=>o.Z));return t.map((o,r)=>e.fromAffine(o.toAffine(n[r])))}function Mr(e,t,n=1){if(At(e,"windowSize"),e<n||e>t)throw new RangeError("invalid window size, expected ["+n+".."+t+"], got W="+e)}function Hr(e,t){
let n=e*(4*t+128);if(n>In)throw new RangeError("invalid window size: table would need ~"+Math.ceil(n/2**20)+" MiB, max "+In/2**20+" MiB")}function Zr(e,t){if(e!==void 0){Bt(e,"randomBytes");try{let n=e(
t);if(!qt(n)||n.length!==t)return}catch{return}return e}}function $e(e,t){Gt(e,"points"),e.forEach((n,o)=>{if(!(n instanceof t))throw new Error("invalid point at index "+o)})}function Ln(e,t,n){if(!Array.
isArray(e))throw new Error("array of scalars expected");e.forEach((o,r)=>{if(!(n===void 0?t.isValid(o):mt(o)&&o<n))throw new Error("invalid scalar at index "+r)})}var Pn=new WeakMap;function Fe(e){return Pn.
get(e)||1}function Vr(e,t){let n=e.double(),o=[e];for(let r=1;r<t;r++)o.push(o[r-1].add(n));return o}function Yr(e,t){let n=2**t,o=n/2,r=BigInt(n-1),i=[];for(;e>De;){let s=0;e&Dt&&(s=Number(e&r),s>=o&&
(s-=n),e-=BigInt(s)),i.push(s),e>>=Dt}return i}function Kr(e,t,n){let o=2**t,r=o/2,i=BigInt(o-1),s=BigInt(t),c=[];for(let f=0;f<n;f++){let a=Number(e&i);e>>=s,a>r&&(a-=o,e+=Dt),c.push(a)}if(e!==De)throw new Error(
"invalid wnaf");return c}function zr(e,t,n){let o=0;for(let i of n)o=Math.max(o,i.length);let r=e;for(let i=o-1;i>=0;i--){i!==o-1&&(r=r.double());for(let s=0;s<n.length;s++){let c=n[s][i];if(c){let f=t[s][Math.
abs(c)-1>>1];r=r.add(c<0?f.negate():f)}}}return r}var oe=class{Point;BASE;ZERO;randomBytes;wnafPrecomputes=new WeakMap;baseCanBeBlinded;bits;constructor(t,n){It(t),this.randomBytes=Zr(n,je),this.Point=
t,this.BASE=t.BASE,this.ZERO=t.ZERO,this.bits=t.Fn.BITS}buildWnafTable(t,n,o){let r=Math.ceil(o/n)+1,i=2**(n-1),s=[],c=t;for(let f=0;f<r;f++){let a=c;for(let u=0;u<i;u++)s.push(a),a=a.add(c);c=s[s.length-
1].double()}return{W:n,bits:o,windows:r,comp:s}}wnafCachedCT(t,n){let{W:o,windows:r,comp:i}=t,s=2**(o-1),c=Kr(n,o,r),f=this.ZERO,a=this.BASE;for(let u=0;u<r;u++){let l=c[u],d=u*s,h=Math.abs(l)-1,b=i[d];
for(let m=1;m<s;m++)b=m===h?i[d+m]:b;let y=b.negate();l===0?a=a.add(i[d]):f=f.add(l<0?y:b)}return{p:f,f:a}}getWnafPrecomputes(t,n,o,r){let i=this.wnafPrecomputes.get(n),s=i?.find(c=>c.W===t&&c.bits===
o);return s||(s=this.buildWnafTable(n,t,o),typeof r=="function"&&(s={...s,comp:r(s.comp)}),i||(i=[],this.wnafPrecomputes.set(n,i)),i.push(s)),s}assertPoint(t){if(!(t instanceof this.Point))throw new TypeError(
'"point" expected Point instance, got type='+typeof t)}validateMulInput(t,n){if(this.assertPoint(t),!Ce(n,Dt,this.Point.Fn.ORDER))throw new Error("invalid scalar")}runCT(t,n,o,r){let i=Fe(t);return i===
1?this.fixedWindowCT(t,n,o):this.wnafCachedCT(this.getWnafPrecomputes(i,t,o,r),n)}mulCT(t,n,o){return this.validateMulInput(t,n),this.runCT(t,n,this.bits,o)}mulCTBlinded(t,n,o){if(this.validateMulInput(
t,n),this.randomBytes===void 0)throw new Error("randomBytes is required for scalar blinding");let r=this.Point.Fn.BITS+kn,i=this.randomBytes(je);if(!qt(i)||i.length!==je)throw new Error("randomBytes r\
eturned invalid byte array");i[0]=i[0]&63|128;let s=n+gt(i)*this.Point.Fn.ORDER;return this.runCT(t,s,r,o)}fixedWindowCT(t,n,o){let r=$r,i=1<<r,s=Le(r),c=new Array(i);c[0]=this.ZERO;for(let u=1;u<i;u++)
c[u]=c[u-1].add(t);let f=Math.ceil(o/r),a=this.ZERO;for(let u=f-1;u>=0;u--){if(u!==f-1)for(let h=0;h<r;h++)a=a.double();let l=Number(n>>BigInt(u*r)&s),d=c[0];for(let h=1;h<i;h++)d=h===l?c[h]:d;a=a.add(
d)}return{p:a,f:a}}shouldBlind(t,n){return this.randomBytes===void 0?!1:n===Dt?!0:t!==this.BASE?!1:(this.baseCanBeBlinded===void 0&&(this.baseCanBeBlinded=this.mulUnsafe(this.BASE,this.Point.Fn.ORDER).
is0()),this.baseCanBeBlinded)}mulSecret(t,n,o,r){return this.shouldBlind(t,o)?this.mulCTBlinded(t,n,r):this.mulCT(t,n,r)}mulUnsafe(t,n,o){if(this.assertPoint(t),!mt(n))throw new Error("invalid scalar");
let r=Fe(t);if(r===1||n>=this.Point.Fn.ORDER)return Me(this.Point,[t],[n],!0);let i=this.getWnafPrecomputes(r,t,this.bits,o);return this.wnafCachedCT(i,n).p}setWindowSize(t,n){this.assertPoint(t),Mr(n,
this.bits);let o=Math.ceil((this.bits+kn)/n)+1;Hr(o*2**(n-1),this.Point.Fp.BYTES),Pn.set(t,n),this.wnafPrecomputes.delete(t)}hasWindowSize(t){return Fe(t)!==1}};function Me(e,t,n,o=!1){if(It(e),$e(t,e),
J(o,"allowOversized"),Ln(n,e.Fn,o?e.Fn.ORDER**Dr:void 0),t.length!==n.length)throw new Error("arrays of points and scalars must have equal length");let r=t.map(s=>Vr(s,4)),i=n.map(s=>Yr(s,4));return zr(
e.ZERO,r,i)}function Un(e,t,n){It(e);let o=e.Fn;$e(t,e),Ln(n,o);let r=t.length,i=n.length;if(r!==i)throw new Error("arrays of points and scalars must have equal length");let s=e.ZERO;if(r===0)return s;
let c=te(BigInt(r)),f=1;c>12?f=c-3:c>4?f=c-2:c>0&&(f=2);let a=Le(f),u=new Array(Number(a)+1).fill(s),l=Math.floor((o.BITS-1)/f)*f,d=s;for(let h=l;h>=0;h-=f){u.fill(s);for(let y=0;y<i;y++){let m=n[y],E=Number(
m>>BigInt(h)&a);u[E]=u[E].add(t[y])}let b=s;for(let y=u.length-1,m=s;y>0;y--)m=m.add(u[y]),b=b.add(m);if(d=d.add(b),h!==0)for(let y=0;y<f;y++)d=d.double()}return d}function Cn(e,t,n){if(t){if(t.ORDER!==e)throw new Error("Field.ORDER must match order: Fp == p, Fn == n");return kt(t),t}else return re(e,{isLE:n})}function qn(e,t,n={},o){if(e!=="weierstrass"&&e!=="e\
dwards")throw new Error('expected curve type "weierstrass" or "edwards"');if(o===void 0&&(o=e==="edwards"),!t||typeof t!="object")throw new Error(`expected valid ${e} CURVE object`);ct(n);let r=e==="w\
eierstrass"?"b":"d",i={};for(let f of["p","n","h","Gx","Gy","a",r]){let a=N(t,f);a!==void 0&&(i[f]=a)}for(let f of["p","n","h"]){let a=i[f];if(!(mt(a)&&a!==De))throw new Error(`CURVE.${f} must be posi\
tive bigint`)}let s=Cn(i.p,N(n,"Fp"),o),c=Cn(i.n,N(n,"Fn"),o);for(let f of["Gx","Gy","a",r])if(!s.isValid(i[f]))throw new Error(`CURVE.${f} must be valid field element of CURVE.Fp`);return t=Object.freeze(
{...t,...i}),{CURVE:t,Fp:s,Fn:c}}function jn(e,t){return function(o){let r=e(o);return{secretKey:r,publicKey:t(r)}}}var se=BigInt(0),$t=BigInt(1),ie=BigInt(2),Xr=BigInt(4),Fn=BigInt(8);function Qr(e,t,n,o){let r=e.sqr(n),i=e.sqr(o),s=e.add(e.mul(t.a,r),i),c=e.add(e.ONE,e.mul(t.d,e.mul(r,i)));return e.eql(s,c)}function Dn(e,t={}){
ct(t,{},{FpFnLE:"boolean"},"extraOpts");let n=t,o=qn("edwards",e,n,N(n,"FpFnLE")),{Fp:r,Fn:i}=o,s=o.CURVE,{h:c}=s;if(Ft(r,s.a)!==1)throw new Error("edwards: CURVE.a must be a square in Fp for complete\
 addition formulas");if(Ft(r,s.d)!==-1)throw new Error("edwards: CURVE.d must be a non-square in Fp for complete addition formulas");ct(n,{},{uvRatio:"function",randomBytes:"function"});let f=N(n,"ran\
domBytes")??ke,a=N(n,"uvRatio"),u=ie<<BigInt(r.BYTES*8)-$t;if(!r.isLE)throw new RangeError("edwards: Fp must be little-endian");if(r.ORDER>=u>>$t)throw new RangeError("edwards: Fp needs a spare top bi\
t for the sign of x, use wider Fp");function l(p){if(!r.isOdd)throw new Error("Field does not have .isOdd()");return r.isOdd(p)}let d=a===void 0?(p,g)=>{try{return{isValid:!0,value:r.sqrt(r.div(p,g))}}catch{
return{isValid:!1,value:se}}}:a;if(!Qr(r,s,s.Gx,s.Gy))throw new Error("bad curve params: generator point");let h=r.eql(s.a,r.neg(r.ONE))?p=>r.neg(p):r.eql(s.a,r.ONE)?p=>p:p=>r.mul(s.a,p);function b(p,g,w=!1){
let B=w?$t:se;return Ne("coordinate "+p,g,B,r.ORDER),g}function y(p){if(!(p instanceof m))throw new Error("EdwardsPoint expected")}class m{static BASE=new m(s.Gx,s.Gy,r.ONE,r.mul(s.Gx,s.Gy));static ZERO=new m(
r.ZERO,r.ONE,r.ONE,r.ZERO);static Fp=r;static Fn=i;X;Y;Z;T;constructor(g,w,B,L){this.X=b("x",g),this.Y=b("y",w),this.Z=b("z",B,!0),this.T=b("t",L),Object.freeze(this)}static CURVE(){return s}static fromAffine(g){
if(g instanceof m)throw new Error("extended point not allowed");let{x:w,y:B}=g||{};return b("x",w),b("y",B),new m(w,B,r.ONE,r.mul(w,B))}static fromBytes(g,w=!1){let B=r.BYTES,{a:L,d:P}=s;g=yt(V(g,B,"p\
oint")),J(w,"zip215");let D=yt(g),U=g[B-1];D[B-1]=U&-129;let k=et(D),R=w?u:r.ORDER;Ne("point.y",k,se,R);let A=r.sqr(k),I=r.sub(A,r.ONE),M=r.sub(r.mulN(P,A),L),{isValid:x,value:O}=d(I,M);if(!x)throw new RangeError(
"bad point: invalid y coordinate");let _=l(O),S=(U&128)!==0;if(!w&&r.is0(O)&&S)throw new RangeError("bad point: x=0 and x_0=1");return S!==_&&(O=r.neg(O)),m.fromAffine({x:O,y:w?r.create(k):k})}static fromHex(g,w=!1){
return m.fromBytes(Jt(g),w)}get x(){return this.toAffine().x}get y(){return this.toAffine().y}precompute(g=6,w=!0){return J(w,"isLazy"),T.setWindowSize(this,g),w||this.multiply(ie),this}assertValidity(){
let g=this,{a:w,d:B}=s;if(g.is0())throw new RangeError("bad point: ZERO");let{X:L,Y:P,Z:D,T:U}=g,k=r.sqr(L),R=r.sqr(P),A=r.sqr(D),I=r.sqr(A),M=r.mul(k,w),x=r.mul(r.add(M,R),A),O=r.add(I,r.mul(B,r.mul(
k,R)));if(!r.eql(x,O))throw new RangeError("bad point: equation left != right (1)");let _=r.mul(L,P),S=r.mul(D,U);if(!r.eql(_,S))throw new RangeError("bad point: equation left != right (2)")}equals(g){
y(g);let{X:w,Y:B,Z:L}=this,{X:P,Y:D,Z:U}=g,k=r.mul(w,U),R=r.mul(P,L),A=r.mul(B,U),I=r.mul(D,L);return r.eql(k,R)&&r.eql(A,I)}is0(){return this.equals(m.ZERO)}negate(){return new m(r.neg(this.X),this.Y,
this.Z,r.neg(this.T))}double(){let{X:g,Y:w,Z:B}=this,L=r.sqr(g),P=r.sqr(w),D=r.mul(r.sqr(B),ie),U=h(L),k=r.addN(g,w),R=r.sub(r.subN(r.sqr(k),L),P),A=r.addN(U,P),I=r.subN(A,D),M=r.subN(U,P),x=r.mul(R,I),
O=r.mul(A,M),_=r.mul(R,M),S=r.mul(I,A);return new m(x,O,S,_)}add(g){y(g);let{d:w}=s,{X:B,Y:L,Z:P,T:D}=this,{X:U,Y:k,Z:R,T:A}=g,I=r.mul(B,U),M=r.mul(L,k),x=r.mul(r.mulN(D,w),A),O=r.mul(P,R),_=r.sub(r.subN(
r.mulN(r.addN(B,L),r.addN(U,k)),I),M),S=r.subN(O,x),K=r.addN(O,x),G=r.sub(M,h(I)),tt=r.mul(_,S),ot=r.mul(K,G),st=r.mul(_,G),vt=r.mul(S,K);return new m(tt,ot,vt,st)}subtract(g){return y(g),this.add(g.negate())}multiply(g){
if(!i.isValidNot0(g))throw new RangeError("invalid scalar: expected 1 <= sc < curve.n");let{p:w,f:B}=T.mulSecret(this,g,c,E);return E([w,B])[0]}multiplyUnsafe(g){if(!i.isValid(g))throw new RangeError(
"invalid scalar: expected 0 <= sc < curve.n");return g===se?m.ZERO:this.is0()||g===$t?this:T.mulUnsafe(this,g,E)}isSmallOrder(){return this.clearCofactor().is0()}isTorsionFree(){return T.mulUnsafe(this,
s.n).is0()}toAffine(g){let w=this,B=g;if(B!=null&&typeof B!="bigint")throw new TypeError('"invertedZ" expected bigint, got type='+typeof B);let{X:L,Y:P,Z:D}=w,U=w.is0();B==null&&(B=U?r.create(Fn):r.inv(
D));let k=r.mul(L,B),R=r.mul(P,B),A=r.mul(D,B);if(U)return{x:r.ZERO,y:r.ONE};if(!r.eql(A,r.ONE))throw new Error("invZ was invalid");return{x:k,y:R}}clearCofactor(){return c===$t?this:c===ie?this.double():
c===Xr?this.double().double():c===Fn?this.double().double().double():this.multiplyUnsafe(c)}toBytes(){let{x:g,y:w}=this.toAffine(),B=r.toBytes(w);return B[B.length-1]|=l(g)?128:0,B}toHex(){return xn(this.
toBytes())}toString(){return`<Point ${this.is0()?"ZERO":this.toHex()}>`}}let E=p=>Nn(m,p),T=new oe(m,f);return T.bits>=6&&m.BASE.precompute(6),Object.freeze(m.prototype),Object.freeze(m),m}function $n(e,t,n={}){if(It(e),typeof t!="function")throw new Error('"hash" function param is required');let o=t,r=n;ct(r,{},{adjustScalarBytes:"function",randomBytes:"function",domain:"function",prehash:"\
function",zip215:"boolean",mapToCurve:"function",toMontgomery:"function",toMontgomerySecret:"function"});let i=N(r,"prehash"),{BASE:s,Fp:c,Fn:f}=e;if(!f.isLE)throw new RangeError("eddsa: Fn must be li\
ttle-endian");let a=o.outputLen,u=2*c.BYTES;if(a!==void 0&&(jt(a,"hash.outputLen"),a!==u))throw new Error(`hash.outputLen must be ${u}, got ${a}`);let l=N(r,"randomBytes")??ke,d=N(r,"toMontgomery"),h=N(
r,"toMontgomerySecret"),b=N(r,"adjustScalarBytes"),y=b===void 0?x=>x:b,m=N(r,"domain"),E=m===void 0?(x,O,_)=>{if(J(_,"phflag"),O.length||_)throw new Error("Contexts/pre-hash are not supported");return x}:
m;function T(x){return f.create(et(x))}function p(x){let O=k.secretKey;V(x,k.secretKey,"secretKey");let _=V(o(x),2*O,"hashedSecretKey"),S=y(_.slice(0,O)),K=_.slice(O,2*O),G=T(S);return{head:S,prefix:K,
scalar:G}}function g(x){let{head:O,prefix:_,scalar:S}=p(x),K=s.multiply(S),G=K.toBytes();return{head:O,prefix:_,scalar:S,point:K,pointBytes:G}}function w(x){return g(x).pointBytes}function B(x=Uint8Array.
of(),...O){let _=Se(...O);return T(o(E(_,V(x,void 0,"context"),!!i)))}function L(x,O,_={}){ct(_,{},{},"options"),x=yt(V(x,void 0,"message"));let S=N(_,"context");S!==void 0&&(S=yt(V(S,void 0,"context"))),
i&&(x=i(x));let{prefix:K,scalar:G,pointBytes:tt}=g(O),ot=B(S,K,x),st=s.multiply(ot).toBytes(),vt=B(S,st,tt,x),Vt=f.create(ot+vt*G);if(!f.isValid(Vt))throw new Error("sign failed: invalid s");let Lt=Se(
st,f.toBytes(Vt));return V(Lt,k.signature,"result")}let P={zip215:N(r,"zip215")};function D(x,O,_,S=P){ct(S);let K=N(S,"context"),G=N(S,"zip215"),tt=G===void 0?!!P.zip215:G,ot=k.signature;x=yt(V(x,ot,
"signature")),O=V(O,void 0,"message"),_=yt(V(_,k.publicKey,"publicKey")),tt!==void 0&&J(tt,"zip215"),E(Uint8Array.of(),K===void 0?Uint8Array.of():V(K,void 0,"context"),!!i),i&&(O=i(O));let st=ot/2,vt=x.
subarray(0,st),Vt=et(x.subarray(st,ot)),Lt,rn,on;try{Lt=e.fromBytes(_,tt),rn=e.fromBytes(vt,tt),on=s.multiplyUnsafe(Vt)}catch{return!1}if(!tt&&Lt.isSmallOrder())return!1;let mr=B(K,vt,_,O);return rn.add(
Lt.multiplyUnsafe(mr)).subtract(on).clearCofactor().is0()}let U=c.BYTES,k={secretKey:U,publicKey:U,signature:2*U,seed:U};function R(x){return x=x===void 0?l(k.seed):x,V(x,k.seed,"seed")}function A(x){
return qt(x)&&x.length===k.secretKey}function I(x,O){O!==void 0&&J(O,"zip215");try{return!!e.fromBytes(x,O===void 0?P.zip215:O)}catch{return!1}}let M={getExtendedPublicKey:g,randomSecretKey:R,isValidSecretKey:A,
isValidPublicKey:I,toMontgomery(x){if(d===void 0)throw new Error("Montgomery conversion is not supported for this curve");return d(e.fromBytes(x))},toMontgomerySecret(x){if(h===void 0)throw new Error(
"Montgomery conversion is not supported for this curve");return h(x)}};return Object.freeze(k),Object.freeze(M),Object.freeze({keygen:jn(R,w),getPublicKey:w,sign:L,verify:D,utils:M,Point:e,lengths:k})}var He=BigInt(1),Mn=BigInt(2);var Wr=BigInt(5),Gr=BigInt(8),Ze=BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed"),Jr={p:Ze,n:BigInt("0x1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed"),h:Gr,
a:BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffec"),d:BigInt("0x52036cee2b6ffe738cc740797779e89800700a4d4141d8ab75eb4dca135978a3"),Gx:BigInt("0x216936d3cd6e53fec0a4e231fdd6d\
c5c692cc7609525a7b2c9562d608f25d51a"),Gy:BigInt("0x6666666666666666666666666666666666666666666666666666666666666658")};function to(e){let t=BigInt(10),n=BigInt(20),o=BigInt(40),r=BigInt(80),i=Ze,c=e*e%
i*e%i,f=nt(c,Mn,i)*c%i,a=nt(f,He,i)*e%i,u=nt(a,Wr,i)*a%i,l=nt(u,t,i)*u%i,d=nt(l,n,i)*l%i,h=nt(d,o,i)*d%i,b=nt(h,r,i)*h%i,y=nt(b,r,i)*h%i,m=nt(y,t,i)*u%i;return{pow_p_5_8:nt(m,Mn,i)*e%i,b2:c}}function Vn(e){
return e[0]&=248,e[31]&=127,e[31]|=64,e}var Hn=BigInt("19681161376707505956807079304988542015446066515923890162744021073123829784752");function eo(e,t){let n=Ze,o=$(t*t*t,n),r=$(o*o*t,n),i=to(e*r).pow_p_5_8,
s=$(e*o*i,n),c=$(t*s*s,n),f=s,a=$(s*Hn,n),u=c===e,l=c===$(-e,n),d=c===$(-e*Hn,n);return u&&(s=f),(l||d)&&(s=a),Sn(s,n)&&(s=$(-s,n)),{isValid:u||l,value:s}}var Ve=Dn(Jr,{uvRatio:eo}),Zn=Ve.Fp;function no(e){
let{y:t}=e;return Zn.toBytes(Zn.div(He+t,He-t))}function ro(e){let t=Ve.Fp.BYTES;return it(e,t),Vn(Ae(e.subarray(0,t))).slice(0,t)}function oo(e){return $n(Ve,Ae,Object.assign({adjustScalarBytes:Vn,toMontgomery:no,toMontgomerySecret:ro,zip215:!0},e))}var Ct=oo({});var as="00".repeat(32);function rt(e){return z(ut(wt(e)))}function Yn(e,t,n){return Ct.verify(C(n),C(t),C(e),{zip215:!0})}var bt=class extends Error{name="OrderlessError";code;id;constructor(t,n,o){super(n),this.code=t,this.id=o}};var{BASE:Q,ZERO:Tt,Fn:X}=Ct.Point,lt=64,Kn=30,so=14n,io=128;function j(e){return new bt("bad_proof",e)}function Nt(e){let t=Ye(e);if(!t?.isTorsionFree())throw j("a point is not the one encoding of an \
element of the group");return t}function Ye(e){try{return Ct.Point.fromBytes(e,!1)}catch{return}}function ce(e){if(e.is0())throw j("a key is the identity");return e}function fe(e){return z(Uint8Array.
from(e).reverse())}function Z(...e){return e.map(t=>fe(t.toBytes())).join()}function Rt(e){return e.map(t=>`${Z(t)},`).join("")}function Mt(e){return e.flatMap(({alpha:t,beta:n})=>[t,n])}function dt(e){
return X.create(gt(ut(wt(e))))}function ae(e){return btoa(String.fromCharCode(...ut(wt(e)))).replaceAll("=","")}function ft(e,t){return(e.length<io?Me:Un)(Ct.Point,e,t)}function _t(e,t,n){return ft([e,
t],[n.response,n.challenge])}function zn({alpha:e,beta:t}){return Et(e.toBytes(),t.toBytes())}function Xn(e,t){let n=et(e.toBytes())>>so;return[...St(n,32).subarray(0,t)].reverse()}var Qn="123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz",co=22,fo=5;function Ke(e){return Array.from(C(e).subarray(0,co),t=>Qn[t%Qn.length]).join("")}function ze(e){let{uuid:t,name:n,description:o,
questions:r}=e;if(!/^[1-9A-HJ-NP-Za-km-z]{14,64}$/.test(t))throw ue("its uuid is not one");if(!Wn(1,r.length,255))throw ue("it needs from 1 to 255 questions");for(let{choices:a,marks:u,isRanked:l}of r){
if(a.length>(l?Kn:255))throw ue("a question has too many choices");if(!Wn(1,u,a.length))throw ue("a question allows too few or too many marks")}let i=ce(Nt(C(e.key))).precompute(fo),s={version:1,description:o,
name:n,group:"Ed25519",public_key:Z(i),questions:r.map(ao),uuid:t},c=ae(JSON.stringify(s).replaceAll("\x7F","\\u007f")),f=r.reduce((a,u)=>a+pt(u)+uo(u),1);return{uuid:t,fingerprint:c,key:i,questions:r,
ballotLength:f*lt}}function ao({title:e,choices:t,marks:n,isRanked:o}){return o?{type:"NonHomomorphic",value:{answers:t,question:e}}:{answers:t,blank:!0,min:1,max:n,question:e}}function pt({choices:e,
isRanked:t}){return t?1:e.length+1}function uo(e){return e.isRanked?1:2*pt(e)+(e.marks+1)+2}function Xe(e,t){let n=t.filter(r=>r!==0).map((r,i)=>t.indexOf(i+1));return t.length===e.choices.length&&!n.includes(-1)&&n.length<=e.marks?n:void 0}function Wn(e,t,n){return Number.isInteger(t)&&e<=t&&
t<=n}function ue(e){return new bt("bad_terms",`the election cannot be secret: ${e}`)}var Qe="the data is too short or too long",W=class{#t;constructor(t){this.#t=t}take(t){if(t>this.#t.length)throw j(Qe);let n=this.#t.subarray(0,t);return this.#t=this.#t.subarray(t),n}byte(){return Number(
et(this.take(1)))}short(){return this.byte()*256+this.byte()}point(){return Nt(this.take(32))}scalar(){let t=et(this.take(32));if(!X.isValid(t))throw j("a number is not the one encoding of a scalar");
return t}ciphertext(){return{alpha:this.point(),beta:this.point()}}proof(){return{challenge:this.scalar(),response:this.scalar()}}finish(){if(this.#t.length>0)throw j(Qe)}};function F(e,t){return Array.
from({length:e},(n,o)=>t(o))}function v(e,t){let n=e[t];if(n===void 0)throw j(Qe);return n}function Gn(e,t){return`${e.fingerprint}|${Z(t)}`}function Jn(e,t,n){let o=n.map(({alpha:s,beta:c})=>Z(s,c)),r=n.length,i=(s,c)=>({subject:s,claimed:BigInt(c)});return[...o.map((s,c)=>({name:"the proo\
f that a choice has at most one mark",branches:[i(c,0),i(c,1)],start:`prove|${e}|${s}|`})),{name:"the proof of the number of marks",branches:[i(0,1),...F(t.marks,s=>i(r,s+1))],start:`bproof1|${e}|${o.
join()}|`},{name:"the proof that an abstention has no marks",branches:[i(0,0),i(r,0)],start:`bproof0|${e}|${o.join()}|`}]}function tr(e,t,{alpha:n,beta:o}){return`raweg|${e}|${Z(t,n,o)}|`}function er(e,t,n){
let o=new W(n),r=()=>({alpha:fe(o.take(32)),beta:fe(o.take(32))}),i=()=>({challenge:`${o.scalar()}`,response:`${o.scalar()}`}),s=e.questions.map(u=>u.isRanked?{choices:r(),proof:i()}:{choices:F(pt(u),
r),individual_proofs:F(pt(u),()=>F(2,i)),overall_proof:F(u.marks+1,i),blank_proof:F(2,i)}),{uuid:c,fingerprint:f}=e,a={election_uuid:c,election_hash:f,credential:Z(t),answers:s};return`sig|${ae(JSON.stringify(
a))}|`}function We(e,t,n){if(n.length!==e.ballotLength)throw j("the ballot is too short or too long");let o=ce(Nt(C(t))),r=n.subarray(0,-lt),i=new W(n.subarray(-lt)).proof();nr("the ballot's signature",er(e,
o,r),o,i);let s=Gn(e,o),c=new W(r);return e.questions.map(f=>{let a=F(pt(f),()=>c.ciphertext());if(f.isRanked){let u=v(a,0),l=tr(s,e.key,u);nr("the proof of a ranking",l,u.alpha,c.proof())}else{let u=[
...a,a.slice(1).reduce(Ge)];for(let l of Jn(s,f,a))lo(e.key,l,u,c)}return a})}function Ge(e,t){return{alpha:e.alpha.add(t.alpha),beta:e.beta.add(t.beta)}}function nr(e,t,n,o){if(dt(t+Z(_t(Q,n,o)))!==o.
challenge)throw j(`${e} does not hold`)}function lo(e,{name:t,branches:n,start:o},r,i){let s=0n,c=n.flatMap(({subject:f,claimed:a})=>{let{alpha:u,beta:l}=v(r,f),d=i.proof();return s=X.add(s,d.challenge),
[_t(Q,u,d),_t(e,l.subtract(Q.multiplyUnsafe(a)),d)]});if(dt(o+Z(...c))!==s)throw j(`${t} does not hold`)}function le(e,t,n,o){let{fingerprint:r,key:i}=e,s=new W(t),c=s.short(),f=s.short();if(!s.point().equals(i))throw j("the trustees are those of another key");let a=F(f,()=>s.point());s.finish();let u=n.
map(p=>`|${Rt(Mt(p))}`).join(""),d={digest:rt(`orderless decryption 1|${r.length}|${r}|${Z(i)}${u}`),alphas:n.flat().map(({alpha:p})=>p),keys:a},h=o.map(p=>po(d,p));if(new Set(h.map(({trustee:p})=>p)).
size<h.length)throw j("two partial decryptions are of one trustee");if(h.length<c)throw j("there are fewer partial decryptions than the threshold");let b=h.slice(0,c),y=b.map(({trustee:p})=>ho(p,b)),m=p=>ft(
b.map(p),y);if(!m(p=>p.key).equals(i))throw j("the trustees' keys are not the election's");let E=0,T=({beta:p})=>{let g=E++;return p.subtract(m(({factors:w})=>v(w,g)))};return n.map(p=>p.map(T))}function po({
digest:e,alphas:t,keys:n},o){let r=new W(o),i=r.short(),s=n[i-1];if(!s)throw j("no trustee has that index");let c=F(t.length,()=>r.point());r.take(t.length*lt);let f=r.proof();r.finish();let a=rt(`ord\
erless factors 1|${e}|${i}|${Z(s)}|${Rt(c)}`),u=F(t.length,b=>dt(`orderless weight 1|${a}|${b}`)),l=ft(t,u),d=ft(c,u),h=Z(l,d,_t(Q,s,f),_t(l,d,f));if(dt(`orderless decryption proof 1|${a}|${h}`)!==f.challenge)
throw j("the proof of a partial decryption does not hold");return{trustee:BigInt(i),key:s,factors:c}}function ho(e,t){return t.filter(({trustee:n})=>n!==e).map(({trustee:n})=>X.div(n,X.create(n-e))).reduce(
(n,o)=>X.mul(n,o),1n)}function rr(e,t,n){let o=new W(n),r=t.map(i=>go(e,i,o));return o.finish(),r}function mo(e,t){let n=r=>F(r,()=>e.point()),o=r=>F(r,()=>e.scalar());return{outputs:F(t,()=>e.ciphertext()),permutation:n(t),
chain:n(t),chainCommitments:n(t),commitments:n(5),responses:o(4),chainResponses:o(t),weightResponses:o(t)}}function go({fingerprint:e,key:t},n,o){let r=n.length,i=mo(o,r),{outputs:s,permutation:c,chain:f,
responses:a,chainResponses:u,weightResponses:l}=i,d=[...i.commitments,...i.chainCommitments],h=Rt([...Mt(n),...Mt(s),...c]),b=rt(`shuffle-challenges|${e}|${h}`),y=F(r,R=>dt(b+rt(`${R}`))),m=Rt(d)+h+Rt(
f)+Z(t),E=X.neg(dt(`shuffle-challenge|${e}|${m}`)),T=F(r,de),p=[de(-1),...f],g=y.reduce((R,A)=>X.mul(R,A),1n),w=R=>R.reduce((A,I)=>A.add(I),Tt),B=(R,A,I)=>ft([R,A],[E,I]),L=(R,A,I,M)=>B(ft(R,y),I,M).add(
ft(A,l)),P=(R,A)=>{let I=M=>M.map(x=>x[R]);return L(I(n),I(s),A,X.neg(v(a,3)))},D=R=>ft([v(f,R),Q,v(p,R)],[E,v(u,R),v(l,R)]);if(![B(w(c).subtract(w(T)),Q,v(a,0)),B(v(p,r).subtract(v(p,0).multiplyUnsafe(
g)),Q,v(a,1)),L(c,T,Q,v(a,2)),P("beta",t),P("alpha",Q),...F(r,D)].every((R,A)=>R.equals(v(d,A))))throw j("the proof of a shuffle does not hold");return s}function de(e){for(let t=gt(Jt(rt(`ggen|${e}`)))>>
2n;;t++){let n=Ye(St(t,32));if(n)return n.clearCofactor()}}var Ht=34+2*lt;function Je(e,t,n){let o={alpha:de(`coin|${e.fingerprint}`),beta:Tt};return v(v(le(e,t,[[o]],n),0),0).toBytes()}function or(e,t){return e.questions.map((n,o)=>{if(n.isRanked){if(t.some(({weight:r})=>r!==1n))throw j("a ranked question cannot have weights");return bo(t.map(({answers:r})=>v(v(r,o),0)))}return F(pt(
n),r=>t.map(({answers:i,weight:s})=>yo(v(v(i,o),r),s)).reduce(Ge,{alpha:Tt,beta:Tt}))})}function yo({alpha:e,beta:t},n){return{alpha:e.multiplyUnsafe(n),beta:t.multiplyUnsafe(n)}}function bo(e){let t=e.
map(n=>({ciphertext:n,key:z(zn(n))}));return t.sort((n,o)=>+(n.key>o.key)-+(n.key<o.key)),t.map(({ciphertext:n})=>n)}function tn(e,t,n){let{questions:o}=e,r=(y,m)=>m.filter((E,T)=>v(o,T).isRanked===y),i=or(e,t.ballots),s=r(!0,i);for(let[y,m]of t.shuffles.entries())n?.("shuffles",y,t.shuffles.length),s=rr(e,s,m);n?.(
"decryptions");let c=0,f=i.map((y,m)=>v(o,m).isRanked?v(s,c++):y),a=le(e,t.trustees,f,t.partialDecryptions);n?.("totals");let u=r(!1,a),l=y=>y.map(m=>m.length).join(),d=u.flat(),h=(y,m)=>X.isValid(y)&&
Q.multiplyUnsafe(y).equals(v(d,m));if(l(u)!==l(t.totals)||!t.totals.flat().every(h))throw j("the ballots do not add up to these totals");let b=r(!0,o);return r(!0,a).map((y,m)=>y.map(E=>Xn(E,v(b,m).choices.
length)))}var sr=8,xo=sr+64;function ir({draft:e,fingerprint:t},n){let o=n.slice(sr,xo),r=e.questions.map(s=>({title:s.title,choices:s.choices.map(({name:c})=>c),marks:s.marks,isRanked:Zt(s)})),i=`Orderless terms ${t}`;return ze(
{uuid:Ke(t),name:e.title,description:i,key:o,questions:r})}function Zt({method:e}){return!["plurality","approval","motion"].includes(e)}function cr(e,t,n,o){return z(ut(ar(`orderless ballot 1
`,e,t,n,o)))}function fr(e,t){let{voter:n,clock:o,tracker:r,signature:i}=t;try{return Yn(n,wo(e,n,o,r),i)}catch{return!1}}function wo(e,t,n,o){return z(ar(`orderless cast 1
`,e,t,n,C(o)))}function ar(e,t,n,o,r){if(!Number.isSafeInteger(o)||o<0)throw Eo("its clock is not a whole number");let i=C(o.toString(16).padStart(16,"0"));return Et(wt(e),C(t),C(n),i,r)}function Eo(e){return new bt("bad_ballot",`the ballot cannot be made: ${e}`)}function Y(e,t){if(!e)throw new Error(t)}function xt(e,t){for(let n of Object.keys(e))Y(e[n]===t[n],`${n} is ${e[n]}, and was certified as ${t[n]}`)}var Bo=500;function ur(e,t,n,o){let{fingerprint:r}=n;o("roll");let i=Oo(t.roll,n);o("ballots");let s=t.ballots.map(({voter:h,clock:b,content:y,signature:m})=>{let E=C(y);return{voter:h,bytes:E,stub:{clock:b,
tracker:cr(r,h,b,E),signature:m}}});lr(s.map(({voter:h,stub:b})=>({voter:h,stub:b})),n.ballots_sha256);let c={valid:[],openingVoters:0,spoiledWeight:0},f=[];for(let[h,{voter:b,bytes:y,stub:m}]of s.entries()){
o("proofs",h,s.length);let E=i.get(b);if(!E)continue;let T=fr(r,{voter:b,...m})&&To(e,b,y);T?(c.valid.push({answers:T,weight:BigInt(E.weight)}),c.openingVoters+=+(E.origin==="opening")):(f.push(m.tracker),
c.spoiledWeight+=E.weight)}let a=c.valid.length,u=a+f.length,l={spoiled:f.length,counted:a,voted:u,struck:s.length-u,on_roll:i.size};xt(l,n.figures);let d=f.sort().slice(0,Bo);return Y(d.join()===n.spoiled_trackers.
join(),"other ballots were certified as spoiled"),c}function Oo(e,t){let n=e.map(({voter:s,entry:{weight:c,org:f,status:a,origin:u,voided_late:l,first_weight:d}})=>({voter:s,entry:{weight:c,org:f,status:a,
origin:u,voided_late:l,first_weight:d}}));lr(n,t.roll_sha256);let o=n.filter(({entry:s})=>s.status==="on_roll"),r=s=>n.filter(({entry:c})=>s(c)).length,i={voters:o.length,weight:o.reduce((s,{entry:c})=>s+
c.weight,0),added_late:r(({origin:s})=>s==="added"),struck:r(({status:s,voided_late:c})=>c&&s==="struck"),reissued:r(({status:s,voided_late:c})=>c&&s==="reissued"),reweighed:r(({first_weight:s})=>s!==
null)};return xt(i,t.roll),new Map(o.map(({voter:s,entry:c})=>[s,c]))}function lr(e,t){let n=e.map(r=>`${JSON.stringify(r)}
`).join("");Y(rt(n)===t,"the hash is not the certified one");let o=(r,i)=>/^[0-9a-f]{64}$/.test(r)&&(e[i-1]?.voter??"")<r;Y(e.every(({voter:r},i)=>o(r,i)),"a key is repeated, or out of order")}function To(e,t,n){
try{return We(e,t,n)}catch{return}}function en({choices:e},{rounds:t}){let n=new Map(Object.entries(t[0]?.totals??{}));return e.map(({name:o})=>BigInt((n.get(o)??"0").replace(/\.0+$/,"")))}function dr(e,t){return[BigInt(t.ballots.blank),
...en(e,t)]}function pr(e,t,n,o){if(xt({cast:n+o,valid:n-t.ballots.blank,spoiled:o},t.ballots),!t.motion)return;let[r,i]=en(e,t);xt({for:Number(r),against:Number(i)},t.motion)}function hr(e,t,n,o){let r=n.
filter(l=>l!==void 0),i=r.filter(l=>l.length>0),s=n.length+o,c={cast:s,valid:i.length,blank:r.length-i.length,spoiled:s-r.length};xt(c,t.ballots);let f=e.choices.map((l,d)=>i.filter(([h])=>h===d).length);
Y(f.join()===en(e,t).join(),"the first preferences are not the certified ones");let a=e.choices.map(({name:l})=>l),u=(l,d)=>i.filter(h=>h.map(b=>a[b]).find(b=>b===l||b===d)===l).length;for(let l of t.
pairs){let{winner:d,loser:h}=l;xt({for:u(d,h),against:u(h,d)},l)}}function Ro(e,t,n,o){let r="terms",i=(s,c,f)=>{r=s,o(s,c,f)};try{return{holds:!0,..._o(e,t,n,i)}}catch(s){return{holds:!1,part:r,cause:s.message}}}function _o(e,t,n,o){let{fingerprint:r}=t;Y(rt(e)===r,
"their hash is not the certified one");let i=JSON.parse(e),s=ir({draft:i.draft,fingerprint:r},i.trustees.keys);o("roll");let c=JSON.parse(n),f=ur(s,c,t,o);o("turnout");let a=f.openingVoters<i.draft.secrecy.
least_turnout;if(Y(a===t.withheld,`${f.openingVoters} of the opening roll have a valid ballot`),a)return Y(Object.keys(t.questions).length===0,"a withheld result has counts"),{shuffled:[],decrypted:[]};
let u=vo(i,c,o);return Ao(s,i,c,t,f,o),u}function vo({draft:e,trustees:t},{shuffles:n,decryptions:o},r){r("shuffles");let i=n.map(({org:f})=>f),s=t.orgs.filter(f=>i.includes(f)).length;Y(s===i.length,
"a shuffle is not by a trustee, or two are by one");let c=e.questions.some(Zt)?s>=t.threshold:s===0;Y(c,`there are ${s} shuffles`),r("decryptions");for(let{org:f,bytes:a}of o){let u=C(a);for(let l of[
u,u.subarray(Ht)])Y(t.orgs[new W(l).short()-1]===f,"a partial decryption is another trustee's")}return{shuffled:i,decrypted:o.map(({org:f})=>f)}}function Ao(e,{draft:t,trustees:{keys:n}},o,r,{valid:i,
spoiledWeight:s},c){let f=C(n),a=o.decryptions.map(({bytes:p})=>C(p)),u=a.map(p=>p.subarray(0,Ht)),l=z(ut(Je(e,f,u)));c("totals");let d=t.questions.filter(p=>!Zt(p)),h=d.map(p=>dr(p,nn(r,p)));c("shuff\
les");let b=o.shuffles.map(({bytes:p})=>C(p)),y=a.map(p=>p.subarray(Ht)),m=tn(e,{trustees:f,ballots:i,shuffles:b,partialDecryptions:y,totals:h},c),E=i.reduce((p,g)=>p+Number(g.weight),0);for(let p of d)
pr(p,nn(r,p),E,s);let T=e.questions.filter(p=>p.isRanked);for(let[p,g]of t.questions.filter(Zt).entries()){let w=v(m,p).map(B=>Xe(v(T,p),B));hr(g,nn(r,g),w,s)}c("lot"),Y(r.lot_seed===(t.ties==="lot"?l:
null),"the seed is not the trustees' coin")}function nn({questions:e},{id:t}){let n=Object.hasOwn(e,t)?e[t]:void 0;return Y(n!==void 0,`the result lacks the question ${t}`),n}export{Ro as recount};
