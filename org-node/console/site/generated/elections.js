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
var qo=e=>e/2**32|0,Do=e=>e>>>0;function Gn(e,t,n,o){let r=qo(n),s=Do(n);e.setUint32(t,o?s:r,o),e.setUint32(t+4,o?r:s,o)}function le(e){return e instanceof Uint8Array||ArrayBuffer.isView(e)&&e.constructor.name==="Uint8Array"&&"BYTES_PER_ELEMENT"in e&&e.BYTES_PER_ELEMENT===1}var pe=e=>e?`"${e}" `:"";function bt(e,t=""){if(typeof e!="number")throw new TypeError(pe(t)+"expected number, got "+typeof e);if(!Number.isSafeInteger(e)||e<0)throw new RangeError(pe(t)+"expected integer >= 0, got "+e);return e}function Wn(e,t=""){if(typeof e!="boolean")throw new TypeError(pe(t)+"expected boolean, got type="+typeof e);return e}function yt(e,t,n=""){if(le(e)&&(t===void 0||e.length===t))return e;t!==void 0&&bt(
t,"length");let o=le(e),r=t!==void 0?` of length ${t}`:"",s=o?`length=${e.length}`:`type=${typeof e}`,i=pe(n)+"expected Uint8Array"+r+", got "+s;throw o?new RangeError(i):new TypeError(i)}function Ye(e,t=!0){if(t!==!0&&t!==!1)throw new TypeError('"checkFinished" expected boolean, got type='+typeof t);if(e.destroyed)throw new Error("hash was destroyed");if(t&&e.finished)throw new Error(
"digest() was already called")}function Qn(e,t){yt(e,void 0,"output");let n=t.outputLen;if(!(e.length>=n))throw new RangeError('"output" expected length >= '+n)}function Kt(...e){for(let t=0;t<e.length;t++)e[t].fill(0)}function Ke(e){return new DataView(e.buffer,e.byteOffset,e.byteLength)}var tr=typeof Uint8Array.from([]).toHex=="function"&&typeof Uint8Array.fromHex=="function",Ho=Array.from({length:256},(e,t)=>t.toString(16).padStart(2,"0"));function j(e){if(yt(e),tr)return e.toHex();
let t=[],n="";for(let o of e)t.push(Ho[o]),t.length===4096&&(n+=t.join(""),t.length=0);return n+t.join("")}function Jn(e){return e>=48&&e<=57?e-48:e>=65&&e<=70?e-55:e>=97&&e<=102?e-87:void 0}function L(e){
if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);if(tr)try{return Uint8Array.fromHex(e)}catch(r){throw r instanceof SyntaxError?new RangeError(r.message):r}let t=e.length,
n=t/2;if(t%2)throw new RangeError("hex string expected, got unpadded hex of length "+t);let o=new Uint8Array(n);for(let r=0,s=0;r<n;r++,s+=2){let i=Jn(e.charCodeAt(s)),c=Jn(e.charCodeAt(s+1));if(i===void 0||
c===void 0){let f=e[s]+e[s+1];throw new RangeError('hex string expected, got non-hex character "'+f+'" at index '+s)}o[r]=i*16+c}return o}function Lt(e){if(typeof e!="string")throw new TypeError("string expected");let t=new TextEncoder().encode(e);try{return new Uint8Array(t)}finally{Kt(t)}}function Bt(...e){let t=0;for(let o=0;o<e.length;o++){let r=e[o];yt(r),t+=r.length}let n=new Uint8Array(t);for(let o=0,r=0;o<e.length;o++){let s=e[o];n.set(s,r),r+=s.length}return n}function Xe(e,t,n,o=!1){let r=Uint8Array.prototype,s=Object.getPrototypeOf,i=ArrayBuffer.isView,c=Object.prototype.hasOwnProperty,f=Object.getOwnPropertyDescriptor(s(r),Symbol.toStringTag).get;return Object.
freeze(Object.assign((u,p)=>o&&p!==void 0||!i(u)||s(u)!==r||f.call(u)!=="Uint8Array"||c.call(u,"length")||c.call(u,"buffer")||c.call(u,"byteOffset")||c.call(u,"byteLength")||u.length>t?e(u,p):n(u,u.length),
e))}function jo(e,t,n){let o=t(void 0);return e.outputLen=o.outputLen,e.blockLen=o.blockLen,e.canXOF=o.canXOF,e.create=r=>t(r),n&&Object.assign(e,n),Object.freeze(e)}function Ge(e,t){return jo((o,r)=>{
let s=e(r);try{return s.update(o).digest()}catch(i){throw s.destroy(),i}},e,t)}function Ut(e=32){bt(e,"bytesLength");let t=typeof globalThis=="object"?globalThis.crypto:null;if(typeof t?.getRandomValues!="function")throw new Error("crypto.getRandomValues must be defined");if(e>65536)
throw new RangeError(`"bytesLength" expected <= 65536, got ${e}`);return t.getRandomValues(new Uint8Array(e))}var Je=e=>({oid:Uint8Array.from([6,9,96,134,72,1,101,3,4,2,e])});var Xt=class{blockLen;outputLen;canXOF=!1;padOffset;isLE;buffer;view;finished=!1;length=0;pos=0;destroyed=!1;constructor(t,n,o,r){bt(t,"blockLen"),bt(n,"outputLen"),bt(o,"padOffset"),Wn(r,"isLE"),this.
blockLen=t,this.outputLen=n,this.padOffset=o,this.isLE=r,this.buffer=new Uint8Array(t),this.view=Ke(this.buffer)}update(t){Ye(this),yt(t);let{view:n,buffer:o,blockLen:r}=this,s=t.length,i=!1;for(let c=0;c<
s;){let f=Math.min(r-this.pos,s-c);if(f===r){if(s-c<2*r&&t.byteLength-c>=r){o.set(s===r?t:t.subarray(c,c+r)),this.process(n,0),o.fill(0),c+=r,i=!0;continue}let a=Ke(t);for(;r<=s-c;c+=r)this.process(a,
c);i=!0;continue}o.set(c===0&&f===s?t:t.subarray(c,c+f),this.pos),this.pos+=f,c+=f,this.pos===r&&(this.process(n,0),this.pos=0,i=!0)}return this.length+=t.length,i&&this.roundClean(),this}digestInto(t){
Ye(this),Qn(t,this),this.finished=!0;let{buffer:n,view:o,blockLen:r,isLE:s}=this,{pos:i}=this;n[i++]=128,n.fill(0,i),this.padOffset>r-i&&(this.process(o,0),n.fill(0)),Gn(o,r-8,this.length*8,s),this.process(
o,0),this.roundClean();let c=this.outputLen,f=c/4,a=this.get();if(c%4||f>a.length)throw new Error("invalid outputLen");for(let u=0,p=0;u<f;u++,p+=4){let h=a[u];s?(t[p]=h,t[p+1]=h>>>8,t[p+2]=h>>>16,t[p+
3]=h>>>24):(t[p]=h>>>24,t[p+1]=h>>>16,t[p+2]=h>>>8,t[p+3]=h)}}digest(){let{buffer:t,outputLen:n}=this;this.digestInto(t);let o=t.slice(0,n);return this.destroy(),o}_cloneIntoMeta(t){let{buffer:n,length:o,
finished:r,destroyed:s,pos:i}=this;return t.destroyed=s,t.finished=r,t.length=o,t.pos=i,i&&t.buffer.set(n),t}clone(){return this._cloneInto()}};function We(e,t,n){let o=0;for(let r=2,s=0;s<e.length;r++){
let i=2;for(;r%i;)i++;if(i===r){let c=t(r)%1*4294967296|0;e[s++]=c,o=(o<<5)-o+c|0}}if(o!==n)throw new Error("invalid SHA2 constants");return e}var Qe=We(new Uint32Array(8),Math.sqrt,-1516613119);var tn=Uint32Array.from([1779033703,4089235720,3144134277,2227873595,1013904242,4271175723,2773480762,1595750129,1359893119,2917565137,2600822924,725511199,528734635,4215389547,1541459225,327033209]);var er=We(new Int32Array(64),Math.cbrt,-366505483),he=new Int32Array(new ArrayBuffer(64)),en=!1;function or(e,t,n){e[t]=n>>>24,e[t+1]=n>>>16,e[t+2]=n>>>8,e[t+3]=n}var Vo=new Int32Array(8);function sr(e,t){
let n=e[0],o=e[1],r=e[2],s=e[3],i=e[4],c=e[5],f=e[6],a=e[7],u=0,p=0;for(let h=0;h<64;h+=2){let m=h&15,E=t[m];if(h>=16){let I=t[m+1&15],C=t[m+14&15];E=(E+((I>>>7|I<<25)^(I>>>18|I<<14)^I>>>3)|0)+(t[m+9&
15]+((C>>>17|C<<15)^(C>>>19|C<<13)^C>>>10)|0)|0,t[m]=E}u=((a+er[h]|0)+E|0)+(f^i&(c^f))|0,u=u+((i>>>6|i<<26)^(i>>>11|i<<21)^(i>>>25|i<<7))|0,p=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|
0,a=f,f=c,c=i,i=s+u|0,s=r,r=o,o=n,n=u+p|0;let A=h+1&15,b=t[A];if(h>=16){let I=t[A+1&15],C=t[A+14&15];b=(b+((I>>>7|I<<25)^(I>>>18|I<<14)^I>>>3)|0)+(t[A+9&15]+((C>>>17|C<<15)^(C>>>19|C<<13)^C>>>10)|0)|0,
t[A]=b}u=((a+er[h+1]|0)+b|0)+(f^i&(c^f))|0,u=u+((i>>>6|i<<26)^(i>>>11|i<<21)^(i>>>25|i<<7))|0,p=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|0,a=f,f=c,c=i,i=s+u|0,s=r,r=o,o=n,n=u+p|0}e[0]=
n+e[0]|0,e[1]=o+e[1]|0,e[2]=r+e[2]|0,e[3]=s+e[3]|0,e[4]=i+e[4]|0,e[5]=c+e[5]|0,e[6]=f+e[6]|0,e[7]=a+e[7]|0}function Zo(e,t,n,o,r,s){s.set(n);for(let c=0;;c+=64){let f=Math.min(64,Math.max(0,t-c)),a=0;
for(;a+4<=f;a+=4){let m=c+a;r[a>>>2]=e[m]<<24|e[m+1]<<16|e[m+2]<<8|e[m+3]}for(let m=a>>>2;m<16;m++)r[m]=0;let u=0,p=24;for(;a<f;a++,p-=8)u|=e[c+a]<<p;t>=c&&f<64&&(r[a>>>2]=u|128<<p);let h=t-c<56;if(h&&
(r[15]=t*8),sr(s,r),h)break}let i=new Uint8Array(o);for(let c=0;c<o;c+=4)or(i,c,s[c>>>2]);return i}function zo(e,t,n,o){let r=!en,s=r?he:new Int32Array(16),i=r?Vo:new Int32Array(8);r&&(en=!0);try{return Zo(
e,t,n,o,s,i)}finally{for(let c=0;c<16;c++)s[c]=0;for(let c=0;c<8;c++)i[c]=0;r&&(en=!1)}}function Yo(e,t){let n=e.outputLen;return Xe(e,119,(o,r)=>zo(o,r,t,n))}var rn=class extends Xt{S;constructor(t,n){
super(64,t,8,!1);let o=new Int32Array(8);o.set(n),this.S=o}get(){return this.S}_cloneInto(t){return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=
4)he[o]=t.getInt32(n,!1);sr(this.S,he)}roundClean(){for(let t=0;t<16;t++)he[t]=0}destroy(){this.destroyed=!0,this.buffer.fill(0);for(let t=0;t<8;t++)this.S[t]=0}},on=class extends rn{constructor(){super(
32,Qe)}};var nr=(()=>{let e=new Uint32Array(160),t=BigInt,n=t(2),o=t(3),r=t(2**32);for(let s=2,i=0;i<160;s++){let c=2;for(;s%c;)c++;if(c<s)continue;let f=t(s)<<t(192),a=t(Math.ceil(Math.cbrt(s)*2**40))<<t(24),
u;do u=a,a=(n*u+f/(u*u))/o;while(a<u);e[i++]=Number(u/r),e[i++]=Number(u%r)}return e})(),me=new Uint32Array(16),ge=new Uint32Array(16),Ko=new Int32Array(16),nn=!1;function ir(e,t,n){let o=e[0]|0,r=e[1]|
0,s=e[2]|0,i=e[3]|0,c=e[4]|0,f=e[5]|0,a=e[6]|0,u=e[7]|0,p=e[8]|0,h=e[9]|0,m=e[10]|0,E=e[11]|0,A=e[12]|0,b=e[13]|0,I=e[14]|0,C=e[15]|0;for(let y=0;y<80;y++){let x=y&15;if(y>=16){let w=t[x+1&15],O=n[x+1&
15],S=t[x+14&15],R=n[x+14&15],rt=w>>>1^O<<31^w>>>8^O<<24^w>>>7,ct=w<<31^O>>>1^w<<24^O>>>8^w<<25^O>>>7,dt=S>>>19^R<<13^S<<3^R>>>29^S>>>6,mt=S<<13^R>>>19^S>>>29^R<<3^S<<26^R>>>6,gt=n[x+9&15]+n[x]+(ct>>>
0)+(mt>>>0);t[x]=t[x+9&15]+t[x]+rt+dt+(gt/2**32|0),n[x]=gt}let B=p>>>14^h<<18^p>>>18^h<<14^p<<23^h>>>9,D=p<<18^h>>>14^p<<14^h>>>18^p>>>9^h<<23,H=(C>>>0)+nr[2*y+1]+n[x]+((b^h&(E^b))>>>0)+(D>>>0),K=I+nr[2*
y]+t[x]+(A^p&(m^A))+B,M=o>>>28^r<<4^o<<30^r>>>2^o<<25^r>>>7,v=o<<4^r>>>28^o>>>2^r<<30^o>>>7^r<<25,J=o&s^c&(o^s),X=r&i^f&(r^i);I=A,C=b,A=m,b=E,m=p,E=h;let Q=(u>>>0)+H;p=a+K+(Q/2**32|0)|0,h=Q|0,a=c,u=f,
c=s,f=i,s=o,i=r;let nt=H+(v>>>0)+(X>>>0);o=K+M+J+(nt/2**32|0)|0,r=nt|0}let T=(e[1]>>>0)+(r>>>0);e[0]+=o+(T/2**32|0),e[1]=T,T=(e[3]>>>0)+(i>>>0),e[2]+=s+(T/2**32|0),e[3]=T,T=(e[5]>>>0)+(f>>>0),e[4]+=c+
(T/2**32|0),e[5]=T,T=(e[7]>>>0)+(u>>>0),e[6]+=a+(T/2**32|0),e[7]=T,T=(e[9]>>>0)+(h>>>0),e[8]+=p+(T/2**32|0),e[9]=T,T=(e[11]>>>0)+(E>>>0),e[10]+=m+(T/2**32|0),e[11]=T,T=(e[13]>>>0)+(b>>>0),e[12]+=A+(T/
2**32|0),e[13]=T,T=(e[15]>>>0)+(C>>>0),e[14]+=I+(T/2**32|0),e[15]=T}function rr(e,t,n){if(n+4<=t)return e[n]<<24|e[n+1]<<16|e[n+2]<<8|e[n+3];let o=0;for(let r=0;r<4&&n+r<=t;r++)o|=(n+r<t?e[n+r]:128)<<
24-8*r;return o}function Xo(e,t,n,o,r,s,i){r.set(n);let c=t<112?128:256;for(let a=0;a<c;a+=128){for(let u=0;u<16;u++)s[u]=rr(e,t,a+u*8),i[u]=rr(e,t,a+u*8+4);a+128===c&&(i[15]=t*8),ir(r,s,i)}let f=new Uint8Array(
o);for(let a=0;a<o;a+=4)or(f,a,r[a>>>2]);return f}function Go(e,t,n,o){let r=!nn,s=r?Ko:new Int32Array(16),i=r?me:new Uint32Array(16),c=r?ge:new Uint32Array(16);r&&(nn=!0);try{return Xo(e,t,n,o,s,i,c)}finally{
Kt(s,i,c),r&&(nn=!1)}}function Jo(e,t){let n=e.outputLen;return Xe(e,239,(o,r)=>Go(o,r,t,n))}var sn=class extends Xt{S;constructor(t,n){super(128,t,16,!1),this.S=new Int32Array(n)}get(){return this.S}_cloneInto(t){
return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=8)me[o]=t.getUint32(n),ge[o]=t.getUint32(n+4);ir(this.S,me,ge)}roundClean(){Kt(me,ge)}destroy(){
this.destroyed=!0,Kt(this.buffer,this.S)}},cn=class extends sn{constructor(){super(64,tn)}};var _t=Yo(Ge(()=>new on,Je(1)),Qe);var an=Jo(Ge(()=>new cn,Je(3)),tn);function we(e,t,n=()=>{}){if(!Array.isArray(e))throw new TypeError(`"${t}" expected array, got type=${typeof e}`);for(let o=0;o<e.length;o++)n(e[o],`${t}[${o}]`);return e}var tt=(e,t,n)=>yt(e,t,n),Pt=bt;function kt(e,t="object"){if(e===null||typeof e!="object"||Array.isArray(e)||ArrayBuffer.isView(e)||Object.prototype.toString.call(e)!=="[object Object]")throw new TypeError(t==="object"?"expected val\
id options object":`"${t}" expected object, got type=${typeof e}`);return e}var cr=(e,t)=>Object.prototype.hasOwnProperty.call(e,t);function N(e,t){let n=e;if(cr(n,t))return e[t];if(t in n){for(let o=Object.
getPrototypeOf(n);o!==null;o=Object.getPrototypeOf(o))if(cr(o,t)){if(o===Object.prototype)return;throw new TypeError(`param "${String(t)}" is invalid: expected own property`)}}}function Ct(e,t){if(typeof e!=
"function")throw new TypeError(`"${t}" is invalid: expected function, got ${typeof e}`);return e}var fr=j,fn=(...e)=>Bt(...e),ur=e=>L(e),Gt=le,un=e=>Ut(e),ye=BigInt(0),ar=BigInt(1),Wo=e=>e?`"${e}" `:"";
function ut(e,t=""){if(typeof e!="boolean")throw new TypeError(Wo(t)+"expected boolean, got type="+typeof e);return e}function Qo(e){if(typeof e=="bigint"){if(!At(e))throw new RangeError("positive big\
int expected, got "+e)}else Pt(e);return e}function Jt(e,t=""){if(typeof e!="number"){let n=t&&`"${t}" `;throw new TypeError(n+"expected number, got type="+typeof e)}if(!Number.isSafeInteger(e)){let n=t&&
`"${t}" `;throw new RangeError(n+"expected safe integer, got "+e)}}function dr(e){if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);return e===""?ye:BigInt("0x"+e)}function xe(e){return dr(j(e))}function qt(e){return dr(j(St(yt(e)).reverse()))}
function dn(e,t){if(bt(t),t===0)throw new Error("zero output length is invalid");e=Qo(e);let n=t*2,o=e.toString(16);if(o.length>n)throw new RangeError("number is too large");return L(o.padStart(n,"0"))}
function lr(e,t){return dn(e,t).reverse()}function St(e){return Uint8Array.from(tt(e))}function At(e){return typeof e=="bigint"&&ye<=e}function ln(e,t,n){return At(e)&&At(t)&&At(n)&&t<=e&&e<n}function pn(e,t,n,o){if(!ln(t,n,o))throw new RangeError("expected valid "+e+": "+n+" <= n < "+o+
", got "+t)}function hn(e){if(e<ye)throw new Error("expected non-negative bigint, got "+e);return e===ye?0:e.toString(2).length}var pr=e=>(Pt(e,"n"),(ar<<BigInt(e))-ar);function wt(e,t={},n={},o="object"){kt(e,o),kt(t,"fields"),kt(n,"optFields");function r(i,c,f){let a=o==="object"?`param "${String(i)}"`:`"${o}.${String(i)}"`,u;if(!f&&c==="function")u=e[i];else try{u=
N(e,i)}catch{throw new TypeError(`${a} is invalid: expected own property`)}if(f&&u===void 0)return;let p=typeof u;if(p!==c||u===null)throw new TypeError(`${a} is invalid: expected ${c}, got ${p}`)}let s=(i,c)=>Object.
entries(i).forEach(([f,a])=>r(f,a,c));s(t,!1),s(n,!0)}var W=BigInt(0),$=BigInt(1),Nt=BigInt(2),gr=BigInt(3),mn=BigInt(4),yr=BigInt(5),ts=BigInt(7),wr=BigInt(8),es=BigInt(9),ns=BigInt(15),xr=BigInt(16),rs=BigInt("0x10000000000000000");function z(e,t){if(t<=
W)throw new Error("mod: expected positive modulus, got "+t);let n=e%t;return n>=W?n:t+n}function os(e,t,n){if(n<=$)throw new Error("pow: expected modulus > 1, got "+n);if(typeof t!="bigint")throw new TypeError(
"invalid exponent: expected bigint, got "+typeof t);if(t<W)throw new Error("invalid exponent, negatives unsupported");if(t===W)return $;if(t===$)return e;let o=e%n;if(o<W&&(o+=n),t<rs){let c=$;for(;t>
W;)t&$&&(c=c*o%n),o=o*o%n,t>>=$;return c}let r=[];for(;t>W;)r.push(Number(t&ns)),t>>=mn;let s=new Array(16);s[0]=$,s[1]=o;for(let c=2;c<16;c++)s[c]=s[c-1]*o%n;let i=s[r[r.length-1]];for(let c=r.length-
2;c>=0;c--){i=i*i%n,i=i*i%n,i=i*i%n,i=i*i%n;let f=r[c];f!==0&&(i=i*s[f]%n)}return i}function lt(e,t,n){if(n<=$)throw new Error("pow2: expected modulus > 1, got "+n);if(t<W)throw new Error("pow2: expec\
ted non-negative exponent, got "+t);let o=e;for(;t-- >W;)o*=o,o%=n;return o}function hr(e,t){if(e===W)throw new Error("invert: expected non-zero number");if(t<=$)throw new Error("invert: expected modu\
lus > 1, got "+t);let n=z(e,t),o=t,r=W,s=$;for(;n!==W;){let c=o/n,f=o-n*c,a=r-s*c;o=n,n=f,r=s,s=a}if(o!==$)throw new Error("invert: does not exist");return z(r,t)}function gn(e,t,n){let o=e;if(!o.eql(o.sqr(t),n))throw new Error("Cannot find square root")}function yn(e,t){if((e&$)===W)throw new Error(t+": expected odd modulus, got "+e)}function br(e,t){let n=e,o=(n.
ORDER+$)/mn,r=n.pow(t,o);return gn(n,r,t),r}function ss(e,t){let n=e,o=(n.ORDER-yr)/wr,r=n.mul(t,Nt),s=n.pow(r,o),i=n.mul(t,s),c=n.mul(n.mul(i,Nt),s),f=n.mul(i,n.sub(c,n.ONE));return gn(n,f,t),f}function is(e){
let t=Oe(e),n=Er(e),o=n(t,t.neg(t.ONE)),r=n(t,o),s=n(t,t.neg(o)),i=(e+ts)/xr;return((c,f)=>{let a=c,u=a.pow(f,i),p=a.mul(u,o),h=a.mul(u,r),m=a.mul(u,s),E=a.eql(a.sqr(p),f),A=a.eql(a.sqr(h),f);u=a.cmov(
u,p,E),p=a.cmov(m,h,A);let b=a.eql(a.sqr(p),f),I=a.cmov(u,p,b);return gn(a,I,f),I})}function Er(e){if(e<gr)throw new Error("sqrt is not defined for small field");yn(e,"tonelliShanks");let t=e-$,n=0;for(;t%
Nt===W;)t/=Nt,n++;let o=Nt,r=Oe(e);for(;Wt(r,o)===1;)if(o++>1e3)throw new Error("Cannot find square root: probably non-prime P");if(n===1)return br;let s=r.pow(o,t),i=(t+$)/Nt;return function(f,a){let u=f;
if(u.is0(a))return a;if(Wt(u,a)!==1)throw new Error("Cannot find square root");let p=n,h=u.mul(u.ONE,s),m=u.pow(a,t),E=u.pow(a,i);for(;!u.eql(m,u.ONE);){if(u.is0(m))throw new Error("Cannot find square\
 root: probably non-prime P");let A=1,b=u.sqr(m);for(;!u.eql(b,u.ONE);)if(A++,b=u.sqr(b),A===p)throw new Error("Cannot find square root");let I=$<<BigInt(p-A-1),C=u.pow(h,I);p=A,h=u.sqr(C),m=u.mul(m,h),
E=u.mul(E,C)}return E}}function cs(e){return yn(e,"Fp.sqrt"),e%mn===gr?br:e%wr===yr?ss:e%xr===es?is(e):Er(e)}var Or=(e,t)=>(z(e,t)&$)===$,as=["create","isValid","is0","neg","inv","sqrt","sqr","eql","a\
dd","sub","mul","pow","div","addN","subN","mulN","sqrN"];function Dt(e){if(kt(e,"field"),typeof e.ORDER!="bigint")throw new TypeError('param "ORDER" is invalid: expected bigint, got '+typeof e.ORDER);
Jt(e.BYTES,"BYTES"),Jt(e.BITS,"BITS");for(let t of as)Ct(e[t],"field."+t);if(e.BYTES<1||e.BITS<1)throw new Error("invalid field: expected BYTES/BITS > 0");if(e.ORDER<=$)throw new Error("invalid field:\
 expected ORDER > 1, got "+e.ORDER);return e}function Ee(e,t,n=!1){Dt(e),we(t,"nums"),ut(n,"passZero");let o=e,r=new Array(t.length).fill(n?o.ZERO:void 0),s=t.reduce((c,f,a)=>o.is0(f)?c:(r[a]=c,o.mul(c,f)),o.ONE),i=o.inv(s);return t.reduceRight(
(c,f,a)=>o.is0(f)?c:(r[a]=o.mul(c,r[a]),o.mul(c,f)),i),r}function Wt(e,t){Dt(e);let n=e;yn(n.ORDER,"FpLegendre");let o=(n.ORDER-$)/Nt,r=n.pow(t,o),s=n.eql(r,n.ONE),i=n.eql(r,n.ZERO),c=n.eql(r,n.neg(n.ONE));if(!s&&!i&&!c)throw new Error("invalid Legendre sym\
bol result");return s?1:i?0:-1}function fs(e,t){if(t!==void 0&&Pt(t),e<=W)throw new Error("invalid n length: expected positive n, got "+e);if(t!==void 0&&t<1)throw new Error("invalid n length: expected positive bit length, got "+t);
let n=hn(e);if(t!==void 0&&t<n)throw new Error(`invalid n length: expected nBitLength (${t}) >= bitLen(n) (${n})`);let o=t!==void 0?t:n,r=Math.ceil(o/8);return{nBitLength:o,nByteLength:r}}var mr=new WeakMap,
be=class{ORDER;BITS;BYTES;isLE;ZERO=W;ONE=$;_lengths;_mod;constructor(t,n={}){if(t<=$)throw new Error("invalid field: expected ORDER > 1, got "+t);let o;this.isLE=!1,wt(n,{},{BITS:"number",sqrt:"funct\
ion",isLE:"boolean",allowedLengths:"object",modFromBytes:"boolean"});let r=N(n,"BITS"),s=N(n,"sqrt"),i=N(n,"isLE"),c=N(n,"allowedLengths"),f=N(n,"modFromBytes");typeof r=="number"&&(o=r),typeof s=="fu\
nction"&&Object.defineProperty(this,"sqrt",{value:s,enumerable:!0}),typeof i=="boolean"&&(this.isLE=i),c&&(this._lengths=Object.freeze(c.slice())),typeof f=="boolean"&&(this._mod=f);let{nBitLength:a,nByteLength:u}=fs(
t,o);if(u>2048)throw new Error("invalid field: expected ORDER of <= 2048 bytes");this.ORDER=t,this.BITS=a,this.BYTES=u,Object.freeze(this)}create(t){return z(t,this.ORDER)}isValid(t){if(typeof t!="big\
int")throw new TypeError("invalid field element: expected bigint, got "+typeof t);return W<=t&&t<this.ORDER}is0(t){return t===W}isValidNot0(t){return!this.is0(t)&&this.isValid(t)}isOdd(t){return(t&$)===
$}neg(t){return z(-t,this.ORDER)}eql(t,n){return t===n}sqr(t){return z(t*t,this.ORDER)}add(t,n){return z(t+n,this.ORDER)}sub(t,n){return z(t-n,this.ORDER)}mul(t,n){return z(t*n,this.ORDER)}pow(t,n){return os(
t,n,this.ORDER)}div(t,n){return z(t*hr(n,this.ORDER),this.ORDER)}sqrN(t){return t*t}addN(t,n){return t+n}subN(t,n){return t-n}mulN(t,n){return t*n}inv(t){return hr(t,this.ORDER)}sqrt(t){let n=mr.get(this);
return n||mr.set(this,n=cs(this.ORDER)),n(this,t)}toBytes(t){return this.isLE?lr(t,this.BYTES):dn(t,this.BYTES)}fromBytes(t,n=!1){tt(t),ut(n,"skipValidation");let{_lengths:o,BYTES:r,isLE:s,ORDER:i,_mod:c}=this;
if(o){if(t.length<1||!o.includes(t.length)||t.length>r)throw new Error("Field.fromBytes: expected "+o+" bytes, got "+t.length);let a=new Uint8Array(r);a.set(t,s?0:a.length-t.length),t=a}if(t.length!==
r)throw new Error("Field.fromBytes: expected "+r+" bytes, got "+t.length);let f=s?qt(t):xe(t);if(c&&(f=z(f,i)),!n&&!this.isValid(f))throw new Error("invalid field element: outside of range 0..ORDER");
return f}invertBatch(t){return Ee(this,t,!0)}cmov(t,n,o){return ut(o,"condition"),o?n:t}};function Oe(e,t={}){return Object.freeze(be.prototype),new be(e,t)}var bn=BigInt(0),Qt=BigInt(1),us=BigInt(4),wn=16,Tr=128,ds=5,Br=2**31;function te(e){let t=e;if(typeof t!="function")throw new TypeError('"Point" expected constructor, got type='+typeof e);Ct(t.fromAffine,
"Point.fromAffine"),Ct(t.fromBytes,"Point.fromBytes"),Ct(t.fromHex,"Point.fromHex"),kt(t.BASE,"Point.BASE"),kt(t.ZERO,"Point.ZERO"),Dt(t.Fp),Dt(t.Fn)}function kr(e,t){te(e),Ar(t,e);let n=Ee(e.Fp,t.map(
o=>o.Z));return t.map((o,r)=>e.fromAffine(o.toAffine(n[r])))}function ls(e,t,n=1){if(Pt(e,"windowSize"),e<n||e>t)throw new RangeError("invalid window size, expected ["+n+".."+t+"], got W="+e)}function ps(e,t){
let n=e*(4*t+128);if(n>Br)throw new RangeError("invalid window size: table would need ~"+Math.ceil(n/2**20)+" MiB, max "+Br/2**20+" MiB")}function hs(e,t){if(e!==void 0){Ct(e,"randomBytes");try{let n=e(
t);if(!Gt(n)||n.length!==t)return}catch{return}return e}}function Ar(e,t){we(e,"points"),e.forEach((n,o)=>{if(!(n instanceof t))throw new Error("invalid point at index "+o)})}function ms(e,t,n){if(!Array.
isArray(e))throw new Error("array of scalars expected");e.forEach((o,r)=>{if(!(n===void 0?t.isValid(o):At(o)&&o<n))throw new Error("invalid scalar at index "+r)})}var Sr=new WeakMap;function xn(e){return Sr.
get(e)||1}function gs(e,t){let n=e.double(),o=[e];for(let r=1;r<t;r++)o.push(o[r-1].add(n));return o}function ys(e,t){let n=2**t,o=n/2,r=BigInt(n-1),s=[];for(;e>bn;){let i=0;e&Qt&&(i=Number(e&r),i>=o&&
(i-=n),e-=BigInt(i)),s.push(i),e>>=Qt}return s}function ws(e,t,n){let o=2**t,r=o/2,s=BigInt(o-1),i=BigInt(t),c=[];for(let f=0;f<n;f++){let a=Number(e&s);e>>=i,a>r&&(a-=o,e+=Qt),c.push(a)}if(e!==bn)throw new Error(
"invalid wnaf");return c}function xs(e,t,n){let o=0;for(let s of n)o=Math.max(o,s.length);let r=e;for(let s=o-1;s>=0;s--){s!==o-1&&(r=r.double());for(let i=0;i<n.length;i++){let c=n[i][s];if(c){let f=t[i][Math.
abs(c)-1>>1];r=r.add(c<0?f.negate():f)}}}return r}var Te=class{Point;BASE;ZERO;randomBytes;wnafPrecomputes=new WeakMap;baseCanBeBlinded;bits;constructor(t,n){te(t),this.randomBytes=hs(n,wn),this.Point=
t,this.BASE=t.BASE,this.ZERO=t.ZERO,this.bits=t.Fn.BITS}buildWnafTable(t,n,o){let r=Math.ceil(o/n)+1,s=2**(n-1),i=[],c=t;for(let f=0;f<r;f++){let a=c;for(let u=0;u<s;u++)i.push(a),a=a.add(c);c=i[i.length-
1].double()}return{W:n,bits:o,windows:r,comp:i}}wnafCachedCT(t,n){let{W:o,windows:r,comp:s}=t,i=2**(o-1),c=ws(n,o,r),f=this.ZERO,a=this.BASE;for(let u=0;u<r;u++){let p=c[u],h=u*i,m=Math.abs(p)-1,E=s[h];
for(let b=1;b<i;b++)E=b===m?s[h+b]:E;let A=E.negate();p===0?a=a.add(s[h]):f=f.add(p<0?A:E)}return{p:f,f:a}}getWnafPrecomputes(t,n,o,r){let s=this.wnafPrecomputes.get(n),i=s?.find(c=>c.W===t&&c.bits===
o);return i||(i=this.buildWnafTable(n,t,o),typeof r=="function"&&(i={...i,comp:r(i.comp)}),s||(s=[],this.wnafPrecomputes.set(n,s)),s.push(i)),i}assertPoint(t){if(!(t instanceof this.Point))throw new TypeError(
'"point" expected Point instance, got type='+typeof t)}validateMulInput(t,n){if(this.assertPoint(t),!ln(n,Qt,this.Point.Fn.ORDER))throw new Error("invalid scalar")}runCT(t,n,o,r){let s=xn(t);return s===
1?this.fixedWindowCT(t,n,o):this.wnafCachedCT(this.getWnafPrecomputes(s,t,o,r),n)}mulCT(t,n,o){return this.validateMulInput(t,n),this.runCT(t,n,this.bits,o)}mulCTBlinded(t,n,o){if(this.validateMulInput(
t,n),this.randomBytes===void 0)throw new Error("randomBytes is required for scalar blinding");let r=this.Point.Fn.BITS+Tr,s=this.randomBytes(wn);if(!Gt(s)||s.length!==wn)throw new Error("randomBytes r\
eturned invalid byte array");s[0]=s[0]&63|128;let i=n+xe(s)*this.Point.Fn.ORDER;return this.runCT(t,i,r,o)}fixedWindowCT(t,n,o){let r=ds,s=1<<r,i=pr(r),c=new Array(s);c[0]=this.ZERO;for(let u=1;u<s;u++)
c[u]=c[u-1].add(t);let f=Math.ceil(o/r),a=this.ZERO;for(let u=f-1;u>=0;u--){if(u!==f-1)for(let m=0;m<r;m++)a=a.double();let p=Number(n>>BigInt(u*r)&i),h=c[0];for(let m=1;m<s;m++)h=m===p?c[m]:h;a=a.add(
h)}return{p:a,f:a}}shouldBlind(t,n){return this.randomBytes===void 0?!1:n===Qt?!0:t!==this.BASE?!1:(this.baseCanBeBlinded===void 0&&(this.baseCanBeBlinded=this.mulUnsafe(this.BASE,this.Point.Fn.ORDER).
is0()),this.baseCanBeBlinded)}mulSecret(t,n,o,r){return this.shouldBlind(t,o)?this.mulCTBlinded(t,n,r):this.mulCT(t,n,r)}mulUnsafe(t,n,o){if(this.assertPoint(t),!At(n))throw new Error("invalid scalar");
let r=xn(t);if(r===1||n>=this.Point.Fn.ORDER)return bs(this.Point,[t],[n],!0);let s=this.getWnafPrecomputes(r,t,this.bits,o);return this.wnafCachedCT(s,n).p}setWindowSize(t,n){this.assertPoint(t),ls(n,
this.bits);let o=Math.ceil((this.bits+Tr)/n)+1;ps(o*2**(n-1),this.Point.Fp.BYTES),Sr.set(t,n),this.wnafPrecomputes.delete(t)}hasWindowSize(t){return xn(t)!==1}};function bs(e,t,n,o=!1){if(te(e),Ar(t,e),
ut(o,"allowOversized"),ms(n,e.Fn,o?e.Fn.ORDER**us:void 0),t.length!==n.length)throw new Error("arrays of points and scalars must have equal length");let r=t.map(i=>gs(i,4)),s=n.map(i=>ys(i,4));return xs(
e.ZERO,r,s)}function _r(e,t,n){if(t){if(t.ORDER!==e)throw new Error("Field.ORDER must match order: Fp == p, Fn == n");return Dt(t),t}else return Oe(e,{isLE:n})}function Rr(e,t,n={},o){if(e!=="weierstrass"&&e!=="e\
dwards")throw new Error('expected curve type "weierstrass" or "edwards"');if(o===void 0&&(o=e==="edwards"),!t||typeof t!="object")throw new Error(`expected valid ${e} CURVE object`);wt(n);let r=e==="w\
eierstrass"?"b":"d",s={};for(let f of["p","n","h","Gx","Gy","a",r]){let a=N(t,f);a!==void 0&&(s[f]=a)}for(let f of["p","n","h"]){let a=s[f];if(!(At(a)&&a!==bn))throw new Error(`CURVE.${f} must be posi\
tive bigint`)}let i=_r(s.p,N(n,"Fp"),o),c=_r(s.n,N(n,"Fn"),o);for(let f of["Gx","Gy","a",r])if(!i.isValid(s[f]))throw new Error(`CURVE.${f} must be valid field element of CURVE.Fp`);return t=Object.freeze(
{...t,...s}),{CURVE:t,Fp:i,Fn:c}}function vr(e,t){return function(o){let r=e(o);return{secretKey:r,publicKey:t(r)}}}var Be=BigInt(0),ee=BigInt(1),_e=BigInt(2),Es=BigInt(4),Ir=BigInt(8);function Os(e,t,n,o){let r=e.sqr(n),s=e.sqr(o),i=e.add(e.mul(t.a,r),s),c=e.add(e.ONE,e.mul(t.d,e.mul(r,s)));return e.eql(i,c)}function Cr(e,t={}){
wt(t,{},{FpFnLE:"boolean"},"extraOpts");let n=t,o=Rr("edwards",e,n,N(n,"FpFnLE")),{Fp:r,Fn:s}=o,i=o.CURVE,{h:c}=i;if(Wt(r,i.a)!==1)throw new Error("edwards: CURVE.a must be a square in Fp for complete\
 addition formulas");if(Wt(r,i.d)!==-1)throw new Error("edwards: CURVE.d must be a non-square in Fp for complete addition formulas");wt(n,{},{uvRatio:"function",randomBytes:"function"});let f=N(n,"ran\
domBytes")??un,a=N(n,"uvRatio"),u=_e<<BigInt(r.BYTES*8)-ee;if(!r.isLE)throw new RangeError("edwards: Fp must be little-endian");if(r.ORDER>=u>>ee)throw new RangeError("edwards: Fp needs a spare top bi\
t for the sign of x, use wider Fp");function p(T){if(!r.isOdd)throw new Error("Field does not have .isOdd()");return r.isOdd(T)}let h=a===void 0?(T,y)=>{try{return{isValid:!0,value:r.sqrt(r.div(T,y))}}catch{
return{isValid:!1,value:Be}}}:a;if(!Os(r,i,i.Gx,i.Gy))throw new Error("bad curve params: generator point");let m=r.eql(i.a,r.neg(r.ONE))?T=>r.neg(T):r.eql(i.a,r.ONE)?T=>T:T=>r.mul(i.a,T);function E(T,y,x=!1){
let B=x?ee:Be;return pn("coordinate "+T,y,B,r.ORDER),y}function A(T){if(!(T instanceof b))throw new Error("EdwardsPoint expected")}class b{static BASE=new b(i.Gx,i.Gy,r.ONE,r.mul(i.Gx,i.Gy));static ZERO=new b(
r.ZERO,r.ONE,r.ONE,r.ZERO);static Fp=r;static Fn=s;X;Y;Z;T;constructor(y,x,B,D){this.X=E("x",y),this.Y=E("y",x),this.Z=E("z",B,!0),this.T=E("t",D),Object.freeze(this)}static CURVE(){return i}static fromAffine(y){
if(y instanceof b)throw new Error("extended point not allowed");let{x,y:B}=y||{};return E("x",x),E("y",B),new b(x,B,r.ONE,r.mul(x,B))}static fromBytes(y,x=!1){let B=r.BYTES,{a:D,d:H}=i;y=St(tt(y,B,"po\
int")),ut(x,"zip215");let K=St(y),M=y[B-1];K[B-1]=M&-129;let v=qt(K),J=x?u:r.ORDER;pn("point.y",v,Be,J);let X=r.sqr(v),Q=r.sub(X,r.ONE),nt=r.sub(r.mulN(H,X),D),{isValid:w,value:O}=h(Q,nt);if(!w)throw new RangeError(
"bad point: invalid y coordinate");let S=p(O),R=(M&128)!==0;if(!x&&r.is0(O)&&R)throw new RangeError("bad point: x=0 and x_0=1");return R!==S&&(O=r.neg(O)),b.fromAffine({x:O,y:x?r.create(v):v})}static fromHex(y,x=!1){
return b.fromBytes(ur(y),x)}get x(){return this.toAffine().x}get y(){return this.toAffine().y}precompute(y=6,x=!0){return ut(x,"isLazy"),C.setWindowSize(this,y),x||this.multiply(_e),this}assertValidity(){
let y=this,{a:x,d:B}=i;if(y.is0())throw new RangeError("bad point: ZERO");let{X:D,Y:H,Z:K,T:M}=y,v=r.sqr(D),J=r.sqr(H),X=r.sqr(K),Q=r.sqr(X),nt=r.mul(v,x),w=r.mul(r.add(nt,J),X),O=r.add(Q,r.mul(B,r.mul(
v,J)));if(!r.eql(w,O))throw new RangeError("bad point: equation left != right (1)");let S=r.mul(D,H),R=r.mul(K,M);if(!r.eql(S,R))throw new RangeError("bad point: equation left != right (2)")}equals(y){
A(y);let{X:x,Y:B,Z:D}=this,{X:H,Y:K,Z:M}=y,v=r.mul(x,M),J=r.mul(H,D),X=r.mul(B,M),Q=r.mul(K,D);return r.eql(v,J)&&r.eql(X,Q)}is0(){return this.equals(b.ZERO)}negate(){return new b(r.neg(this.X),this.Y,
this.Z,r.neg(this.T))}double(){let{X:y,Y:x,Z:B}=this,D=r.sqr(y),H=r.sqr(x),K=r.mul(r.sqr(B),_e),M=m(D),v=r.addN(y,x),J=r.sub(r.subN(r.sqr(v),D),H),X=r.addN(M,H),Q=r.subN(X,K),nt=r.subN(M,H),w=r.mul(J,
Q),O=r.mul(X,nt),S=r.mul(J,nt),R=r.mul(Q,X);return new b(w,O,R,S)}add(y){A(y);let{d:x}=i,{X:B,Y:D,Z:H,T:K}=this,{X:M,Y:v,Z:J,T:X}=y,Q=r.mul(B,M),nt=r.mul(D,v),w=r.mul(r.mulN(K,x),X),O=r.mul(H,J),S=r.sub(
r.subN(r.mulN(r.addN(B,D),r.addN(M,v)),Q),nt),R=r.subN(O,w),rt=r.addN(O,w),ct=r.sub(nt,m(Q)),dt=r.mul(S,R),mt=r.mul(rt,ct),gt=r.mul(S,ct),Mt=r.mul(R,rt);return new b(dt,mt,Mt,gt)}subtract(y){return A(
y),this.add(y.negate())}multiply(y){if(!s.isValidNot0(y))throw new RangeError("invalid scalar: expected 1 <= sc < curve.n");let{p:x,f:B}=C.mulSecret(this,y,c,I);return I([x,B])[0]}multiplyUnsafe(y){if(!s.
isValid(y))throw new RangeError("invalid scalar: expected 0 <= sc < curve.n");return y===Be?b.ZERO:this.is0()||y===ee?this:C.mulUnsafe(this,y,I)}isSmallOrder(){return this.clearCofactor().is0()}isTorsionFree(){
return C.mulUnsafe(this,i.n).is0()}toAffine(y){let x=this,B=y;if(B!=null&&typeof B!="bigint")throw new TypeError('"invertedZ" expected bigint, got type='+typeof B);let{X:D,Y:H,Z:K}=x,M=x.is0();B==null&&
(B=M?r.create(Ir):r.inv(K));let v=r.mul(D,B),J=r.mul(H,B),X=r.mul(K,B);if(M)return{x:r.ZERO,y:r.ONE};if(!r.eql(X,r.ONE))throw new Error("invZ was invalid");return{x:v,y:J}}clearCofactor(){return c===ee?
this:c===_e?this.double():c===Es?this.double().double():c===Ir?this.double().double().double():this.multiplyUnsafe(c)}toBytes(){let{x:y,y:x}=this.toAffine(),B=r.toBytes(x);return B[B.length-1]|=p(y)?128:
0,B}toHex(){return fr(this.toBytes())}toString(){return`<Point ${this.is0()?"ZERO":this.toHex()}>`}}let I=T=>kr(b,T),C=new Te(b,f);return C.bits>=6&&b.BASE.precompute(6),Object.freeze(b.prototype),Object.
freeze(b),b}function Nr(e,t,n={}){if(te(e),typeof t!="function")throw new Error('"hash" function param is required');let o=t,r=n;wt(r,{},{adjustScalarBytes:"function",randomBytes:"function",domain:"function",prehash:"\
function",zip215:"boolean",mapToCurve:"function",toMontgomery:"function",toMontgomerySecret:"function"});let s=N(r,"prehash"),{BASE:i,Fp:c,Fn:f}=e;if(!f.isLE)throw new RangeError("eddsa: Fn must be li\
ttle-endian");let a=o.outputLen,u=2*c.BYTES;if(a!==void 0&&(Jt(a,"hash.outputLen"),a!==u))throw new Error(`hash.outputLen must be ${u}, got ${a}`);let p=N(r,"randomBytes")??un,h=N(r,"toMontgomery"),m=N(
r,"toMontgomerySecret"),E=N(r,"adjustScalarBytes"),A=E===void 0?w=>w:E,b=N(r,"domain"),I=b===void 0?(w,O,S)=>{if(ut(S,"phflag"),O.length||S)throw new Error("Contexts/pre-hash are not supported");return w}:
b;function C(w){return f.create(qt(w))}function T(w){let O=v.secretKey;tt(w,v.secretKey,"secretKey");let S=tt(o(w),2*O,"hashedSecretKey"),R=A(S.slice(0,O)),rt=S.slice(O,2*O),ct=C(R);return{head:R,prefix:rt,
scalar:ct}}function y(w){let{head:O,prefix:S,scalar:R}=T(w),rt=i.multiply(R),ct=rt.toBytes();return{head:O,prefix:S,scalar:R,point:rt,pointBytes:ct}}function x(w){return y(w).pointBytes}function B(w=Uint8Array.
of(),...O){let S=fn(...O);return C(o(I(S,tt(w,void 0,"context"),!!s)))}function D(w,O,S={}){wt(S,{},{},"options"),w=St(tt(w,void 0,"message"));let R=N(S,"context");R!==void 0&&(R=St(tt(R,void 0,"conte\
xt"))),s&&(w=s(w));let{prefix:rt,scalar:ct,pointBytes:dt}=y(O),mt=B(R,rt,w),gt=i.multiply(mt).toBytes(),Mt=B(R,gt,dt,w),de=f.create(mt+Mt*ct);if(!f.isValid(de))throw new Error("sign failed: invalid s");
let Yt=fn(gt,f.toBytes(de));return tt(Yt,v.signature,"result")}let H={zip215:N(r,"zip215")};function K(w,O,S,R=H){wt(R);let rt=N(R,"context"),ct=N(R,"zip215"),dt=ct===void 0?!!H.zip215:ct,mt=v.signature;
w=St(tt(w,mt,"signature")),O=tt(O,void 0,"message"),S=St(tt(S,v.publicKey,"publicKey")),dt!==void 0&&ut(dt,"zip215"),I(Uint8Array.of(),rt===void 0?Uint8Array.of():tt(rt,void 0,"context"),!!s),s&&(O=s(
O));let gt=mt/2,Mt=w.subarray(0,gt),de=qt(w.subarray(gt,mt)),Yt,Kn,Xn;try{Yt=e.fromBytes(S,dt),Kn=e.fromBytes(Mt,dt),Xn=i.multiplyUnsafe(de)}catch{return!1}if(!dt&&Yt.isSmallOrder())return!1;let Po=B(
rt,Mt,S,O);return Kn.add(Yt.multiplyUnsafe(Po)).subtract(Xn).clearCofactor().is0()}let M=c.BYTES,v={secretKey:M,publicKey:M,signature:2*M,seed:M};function J(w){return w=w===void 0?p(v.seed):w,tt(w,v.seed,
"seed")}function X(w){return Gt(w)&&w.length===v.secretKey}function Q(w,O){O!==void 0&&ut(O,"zip215");try{return!!e.fromBytes(w,O===void 0?H.zip215:O)}catch{return!1}}let nt={getExtendedPublicKey:y,randomSecretKey:J,
isValidSecretKey:X,isValidPublicKey:Q,toMontgomery(w){if(h===void 0)throw new Error("Montgomery conversion is not supported for this curve");return h(e.fromBytes(w))},toMontgomerySecret(w){if(m===void 0)
throw new Error("Montgomery conversion is not supported for this curve");return m(w)}};return Object.freeze(v),Object.freeze(nt),Object.freeze({keygen:vr(J,x),getPublicKey:x,sign:D,verify:K,utils:nt,Point:e,
lengths:v})}var En=BigInt(1),$r=BigInt(2);var Ts=BigInt(5),Bs=BigInt(8),On=BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed"),_s={p:On,n:BigInt("0x1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed"),h:Bs,
a:BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffec"),d:BigInt("0x52036cee2b6ffe738cc740797779e89800700a4d4141d8ab75eb4dca135978a3"),Gx:BigInt("0x216936d3cd6e53fec0a4e231fdd6d\
c5c692cc7609525a7b2c9562d608f25d51a"),Gy:BigInt("0x6666666666666666666666666666666666666666666666666666666666666658")};function ks(e){let t=BigInt(10),n=BigInt(20),o=BigInt(40),r=BigInt(80),s=On,c=e*e%
s*e%s,f=lt(c,$r,s)*c%s,a=lt(f,En,s)*e%s,u=lt(a,Ts,s)*a%s,p=lt(u,t,s)*u%s,h=lt(p,n,s)*p%s,m=lt(h,o,s)*h%s,E=lt(m,r,s)*m%s,A=lt(E,r,s)*m%s,b=lt(A,t,s)*u%s;return{pow_p_5_8:lt(b,$r,s)*e%s,b2:c}}function Lr(e){
return e[0]&=248,e[31]&=127,e[31]|=64,e}var Fr=BigInt("19681161376707505956807079304988542015446066515923890162744021073123829784752");function As(e,t){let n=On,o=z(t*t*t,n),r=z(o*o*t,n),s=ks(e*r).pow_p_5_8,
i=z(e*o*s,n),c=z(t*i*i,n),f=i,a=z(i*Fr,n),u=c===e,p=c===z(-e,n),h=c===z(-e*Fr,n);return u&&(i=f),(p||h)&&(i=a),Or(i,n)&&(i=z(-i,n)),{isValid:u||p,value:i}}var Tn=Cr(_s,{uvRatio:As}),Mr=Tn.Fp;function Ss(e){
let{y:t}=e;return Mr.toBytes(Mr.div(En+t,En-t))}function Rs(e){let t=Tn.Fp.BYTES;return yt(e,t),Lr(an(e.subarray(0,t))).slice(0,t)}function vs(e){return Nr(Tn,an,Object.assign({adjustScalarBytes:Lr,toMontgomery:Ss,toMontgomerySecret:Rs,zip215:!0},e))}var ne=vs({});var P=class extends Error{name="Malformed"},ke=class{#t=new Uint8Array(256);#e=0;bytes(t){let n=this.#e+t.length;if(n>this.#t.length){let o=new Uint8Array(2*n);o.set(this.#t),this.#t=o}this.#t.set(t,this.#e),
this.#e=n}integer(t,n){if(BigInt.asUintN(8*n,t)!==t)throw new P(`${t} does not fit ${n} bytes`);this.bytes(Array.from({length:n},(o,r)=>Number(t>>BigInt(8*r)&0xffn)))}count(t){let n=t;for(;n>=128;n>>>=
7)this.bytes([n&127|128]);this.bytes([n])}finish(){return this.#t.slice(0,this.#e)}},Ae=class{#t;#e=0;constructor(t){this.#t=t}bytes(t){if(t>this.#t.length-this.#e)throw new P("it ends too soon");return this.#e+=
t,this.#t.subarray(this.#e-t,this.#e)}integer(t){return this.bytes(t).reduceRight((n,o)=>n<<8n|BigInt(o),0n)}count(){let t=0;for(let n=0;n<32;n+=7){let o=Number(this.integer(1));if(t+=(o&127)*2**n,o===
0&&n>0)break;if(o<128)return t}throw new P("a length is not in its shortest form")}finish(){if(this.#e<this.#t.length)throw new P("bytes follow its end")}};function Se(e,t){let n=new ke;return e.write(n,t),n.finish()}function Ur(e,t){let n=new Ae(t),o=e.read(n);return n.finish(),o}function ot(e){throw new P(`expected ${e}`)}function st(e){return typeof e==
"object"&&e!==null&&Object.getPrototypeOf(e)===Object.prototype}function Bn(e,t){try{return t()}catch(n){throw n instanceof P?new P(`${e}: ${n.message}`):n}}function Re(e,t){return{write:(n,o)=>n.integer(
BigInt(o),e),read:n=>t(n.integer(e)),parse(n){let o=typeof n=="bigint"||Number.isSafeInteger(n)?BigInt(n):-1n;return BigInt.asUintN(8*e,o)===o?t(o):ot(`a ${8*e}-bit whole number`)},print:n=>n}}var Et=Re(
1,Number),at=Re(2,Number),_=Re(4,Number),q=Re(8,BigInt),xt={write:(e,t)=>Et.write(e,Number(t)),read:e=>[!1,!0][Et.read(e)]??ot("0 or 1"),parse:e=>typeof e=="boolean"?e:ot("true or false"),print:e=>e};
function Pr(e,t,n){return typeof e=="string"&&e.length%2===0&&!/[^0-9a-f]/i.test(e)&&e.length===(n??e.length)?e.toLowerCase():ot(t)}var ft={write(e,t){e.count(t.length),e.bytes(t)},read:e=>new Uint8Array(
e.bytes(e.count())),parse:e=>L(Pr(e,"hexadecimal bytes")),print:j};function qr(e){let t=n=>Pr(n,`${2*e} hexadecimal digits`,2*e);return{write:(n,o)=>n.bytes(L(t(o))),read:n=>j(n.bytes(e)),parse:t,print:n=>n}}
var k=qr(32),pt=qr(64),d={write:(e,t)=>ft.write(e,new TextEncoder().encode(d.parse(t))),read(e){let t=e.bytes(e.count());try{return new TextDecoder("utf-8",{fatal:!0,ignoreBOM:!0}).decode(t)}catch{return ot(
"UTF-8")}},parse:e=>typeof e=="string"&&!/\p{Surrogate}/u.test(e)?e:ot("text"),print:e=>e};function g(e){return{write(t,n){t.count(n.length);for(let o of n)e.write(t,o)},read(t){let n=[];for(let o=t.count();o>
0;o--)n.push(e.read(t));return n},parse:t=>Array.isArray(t)?t.map((n,o)=>Bn(`${o}`,()=>e.parse(n))):ot("a list"),print:t=>t.map(n=>e.print(n))}}function Y(e){return{write(t,n){xt.write(t,n!==null),n!==
null&&e.write(t,n)},read:t=>xt.read(t)?e.read(t):null,parse:t=>t==null?null:e.parse(t),print:t=>t===null?null:e.print(t)}}function it(...e){return{write(t,n){for(let[o,r]of e.entries())r.write(t,n[o])},
read:t=>e.map(n=>n.read(t)),parse(t){return!Array.isArray(t)||t.length!==e.length?ot(`a list of ${e.length}`):e.map((n,o)=>n.parse(t[o]))},print:t=>e.map((n,o)=>n.print(t[o]))}}function l(e){let t=n=>Object.
fromEntries(Object.entries(e).map(([o,r])=>[o,n(o,r)]));return{write(n,o){for(let[r,s]of Object.entries(e))s.write(n,o[r])},read:n=>t((o,r)=>r.read(n)),parse(n){if(!st(n))return ot("an object");let o=Object.
keys(n).find(r=>!Object.hasOwn(e,r));if(o!==void 0)throw new P(`unknown field ${JSON.stringify(o.slice(0,60))}`);return t((r,s)=>Bn(r,()=>s.parse(n[r])))},print:n=>t((o,r)=>r.print(n[o]))}}var V={write:()=>ot(
"a variant for clients"),read:()=>ot("a variant for clients"),parse:()=>ot("a variant for clients"),print:()=>ot("a variant for clients")};function F(e){let t=Object.keys(e),n=r=>r,o=(r,s)=>{if(r===void 0||
!t.includes(r))return ot(`one of ${t.join(", ")}`);let i=e[r];return i?{kind:r,value:s(i)}:{kind:r}};return{write(r,s){let{kind:i,value:c}=n(s);r.count(t.indexOf(i)),e[i]?.write(r,c)},read:r=>o(t[r.count()],
s=>s.read(r)),parse(r){if(typeof r=="string")return o(r,()=>ot(`the contents of ${r}`));let[s,...i]=st(r)?Object.entries(r):[],c=i.length===0&&s&&e[s[0]]?s[0]:void 0;return o(c,f=>Bn(`${c}`,()=>f.parse(
s?.[1])))},print(r){let{kind:s,value:i}=n(r),c=e[s];return c?{[s]:c.print(i)}:s}}}var Is=1,Cs={firstFormatConfiguration:1,amendment:2,certificate:3,session:5,transaction:6,endorsement:7,entry:9,header:10,call:11,outcome:13,seal:14,certificateId:17,configuration:18,anchor:19,uncounted:20,
retirement:21},Dr="00".repeat(32);function _n(e,t,n){let o=_t.create().update(Lt("orderless"));return o.update(Uint8Array.of(Is,Cs[e])).update(L(t)),j(o.update(n).digest())}function et(e,t,n,o){return _n(
e,t,Se(n,o))}function Hr(e){return j(_t(Lt(e)))}function jr(e){return j(ne.getPublicKey(L(e)))}function Vr(e,t){return j(ne.sign(L(t),L(e)))}function Ot(e,t,n){return ne.verify(L(n),L(t),L(e),{zip215:!0})}function ve(e){try{return!ne.Point.fromBytes(
L(e),!0).isSmallOrder()}catch{return!1}}var G=class extends Error{name="OrderlessError";code;id;constructor(t,n,o){super(n),this.code=t,this.id=o}};function Zr(e){let t=e.slice(e.indexOf("#")+1).trim().split("&"),n=c=>{let f=t.find(a=>a===c||a.startsWith(`${c}=`));return f===void 0?void 0:Ns(f.slice(c.length+1))},o=n("e");if(!o)return;let r=re(n(
"k")??""),s=kn(n("t")??""),i=n("k")!==void 0&&!r||n("t")!==void 0&&!s;return{election:o,...r&&{code:r},...s&&{tracker:s},isDamaged:i}}function Ns(e){try{return decodeURIComponent(e)}catch{return""}}function re(e){
let t=zr(e);return/^[0-9a-hjkmnp-tv-z]{26}$/.test(t)?t:void 0}function kn(e){let t=zr(e);return/^[0-9a-f]{64}$/.test(t)?t:void 0}function zr(e){return e.toLowerCase().replace(/[\s\p{Pd}]/gu,"").replaceAll(
"o","0").replace(/[il]/g,"1")}function Ie(e){if(!(e>=1&&e<=2))return`it is of format ${e}, and this release reads up to format 2; upgrade Orderless`}var $s=/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|-?\d[\d.eE+-]*|[{}]/g,Yr=()=>j(Ut(16));function Tt(e){return Kr(e,"refuse")}function Kr(e,t){let n=e.replace(/^\uFEFF/,""),o=Yr(),r=[],s=(i,c,f)=>{if(i==="{"&&
r.push(new Set),i==="}"&&r.pop(),c&&f&&t==="refuse"){let a=JSON.parse(c);if(r.at(-1)?.has(a))throw new Error(`the key ${c.slice(0,60)} comes twice`);r.at(-1)?.add(a)}return/^-?\d{16,40}$/.test(i)&&!Number.
isSafeInteger(Number(i))?`"${o}${i}"`:i};try{let i=JSON.parse(n),c=n.replace($s,s);return c===n?i:JSON.parse(c,(f,a)=>typeof a=="string"&&a.startsWith(o)?BigInt(a.slice(o.length)):a)}catch(i){throw new P(
`it is not JSON: ${i instanceof Error?i.message:i}`)}}function Rt(e,t){let n=Yr();return(JSON.stringify(e,(r,s)=>typeof s=="bigint"?`${n}${s}`:s,t)??"null").replace(new RegExp(`"${n}(-?\\d+)"`,"g"),"$\
1")}function Fs(e){return e===""?null:Kr(e,"take the last")}function An(e){try{return Fs(e)}catch{return e}}function Ce(e){let t=Tt(e),n=st(t)&&typeof t.format=="number"&&Ie(t.format);if(n)throw new P(
n);return t}function Sn(e){let{election:t,draft:n}=Tt(e);if(n.secret)throw new G("unsupported","this client cannot make secret ballots");return{election:t,draft:n,fingerprint:Hr(e)}}function Ne({method:e}){return![
"plurality","approval","motion"].includes(e)}var Ms=16;function Xr(e,t){let n=re(t);if(!n)throw new G("bad_code","a voter's code has 26 letters and digits");let o=j(_t(Lt(`orderless voter key 1
${e}
${n}`)));return{secret:o,voter:jr(o)}}function Gr(e,t,n,o){let r=Bt(Ut(Ms),Us(e.draft.questions,n));return Ls(e.fingerprint,t,r,o)}function Ls(e,t,n,o){let{voter:r,secret:s}=t,i=j(_t(Qr(`orderless bal\
lot 1
`,e,r,o,n))),c=Vr(s,Wr(e,r,o,i));return{voter:r,clock:o,content:j(n),signature:c,tracker:i}}function Jr(e,t){let{voter:n,clock:o,tracker:r,signature:s}=t;try{return Ot(n,Wr(e,n,o,r),s)}catch{return!1}}
function Wr(e,t,n,o){return j(Qr(`orderless cast 1
`,e,t,n,L(o)))}function Qr(e,t,n,o,r){if(!Number.isSafeInteger(o)||o<0)throw Ht("its clock is not a whole number");let s=L(o.toString(16).padStart(16,"0"));return Bt(Lt(e),L(t),L(n),s,r)}function Us(e,t){
let n=Object.keys(t).find(o=>!e.some(r=>r.id===o));if(n!==void 0)throw Ht(`there is no question ${JSON.stringify(n)}`);return Uint8Array.from(e.flatMap(o=>Ps(o,t[o.id])))}function Ps(e,t){let n=JSON.stringify(
e.id);if(!Array.isArray(t))throw Ht(`${n} needs a list of choices; an empty one abstains`);if(t.length>e.marks)throw Ht(`${n} takes at most ${e.marks} of its choices`);if(new Set(t).size<t.length)throw Ht(
`the answer to ${n} names a choice twice`);let o=t.map(r=>{let s=e.choices.findIndex(i=>i.name===r);if(s<0)throw Ht(`${n} has no choice ${JSON.stringify(r)}`);return s});return Ne(e)||o.sort((r,s)=>r-
s),[o.length,...o]}function Ht(e){return new G("bad_ballot",`the ballot cannot be made: ${e}`)}var qs={...it(_,_),parse(e){let t=/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(`${e}`);if(t)return[_.parse(Number(t[1])),_.parse(Number(t[2]))];let[,n,o=""]=/^\s*(\d*)\.?(\d*)\s*$/.exec(`${e}`)??[];if(!n&&!o)throw new P(
"expected a fraction such as 2/3");return[_.parse(Number(n+o)),_.parse(10**o.length)]},print:([e,t])=>`${e}/${t}`},Ds=l({gamma:qs,faults:_,"granularity-micros":q}),to={gamma:"51/100",faults:0,"granula\
rity-micros":0},oe=F({"ranked-pairs":null,aequitas:Ds,bubblerank:null,crossmerge:null}),Hs={...oe,parse(e){if(typeof e=="string"){let t=e.replace(/[-_ ]/g,"").toLowerCase();return t==="aequitas"?oe.parse(
{aequitas:to}):oe.parse(t==="rankedpairs"?"ranked-pairs":t)}return!st(e)||!st(e.aequitas)?oe.parse(e):oe.parse({...e,aequitas:{...to,...e.aequitas}})}},eo={key:k,admin_key:k,issuer_key:k},js=l({id:at,
name:d,address:d,...eo,incarnation:_}),vn=F({builtin:d,wasm:k}),In={quorum:at,allow_weak_quorum:xt},no={nonce:k,epoch:_,era:_,engine:F({simplex:null,sabr:null}),rule:Hs,grace_ms:_,seal_grace_ms:_,members:g(
js),retired:g(d),ledgers:g(l({name:d,...In,contract:vn,contract_version:_,owner:d}))},ro=l(no),oo=l({ledger:d,read:F({open:null,private:null}),auditors:g(d),restrictions:g(l({function:d,callers:g(d)}))}),
Rn=l({format:Et,...no,retired_epochs:_,access:g(oo),paused:g(d)}),Cn={...Rn,parse:e=>Rn.parse(st(e)?{format:1,retired_epochs:0,access:[],paused:[],...e}:e),print:e=>(e.format===1?ro:Rn).print(e)};function Nn(e,t){
return t.format===1?et("firstFormatConfiguration",e,ro,t):et("configuration",e,Cn,t)}var $n=F({"add-org":l({name:d,address:d,...eo}),"remove-org":l({name:d}),"update-org":l({name:d,address:Y(d),key:Y(
k),admin_key:Y(k),issuer_key:Y(k)}),restore:l({name:d}),"set-policy":l({ledger:d,...In}),"create-ledger":l({name:d,...In,contract:vn,owner:d}),upgrade:l({ledger:d,contract:vn}),"upgrade-format":l({format:Et}),
"retire-epochs":l({through:_}),"set-access":oo,"set-owner":l({ledger:d,owner:d}),pause:l({ledger:d}),resume:l({ledger:d})}),jt=l({epoch:_,amends:k,change:$n,approvals:g(l({org:at,signature:pt}))});function $t({members:e,engine:t}){if(t.kind==="sabr"){let o=Math.floor(e.length/2)+1;return{faults:0,oneHonest:o,most:o,certain:o}}let n=Math.floor((e.length-1)/3);return{faults:n,oneHonest:n+1,most:e.
length-n,certain:2*n+1}}var so=l({format:Et,genesis:Cn,amendments:g(jt)}),io="ledger",U=class extends Error{name="NetworkError"},$e=class e{id;current;amendments;#t;constructor(t,n,o,r){this.id=t,this.current=o,this.amendments=
r,this.#t=[...n,o]}static parse(t){try{let{genesis:n,amendments:o}=so.parse(Ce(t));if(n.epoch!==0||n.era!==0||n.retired_epochs!==0)throw new U("it does not start at epoch 0");ao(n);for(let{name:s}of n.
members)co(n,s);let r=new e(Nn(Dr,n),[],n,[]);return o.reduce((s,i)=>s.amended(i),r)}catch(n){throw n instanceof P||n instanceof U?new U(`it is not a usable network file: ${n.message}`):n}}toString(){
let t={format:this.current.format,genesis:this.#t[0]??this.current,amendments:[...this.amendments]};return`${Rt(so.print(t),2)}
`}config(t){return this.#t[t]}mostMembers(){return this.#t.reduce((t,{members:n})=>Math.max(t,n.length),0)}amended(t){let n=Fn(this.id,this.current,t);return new e(this.id,this.#t,n,[...this.amendments,
t])}};function Fe(e,{epoch:t,amends:n,change:o}){return et("amendment",e,it(_,k,$n),[t,n,o])}function Fn(e,t,n){let o=h=>new U(`the amendment of epoch ${t.epoch} does not apply: ${h}`),{change:r,approvals:s}=n;
if(n.epoch!==t.epoch||n.amends!==Nn(e,t))throw o("it amends another configuration");let i=Fe(e,n),c=new Set;for(let{org:h,signature:m}of s){let E=t.members.find(A=>A.id===h);if(!E||c.has(E.name)||!Ot(
E.admin_key,i,m))throw o(`the approval of organisation ${h} is repeated or not signed by its administrator`);c.add(E.name)}let f=r.kind==="restore"&&c.has(r.value.name);if(r.kind==="restore"?!f:c.size<
$t(t).most)throw o("it lacks approvals");let a=structuredClone(t);Vs(r,a);let u=({members:h})=>h.map(m=>[m.id,m.key,m.incarnation]).join();a.epoch+=1;let p=a.format===t.format&&a.retired_epochs===t.retired_epochs;
return(u(a)!==u(t)||!p)&&(a.era+=1),ao(a),a}function vt(e,t){let n=e.find(o=>o.name===t);if(!n)throw new U(`an amendment names ${JSON.stringify(t)}, which does not exist`);return n}function Vs({kind:e,
value:t},n){let{members:o,retired:r,ledgers:s}=n;switch(e){case"add-org":co(n,t.name),o.push({id:o.length+r.length+1,...t,incarnation:0});break;case"remove-org":o.splice(o.indexOf(vt(o,t.name)),1),r.push(
t.name);break;case"update-org":{let i=vt(o,t.name);for(let c of["address","key","admin_key","issuer_key"])i[c]=t[c]??i[c];break}case"restore":vt(o,t.name).incarnation+=1;break;case"set-policy":{let{ledger:i,
...c}=t;Object.assign(vt(s,i),c);break}case"create-ledger":s.push({...t,contract_version:1});break;case"upgrade":{let i=vt(s,t.ledger);i.contract=t.contract,i.contract_version+=1;break}case"upgrade-fo\
rmat":zs(n,t.format);break;case"retire-epochs":Zs(n,t.through);break;case"set-access":if(n.format===1)throw new U("a network of format 1 cannot set access");vt(s,t.ledger),n.access=[...n.access.filter(
({ledger:i})=>i!==t.ledger),t];break;case"set-owner":if(n.format===1)throw new U("a network of format 1 cannot set an owner");vt(s,t.ledger).owner=t.owner;break;case"pause":n.paused.push(t.ledger);break;case"\
resume":if(!n.paused.includes(t.ledger))throw new U(`ledger ${JSON.stringify(t.ledger)} is not paused`);n.paused=n.paused.filter(i=>i!==t.ledger)}}function co(e,t){if(e.format!==1&&t===io)throw new U(
`no organisation can be named "${io}"`)}function Zs(e,t){if(e.format===1||t>=e.epoch||t<e.retired_epochs)throw new U(`epoch ${t} cannot be retired in epoch ${e.epoch}`);e.retired_epochs=t+1}function zs(e,t){
if(t!==e.format+1)throw new U(`a network of format ${e.format} cannot move to format ${t}`);e.format=t;for(let n of e.ledgers)n.contract.kind==="builtin"&&(n.contract_version+=1)}function ao(e){let{members:t,
retired:n,ledgers:o,paused:r}=e,s=Ie(e.format);if(s)throw new U(s);let i=a=>new Set(a).size===a.length,c=t.flatMap(a=>[...new Set([a.key,a.admin_key,a.issuer_key])]),f=[...n,...t.map(a=>a.name)];if(t.
length===0||!i(t.map(a=>a.id))||!i(f))throw new U("its organisations are missing or repeated");if(!i(c)||!c.every(ve))throw new U("a key is not sound, or is shared");if(!t.every(({address:a})=>/^[\w.:[\]-]+:\d+$/.
test(a)))throw new U("an address is not host:port");if(!i(o.map(a=>a.name)))throw new U("a ledger is repeated");if(e.format===1&&r.length>0)throw new U("a network of format 1 cannot pause a ledger");if(!i(
r))throw new U("a ledger is paused twice");for(let a of r)vt(o,a);for(let{name:a,quorum:u,allow_weak_quorum:p}of o){let h=p?1:$t(e).faults+1;if(u<h||u>t.length)throw new U(`the quorum of ${JSON.stringify(
a)} is not from ${h} to ${t.length}`)}}var fo=e=>e%2===0?e+1:e-1;function Ys(e,t,n){let o=t.every(([a],u)=>a<(t[u+1]?.[0]??e));if(t.length===0||!o)return;let r=[],s=new Map(t),i=0;for(let a=e;a>1;a=Math.ceil(a/2)){let u=new Map;for(let[p,h]of[
...s]){let m=Math.floor(p/2),E=fo(p);if(u.has(m))continue;if(E===a){u.set(m,h);continue}let A=s.get(E)??n[i++];if(A===void 0)return;s.set(E,A),u.set(m,j(_t(L(`01${p<E?h+A:A+h}`))))}r.push(s),s=u}let c=s.
get(0);return c===void 0||i!==n.length?void 0:{root:c,path:a=>r.flatMap((u,p)=>u.get(fo(Math.floor(a/2**p)))??[])}}function Me(e,t,n,o){return Ys(e,[[t,n]],o)?.root}var se=l({code:d,message:d}),Mn=e=>F({Ok:e,Err:se}),lo={client:d,key:k,issued:q,expires:q},It=l({...lo,signature:pt}),po=(e,t)=>et("certificateId",e,It,t),Ks=e=>e.slice(e.lastIndexOf("@")+1);function ho(e,t,n){
let o=t.members.find(s=>s.name===Ks(n.client)),r=et("certificate",e,l(lo),n);return!!o&&Ot(o.issuer_key,r,n.signature)&&ve(n.key)}var Vt=l({epoch:_,ledger:d,contract_version:_,function:d,arguments:d,certificate:k,
clock:q}),uo=F({Up:q,Down:q}),Xs=F({Assign:l({value:ft,supersedes:g(k)}),Remove:l({supersedes:g(k)}),Count:uo,Sum:uo,Max:ft,Vote:ft,Score:q,RaiseScore:q,Rank:ft}),mo=l({name:d,data:d}),Gs=l({scope:d,operations:g(
l({path:g(ft),action:Xs})),events:g(mo),output:d});var go=it(Vt,Gs),Le=(e,t)=>Bt(Se(Vt,e),t),yo=(e,t)=>_n("transaction",e,t);var ie=l({certificates:g(It),batches:g(l({org:at,size:at,signature:pt,proof:g(k)})),transactions:g(l({body:ft,signature:pt,endorsements:g(it(_,at))}))}),Ue=l({ledger:d,function:d,arguments:d,certificate:It,
clock:q,attachments:ie,module:ft}),wo=(e,t)=>et("call",e,Ue,t),xo=l({body:Ue,signature:pt}),Zt=l({result:Mn(d),events:g(mo),time:q,version:q,sealing:g(d),final_set:Y(l({ledger:d,scope:d,size:_,root:k}))});
function bo(e){let{result:t}=e;return t.kind==="Ok"?e:{...e,result:{kind:"Err",value:{...t.value,message:""}}}}var Eo=(e,t)=>et("outcome",e,Zt,bo(t)),Oo=(e,t,n)=>et("seal",e,it(d,d),[t,n]);var ce=l({id:k,index:_,path:g(k)}),Ln=F({counted:null,replaced:null,partly_replaced:null,spoiled:null}),Js=["counted","replaced","partly_replaced","spoiled"];function Un(e,t,{id:n,index:o,path:r}){let s=i=>i===
"counted"?n:et("uncounted",e,it(k,Ln),[n,{kind:i}]);return Js.find(i=>t&&Me(t.size,o,s(i),r)===t.root)}var Pn=F({malformed:null,wrong_ledger:null,bad_certificate:null,bad_signature:null,bad_endorsement:null,
under_endorsed:null}),zt=l({id:k,verdict:F({accepted:null,late:null,rejected:Pn,executed:k})}),qn=(e,t)=>et("entry",e,zt,t),Dn=l({org:at,incarnation:_,epoch:_,ledger:d,height:q,previous:k,entries:_,root:k}),
Hn=l({header:Dn,signature:pt}),To=l({signed:Hn,entry:zt,index:_,path:g(k)}),Pe=l({org:at,epoch:_,signature:pt}),Bo=(e,{org:t,epoch:n},o)=>et("anchor",e,it(at,_,zt),[t,n,o]);var Ws=F({committed:l({proposal:Vt,write_set:ft,certificate:It}),executed:l({call:Ue,outcome:Zt}),sealed:l({outcome:Zt,counted:g(ce)})}),Qs=l({format:Et,network:k,claim:Ws,uncounted:g(l({fate:Ln,inclusion:ce})),
receipts:g(To),anchors:g(Pe),amendments:g(jt)}),ti={uncounted:[],anchors:[]};function qe(e){let t=Ce(e);return Qs.parse(st(t)?{...ti,...t}:t)}function _o({network:e,claim:{kind:t,value:n}}){if(t==="committed"){let s=yo(e,Le(n.proposal,n.write_set));return{ledger:n.proposal.ledger,entry:{id:s,verdict:{kind:"accepted"}}}}let o={kind:"executed",
value:Eo(e,n.outcome)};if(t==="executed")return{ledger:n.call.ledger,entry:{id:wo(e,n.call),verdict:o}};let r=n.outcome.final_set;if(!r)throw new P("its outcome is not a seal's");return{ledger:r.ledger,
entry:{id:Oo(e,r.ledger,r.scope),verdict:o}}}function De({receipts:e,anchors:t}){return[...e.map(n=>n.signed.header),...t]}function jn(e){let t=e.claim.kind==="committed"?[e.claim.value.proposal.epoch]:
[];return[...De(e).map(({epoch:n})=>n),...t]}function ae(e){return Math.max(0,...jn(e))}var ei=3,je=({names:e,needs:t})=>e.length>=t;function He(e,{org:t,epoch:n}){return e.config(n)?.members.find(({id:o})=>o===t)}function Ao(e,{header:t,signature:n}){let o=He(e,t),r=et("header",e.id,Dn,
t);return o?.incarnation===t.incarnation&&Ot(o.key,r,n)?o:void 0}function So(e,t,n){let o=He(e,t);return!!o&&Ot(o.key,Bo(e.id,t,n),t.signature)}function fe(e,t,n){let o=e.config(n)?.retired_epochs??0,
r=De(t).filter(({epoch:f})=>f>=o),s=Math.max(o,Math.min(ae(t),n)),i=f=>f.names.length+(je(f)?r.length:0),c=ko(e,t,Math.max(o,Math.min(s,...jn(t))),r);for(let f=c.epoch+1;f<=s;f++){let a=ko(e,t,f,r);i(
a)>=i(c)&&(c=a)}return c}function Ro(e,t,n){if(ae(t)>n&&je(fe(e,t,e.current.epoch)))return`${`it was signed after epoch ${n}, where the network file ends`}, and nothing shows that the later epochs wer\
e in force: get a newer network file from someone you trust`;let o=De(t).find(({epoch:r})=>r<(e.config(n)?.retired_epochs??0));return o?`it was signed in epoch ${o.epoch}, which is retired: if it is h\
onest, run \`orderless receipt anchor\` on it`:"if it is honest, the organisations will anchor it: run `orderless receipt anchor` on it"}function ko(e,t,n,o){let r=o.flatMap(s=>{let i=He(e,{org:s.org,epoch:n});return i&&i.key===He(e,s)?.key?i.name:[]});return{epoch:n,names:[...new Set(r)],needs:ni(e,t,e.config(n)??e.current)}}function ni(e,{
claim:t,format:n},o){let r=t.kind==="committed"?t.value.proposal:void 0,s=u=>e.config(u)?.ledgers.find(({name:p})=>p===r?.ledger),i=s(o.epoch),c=r&&r.epoch>o.epoch?s(r.epoch):void 0,f=Math.max(i?.quorum??
$t(o).oneHonest,c?.quorum??0);return f>1?f:(n===1||!!i||o.members.length===1)&&e.mostMembers()<=ei?1:2}var ri="orderless:statement";var Vn=l({count:_,first:g(d)}),oi=l({creator:d,choices:Y(g(d)),roll:Y(l({names:Vn,sha256:k})),closes_at:Y(d),closed_at:Y(d),closed_early:xt,other:g(it(d,d)),decision:Y(F({won:Vn,tied:Vn,nobody:d}))}),
si=l({terms:Y(oi),result_sha256:Y(k),events_left_out:_});function vo({events:e}){let t=e.at(-1);return t?.name===ri?si.parse(Tt(t.data)):void 0}var ii={counted:"was counted",replaced:"was replaced by a later one, and does not count",partly_replaced:"was partly replaced, and counts only in part",spoiled:"is spoiled by a different ballot with t\
he same clock, and does not count"};function Io(e){return`Only ${Ft(e)} has signed it, and could have made it up alone. That is accepted because this network never had more than three members.`}function Co(e,t){
let n=[];return t?.terms||n.push(`The terms are not bound: it does not show who created ${ue(e)}, or its choices, roll or deadline.`),t?(t.result_sha256&&n.push(`The result is too large to be carried \
here. Its SHA-256 is ${t.result_sha256}.`),t.events_left_out>0&&n.push(`There was no room for ${t.events_left_out} of its events.`),n):[...n,"It is of format 1, which does not show whether a ballot wa\
s replaced by a later one."]}function No(e,t,n){let o=n.map(({id:r,fate:s})=>`Transaction ${r} ${!t&&s==="counted"?"is in the final set, but may have been replaced":ii[s]}.`);return[...t?.terms?ci(e,t.
terms):[],...o]}function ci(e,t){let{creator:n,choices:o,roll:r,other:s,decision:i}=t,c=[`${ue(e)} was created by ${ue(n)}.`];if(o&&c.push(`Its choices were ${zn(o)}.`),r){let f=`Only the ${r.names.count}\
 on its roll could take part: ${Zn(r.names)}.`;c.push(`${f} The roll's SHA-256 is ${r.sha256}.`)}else c.push("It had no roll, so any client could take part, unless governance restricted who may call.");
c.push(ai(t));for(let[f,a]of s)c.push(`Its ${Ft(f)} was ${ue(a)}.`);return i?.kind==="won"&&c.push(`${Zn(i.value)} won.`),i?.kind==="tied"&&c.push(`Nobody won: ${Zn(i.value)} are tied.`),i?.kind==="no\
body"&&c.push(`Nobody won: ${Ft(i.value)}.`),c}function ai({closes_at:e,closed_at:t,closed_early:n}){let o=t===null?"":`, at ${Ft(t)}`;return e===null?`It had no deadline, and was closed by a call${o}\
.`:n?`Its deadline was ${Ft(e)}, but it was closed early${o}.`:`It ran until its deadline, ${Ft(e)}.`}function Zn({count:e,first:t}){return e>t.length?`${zn(t)} and ${e-t.length} more`:zn(t)}function zn(e){
return e.length===0?"none":e.map(ue).join(", ")}function ue(e){return`"${Ft(e)}"`}function Ft(e){let t=n=>`\\u${n.charCodeAt(0).toString(16).padStart(4,"0")}`;return e.replace(/["\\]/g,"\\$&").replace(
/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,t)}var Z=class extends Error{name="ProofError"};function Fo(e,t){try{return fi(e,qe(t))}catch(n){throw n instanceof U?new Z(n.message):n instanceof P?new Z(`it is not a receipt file or a result certifica\
te: ${n.message}`):n}}function fi(e,t){if(t.network!==e.id)throw new Z(`it belongs to network ${t.network}, not to this one`);let n=ui(e,t.amendments),{ledger:o,entry:r}=_o(t),s={counted:[],uncounted:[],
summary:[],warnings:[],...di(n,t)};if(hi(n,t,r),n.config(ae(t))?.format!==t.format)throw new Z(`its receipts are not of format ${t.format}`);let i=fe(n,t,e.current.epoch),{epoch:c,names:f,needs:a}=i;if(!je(
i)){let p=`it needs the signatures of ${a} organisations of one epoch, and has ${f.length}`;throw new Z(`${p}; ${Ro(n,t,e.current.epoch)}`)}let u=[...f.length===1?f.map(Io):[],...s.warnings];return{kind:t.
claim.kind,id:r.id,ledger:o,...s,signers:f,epoch:c,warnings:u}}function ui(e,t){let n=e;for(let[o,r]of t.entries()){let s=e.amendments[o],i=e.config(o);if(!s||!i)n=n.amended(r);else if(Fe(e.id,s)===Fe(
e.id,r))Fn(e.id,i,r);else throw new Z(`its amendment of epoch ${o} is not the one in the network file`)}return n}function di(e,t){let{kind:n,value:o}=t.claim;if(n!=="sealed"&&t.uncounted.length>0)throw new Z(
"only a seal has a final set");if(n==="committed"){let{proposal:c,certificate:f}=o,{scope:a,output:u}=Ur(go,Le(c,o.write_set))[1],p=e.config(c.epoch);if(!p?.ledgers.some(({name:h})=>h===c.ledger))throw new Z(
"its epoch or its ledger is not in the network file");if(po(e.id,f)!==c.certificate||!ho(e.id,p,f))throw new Z("its certificate is not the one that signed the call");return{...$o(c,f),scope:a,result:An(
u)}}let{result:r}=o.outcome;if(r.kind==="Err"&&r.value.message!=="")throw new Z("its refusal has words that nobody signed");let s=r.kind==="Ok"?{result:An(r.value)}:{refusal:r.value};if(n==="executed")
return{...$o(o.call,o.call.certificate),...s};let i=o.counted.map(c=>({fate:{kind:"counted"},inclusion:c}));return{...li(e,t.format,o.outcome,[...i,...t.uncounted]),...s}}function li(e,t,n,o){let{scope:r="",
size:s=0}=n.final_set??{},i=o.map(({fate:{kind:f},inclusion:a})=>{if(Un(e.id,n.final_set,a)===f)return{id:a.id,fate:f};throw new Z(`it does not show that transaction ${a.id} was ${f}`)}),c=t===1?void 0:
vo(n);if(!c&&e.config(0)?.format!==1)throw new Z("its result is of format 1, which this network never had");return{scope:r,size:s,counted:i.filter(({fate:f})=>f==="counted").map(({id:f})=>f),uncounted:i.
filter(({fate:f})=>f!=="counted"),...c?.terms&&{terms:c.terms},summary:No(r,c,i),warnings:Co(r,c)}}function $o(e,{client:t}){return{client:t,function:e.function,arguments:pi(e.arguments)}}function pi(e){
try{return e===""?null:Tt(e)}catch{return e}}function hi(e,{receipts:t,anchors:n},o){let r=qn(e.id,o),s=new Set;for(let c of t){let{header:f}=c.signed,a=Ao(e,c.signed);if(!a)throw new Z(`a receipt is \
not signed by organisation ${f.org} for this network`);if(qn(e.id,c.entry)!==r||s.has(a.id))throw new Z("a receipt is for something other than what the file claims, or is repeated");if(Me(f.entries,c.
index,r,c.path)!==f.root)throw new Z(`a receipt does not lead to the root that ${a.name} signed`);s.add(a.id)}let i=new Set;for(let c of n){if(!So(e,c,o)||i.has(c.org))throw new Z(`an anchor is repeat\
ed, or organisation ${c.org} did not sign it for this claim`);i.add(c.org)}}function Mo(e,t,n,o){let r=Fo(e,t),{voter:s,clock:i,content:c,signature:f}=o,a=Object.entries({election:n,voter:s,clock:i,content:c,signature:f}),u=r.arguments;if(!(r.kind==="committed"&&r.ledger==="e\
lections"&&r.function==="cast")||!st(u)||a.some(([E,A])=>u[E]!==A))throw new Z("its receipt is for something else");let{names:h}=fe(e,{...qe(t),anchors:[]},e.current.epoch),{certain:m}=$t(e.current);if(h.
length<m)throw new Z(`it needs the receipts of ${m} organisations, and has ${h.length}`)}var Yn=8<<20,Lo=l({client:d,function:d,arguments:d}),Aa=F({Endorse:l({ledger:d,version:q,certificates:g(It),proposals:g(Vt)}),Commit:l({ledger:d,bundle:ie}),Order:l({ledger:d,calls:g(xo)}),Lookup:l({ledger:d,
ids:g(k),wait:xt}),Query:l({ledger:d,epoch:_,version:q,after:g(k),queries:g(Lo)}),Schema:l({ledger:d}),Amendments:l({from:_}),Status:V,Counted:l({ledger:d,scope:d,id:k}),Fetch:l({ledger:d,ids:g(k),certificates:xt}),
Certificates:V,Blocks:V,Mirror:V,Heads:V,Explore:V,Forks:V,Log:V,Announce:V,Engine:V,Formats:V,Anchor:l({ledger:d,entry:zt}),Latest:l({ledger:d,clients:g(it(d,q))}),Events:V,Attachments:l({ledger:d,queries:g(
Lo),ids:g(k)})}),mi=F({WriteSet:ft,Refused:se,UnknownCertificate:null,OtherEpoch:null,Again:null}),gi=F({Committed:null,Executed:Zt,Rejected:Pn,Refused:se,UnknownCertificate:null,UnknownEpoch:null,Pending:null,
Again:null,Unknown:null}),yi=l({name:d,description:d,functions:g(l({name:d,kind:F({call:null,query:null,ordered:null,seal:null}),description:d,arguments:d,result:d,attach:Y(d)})),events:g(l({name:d,data:d}))}),
Sa=F({Refused:se,Done:null,Endorsed:l({epoch:_,version:q,results:g(mi),signature:Y(pt)}),Recorded:l({results:g(gi),receipts:g(l({signed:Hn,entries:g(it(_,zt)),proof:g(k)}))}),Answers:l({version:q,caught_up:xt,
results:g(Mn(d))}),Schema:l({contract_version:_,schema:yi}),Amendments:g(jt),Status:V,Inclusion:Y(ce),Bundle:ie,Certificates:V,Blocks:V,Headers:V,Explored:V,Forks:V,Log:V,Formats:V,Anchor:Y(Pe),Latest:l(
{epoch:_,bundle:ie})});var Ra={sender:F({Client:It}),audience:at,expires:q};var Na=`/v1/rpc?format=${2}`;async function Uo(e){let t=[],n=0;for(let r=(await e()).value;r;r=(await e()).value){if(n+=r.length,n>Yn)throw new Error(`its answer is larger than ${Yn} bytes`);t.push(r)}let o=new Uint8Array(n);for(let r of t.
reverse())n-=r.length,o.set(r,n);return o}var Ve=class{#t;#e;constructor(t,n){this.#t=t.replace(/\/$/,""),this.#e=n}async ask(t,n){let o,r;try{o=await fetch(`${this.#t}/${t}`,{...n&&{method:"POST",body:Rt(n)},headers:n?{"content-type":"applic\
ation/json"}:{},signal:AbortSignal.timeout(this.#e),cache:"no-store"});let i=o.body?.getReader(),c=i?new TextDecoder().decode(await Uo(()=>i.read())):"";r=c===""?null:Tt(c)}catch(i){throw new G("no_an\
swer",`the gateway did not answer: ${i.message}`)}if(o.ok)return r;throw o.headers.get("content-type")?.startsWith("application/problem+json")&&st(r)&&typeof r.code=="string"?new G(r.code,String(r.detail)):
new G("no_answer",`something before the gateway answered with ${o.status}`)}};var wi=45e3,xi=["not_open","closed","late","cancelled","not_on_roll","struck","reissued","bad_ballot","bad_signature","bad_ballot_clock","bad_request","unknown_election","denied","busy","unavailable"],
Ze=class{name;#t;#e;#n;constructor({gateway:t,election:n,network:o,timeoutMs:r=wi}){this.name=n,this.#t=new Ve(t,r),this.#e=o,this.#n=`v1/public/elections/${encodeURIComponent(n)}`}async overview(){let t=await this.#t.
ask(this.#n),n=t.terms===null?null:Sn(t.terms);if(n&&n.election!==this.name)throw new G("unknown_election","the gateway gave the terms of another election");return{...t,title:n?.draft.title??t.title,terms:n}}async track(t){
return await this.#t.ask(`${this.#n}/trackers/${encodeURIComponent(t)}`)}async askForLink(t){await this.#t.ask(`${this.#n}/lost-link`,{email:t})}async cast(t){let n=this.#e??$e.parse(Rt(await this.#t.
ask("v1/network"))),{tracker:o,...r}=t;try{let s=await this.#t.ask(`${this.#n}/ballots`,r),i=Rt(s.proof,2);return Mo(n,i,this.name,t),{tracker:o,proof:i}}catch(s){if(s instanceof G&&xi.includes(s.code))
throw s;let i=s.message;throw new G("outcome_unknown",`the ballot is not confirmed, so send it again: ${i}`)}}voter(t){return this.#t.ask(`${this.#n}/voters/${t}`)}};var ze=class{key;#t;#e;#n;#r;#o=0;constructor(t,n,{clockStorage:o}={}){this.#t=t,this.#e=Xr(t.name,n),this.#n=o,this.key=this.#e.voter,this.#r=`orderless.ballot-clock ${this.key}`}async standing(t){let n=await this.#t.
voter(this.key),{latest:o}=n;return t&&o&&Jr(t.fingerprint,{...o,voter:this.key})?n:{...n,latest:null,fate:null}}async prepare(t,n){let[{now:o},{latest:r}]=await Promise.all([this.#t.overview(),this.standing(
t)]),s=Number(this.#n?.getItem(this.#r))||0,i=Math.max(o,(r?.clock??0)+1,this.#o+1,s+1),c=Gr(t,this.#e,n,i);return this.#s(i),c}async cast(t){try{return await this.#t.cast(t)}catch(n){throw n instanceof
G&&n.code==="bad_ballot_clock"&&this.#s(0),n}}#s(t){this.#o=t,this.#n?.setItem(this.#r,String(t))}};export{Ze as Election,G as OrderlessError,ze as Voter,Ne as isRanked,re as readCode,Zr as readLink,kn as readTracker};
