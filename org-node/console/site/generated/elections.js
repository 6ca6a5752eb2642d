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
var Ho=e=>e/2**32|0,jo=e=>e>>>0;function Jn(e,t,n,o){let r=Ho(n),i=jo(n);e.setUint32(t,o?i:r,o),e.setUint32(t+4,o?r:i,o)}function le(e){return e instanceof Uint8Array||ArrayBuffer.isView(e)&&e.constructor.name==="Uint8Array"&&"BYTES_PER_ELEMENT"in e&&e.BYTES_PER_ELEMENT===1}var pe=e=>e?`"${e}" `:"";function bt(e,t=""){if(typeof e!="number")throw new TypeError(pe(t)+"expected number, got "+typeof e);if(!Number.isSafeInteger(e)||e<0)throw new RangeError(pe(t)+"expected integer >= 0, got "+e);return e}function Qn(e,t=""){if(typeof e!="boolean")throw new TypeError(pe(t)+"expected boolean, got type="+typeof e);return e}function yt(e,t,n=""){if(le(e)&&(t===void 0||e.length===t))return e;t!==void 0&&bt(
t,"length");let o=le(e),r=t!==void 0?` of length ${t}`:"",i=o?`length=${e.length}`:`type=${typeof e}`,s=pe(n)+"expected Uint8Array"+r+", got "+i;throw o?new RangeError(s):new TypeError(s)}function Ke(e,t=!0){if(t!==!0&&t!==!1)throw new TypeError('"checkFinished" expected boolean, got type='+typeof t);if(e.destroyed)throw new Error("hash was destroyed");if(t&&e.finished)throw new Error(
"digest() was already called")}function tr(e,t){yt(e,void 0,"output");let n=t.outputLen;if(!(e.length>=n))throw new RangeError('"output" expected length >= '+n)}function Kt(...e){for(let t=0;t<e.length;t++)e[t].fill(0)}function Xe(e){return new DataView(e.buffer,e.byteOffset,e.byteLength)}var er=typeof Uint8Array.from([]).toHex=="function"&&typeof Uint8Array.fromHex=="function",Vo=Array.from({length:256},(e,t)=>t.toString(16).padStart(2,"0"));function j(e){if(yt(e),er)return e.toHex();
let t=[],n="";for(let o of e)t.push(Vo[o]),t.length===4096&&(n+=t.join(""),t.length=0);return n+t.join("")}function Wn(e){return e>=48&&e<=57?e-48:e>=65&&e<=70?e-55:e>=97&&e<=102?e-87:void 0}function L(e){
if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);if(er)try{return Uint8Array.fromHex(e)}catch(r){throw r instanceof SyntaxError?new RangeError(r.message):r}let t=e.length,
n=t/2;if(t%2)throw new RangeError("hex string expected, got unpadded hex of length "+t);let o=new Uint8Array(n);for(let r=0,i=0;r<n;r++,i+=2){let s=Wn(e.charCodeAt(i)),c=Wn(e.charCodeAt(i+1));if(s===void 0||
c===void 0){let f=e[i]+e[i+1];throw new RangeError('hex string expected, got non-hex character "'+f+'" at index '+i)}o[r]=s*16+c}return o}function Lt(e){if(typeof e!="string")throw new TypeError("string expected");let t=new TextEncoder().encode(e);try{return new Uint8Array(t)}finally{Kt(t)}}function Bt(...e){let t=0;for(let o=0;o<e.length;o++){let r=e[o];yt(r),t+=r.length}let n=new Uint8Array(t);for(let o=0,r=0;o<e.length;o++){let i=e[o];n.set(i,r),r+=i.length}return n}function Ge(e,t,n,o=!1){let r=Uint8Array.prototype,i=Object.getPrototypeOf,s=ArrayBuffer.isView,c=Object.prototype.hasOwnProperty,f=Object.getOwnPropertyDescriptor(i(r),Symbol.toStringTag).get;return Object.
freeze(Object.assign((u,p)=>o&&p!==void 0||!s(u)||i(u)!==r||f.call(u)!=="Uint8Array"||c.call(u,"length")||c.call(u,"buffer")||c.call(u,"byteOffset")||c.call(u,"byteLength")||u.length>t?e(u,p):n(u,u.length),
e))}function Zo(e,t,n){let o=t(void 0);return e.outputLen=o.outputLen,e.blockLen=o.blockLen,e.canXOF=o.canXOF,e.create=r=>t(r),n&&Object.assign(e,n),Object.freeze(e)}function Je(e,t){return Zo((o,r)=>{
let i=e(r);try{return i.update(o).digest()}catch(s){throw i.destroy(),s}},e,t)}function Ut(e=32){bt(e,"bytesLength");let t=typeof globalThis=="object"?globalThis.crypto:null;if(typeof t?.getRandomValues!="function")throw new Error("crypto.getRandomValues must be defined");if(e>65536)
throw new RangeError(`"bytesLength" expected <= 65536, got ${e}`);return t.getRandomValues(new Uint8Array(e))}var We=e=>({oid:Uint8Array.from([6,9,96,134,72,1,101,3,4,2,e])});var Xt=class{blockLen;outputLen;canXOF=!1;padOffset;isLE;buffer;view;finished=!1;length=0;pos=0;destroyed=!1;constructor(t,n,o,r){bt(t,"blockLen"),bt(n,"outputLen"),bt(o,"padOffset"),Qn(r,"isLE"),this.
blockLen=t,this.outputLen=n,this.padOffset=o,this.isLE=r,this.buffer=new Uint8Array(t),this.view=Xe(this.buffer)}update(t){Ke(this),yt(t);let{view:n,buffer:o,blockLen:r}=this,i=t.length,s=!1;for(let c=0;c<
i;){let f=Math.min(r-this.pos,i-c);if(f===r){if(i-c<2*r&&t.byteLength-c>=r){o.set(i===r?t:t.subarray(c,c+r)),this.process(n,0),o.fill(0),c+=r,s=!0;continue}let a=Xe(t);for(;r<=i-c;c+=r)this.process(a,
c);s=!0;continue}o.set(c===0&&f===i?t:t.subarray(c,c+f),this.pos),this.pos+=f,c+=f,this.pos===r&&(this.process(n,0),this.pos=0,s=!0)}return this.length+=t.length,s&&this.roundClean(),this}digestInto(t){
Ke(this),tr(t,this),this.finished=!0;let{buffer:n,view:o,blockLen:r,isLE:i}=this,{pos:s}=this;n[s++]=128,n.fill(0,s),this.padOffset>r-s&&(this.process(o,0),n.fill(0)),Jn(o,r-8,this.length*8,i),this.process(
o,0),this.roundClean();let c=this.outputLen,f=c/4,a=this.get();if(c%4||f>a.length)throw new Error("invalid outputLen");for(let u=0,p=0;u<f;u++,p+=4){let h=a[u];i?(t[p]=h,t[p+1]=h>>>8,t[p+2]=h>>>16,t[p+
3]=h>>>24):(t[p]=h>>>24,t[p+1]=h>>>16,t[p+2]=h>>>8,t[p+3]=h)}}digest(){let{buffer:t,outputLen:n}=this;this.digestInto(t);let o=t.slice(0,n);return this.destroy(),o}_cloneIntoMeta(t){let{buffer:n,length:o,
finished:r,destroyed:i,pos:s}=this;return t.destroyed=i,t.finished=r,t.length=o,t.pos=s,s&&t.buffer.set(n),t}clone(){return this._cloneInto()}};function Qe(e,t,n){let o=0;for(let r=2,i=0;i<e.length;r++){
let s=2;for(;r%s;)s++;if(s===r){let c=t(r)%1*4294967296|0;e[i++]=c,o=(o<<5)-o+c|0}}if(o!==n)throw new Error("invalid SHA2 constants");return e}var tn=Qe(new Uint32Array(8),Math.sqrt,-1516613119);var en=Uint32Array.from([1779033703,4089235720,3144134277,2227873595,1013904242,4271175723,2773480762,1595750129,1359893119,2917565137,2600822924,725511199,528734635,4215389547,1541459225,327033209]);var nr=Qe(new Int32Array(64),Math.cbrt,-366505483),he=new Int32Array(new ArrayBuffer(64)),nn=!1;function sr(e,t,n){e[t]=n>>>24,e[t+1]=n>>>16,e[t+2]=n>>>8,e[t+3]=n}var Yo=new Int32Array(8);function ir(e,t){
let n=e[0],o=e[1],r=e[2],i=e[3],s=e[4],c=e[5],f=e[6],a=e[7],u=0,p=0;for(let h=0;h<64;h+=2){let m=h&15,E=t[m];if(h>=16){let I=t[m+1&15],C=t[m+14&15];E=(E+((I>>>7|I<<25)^(I>>>18|I<<14)^I>>>3)|0)+(t[m+9&
15]+((C>>>17|C<<15)^(C>>>19|C<<13)^C>>>10)|0)|0,t[m]=E}u=((a+nr[h]|0)+E|0)+(f^s&(c^f))|0,u=u+((s>>>6|s<<26)^(s>>>11|s<<21)^(s>>>25|s<<7))|0,p=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|
0,a=f,f=c,c=s,s=i+u|0,i=r,r=o,o=n,n=u+p|0;let A=h+1&15,b=t[A];if(h>=16){let I=t[A+1&15],C=t[A+14&15];b=(b+((I>>>7|I<<25)^(I>>>18|I<<14)^I>>>3)|0)+(t[A+9&15]+((C>>>17|C<<15)^(C>>>19|C<<13)^C>>>10)|0)|0,
t[A]=b}u=((a+nr[h+1]|0)+b|0)+(f^s&(c^f))|0,u=u+((s>>>6|s<<26)^(s>>>11|s<<21)^(s>>>25|s<<7))|0,p=((n>>>2|n<<30)^(n>>>13|n<<19)^(n>>>22|n<<10))+(n&o^r&(n^o))|0,a=f,f=c,c=s,s=i+u|0,i=r,r=o,o=n,n=u+p|0}e[0]=
n+e[0]|0,e[1]=o+e[1]|0,e[2]=r+e[2]|0,e[3]=i+e[3]|0,e[4]=s+e[4]|0,e[5]=c+e[5]|0,e[6]=f+e[6]|0,e[7]=a+e[7]|0}function zo(e,t,n,o,r,i){i.set(n);for(let c=0;;c+=64){let f=Math.min(64,Math.max(0,t-c)),a=0;
for(;a+4<=f;a+=4){let m=c+a;r[a>>>2]=e[m]<<24|e[m+1]<<16|e[m+2]<<8|e[m+3]}for(let m=a>>>2;m<16;m++)r[m]=0;let u=0,p=24;for(;a<f;a++,p-=8)u|=e[c+a]<<p;t>=c&&f<64&&(r[a>>>2]=u|128<<p);let h=t-c<56;if(h&&
(r[15]=t*8),ir(i,r),h)break}let s=new Uint8Array(o);for(let c=0;c<o;c+=4)sr(s,c,i[c>>>2]);return s}function Ko(e,t,n,o){let r=!nn,i=r?he:new Int32Array(16),s=r?Yo:new Int32Array(8);r&&(nn=!0);try{return zo(
e,t,n,o,i,s)}finally{for(let c=0;c<16;c++)i[c]=0;for(let c=0;c<8;c++)s[c]=0;r&&(nn=!1)}}function Xo(e,t){let n=e.outputLen;return Ge(e,119,(o,r)=>Ko(o,r,t,n))}var on=class extends Xt{S;constructor(t,n){
super(64,t,8,!1);let o=new Int32Array(8);o.set(n),this.S=o}get(){return this.S}_cloneInto(t){return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=
4)he[o]=t.getInt32(n,!1);ir(this.S,he)}roundClean(){for(let t=0;t<16;t++)he[t]=0}destroy(){this.destroyed=!0,this.buffer.fill(0);for(let t=0;t<8;t++)this.S[t]=0}},sn=class extends on{constructor(){super(
32,tn)}};var rr=(()=>{let e=new Uint32Array(160),t=BigInt,n=t(2),o=t(3),r=t(2**32);for(let i=2,s=0;s<160;i++){let c=2;for(;i%c;)c++;if(c<i)continue;let f=t(i)<<t(192),a=t(Math.ceil(Math.cbrt(i)*2**40))<<t(24),
u;do u=a,a=(n*u+f/(u*u))/o;while(a<u);e[s++]=Number(u/r),e[s++]=Number(u%r)}return e})(),me=new Uint32Array(16),ge=new Uint32Array(16),Go=new Int32Array(16),rn=!1;function cr(e,t,n){let o=e[0]|0,r=e[1]|
0,i=e[2]|0,s=e[3]|0,c=e[4]|0,f=e[5]|0,a=e[6]|0,u=e[7]|0,p=e[8]|0,h=e[9]|0,m=e[10]|0,E=e[11]|0,A=e[12]|0,b=e[13]|0,I=e[14]|0,C=e[15]|0;for(let y=0;y<80;y++){let x=y&15;if(y>=16){let w=t[x+1&15],O=n[x+1&
15],R=t[x+14&15],S=n[x+14&15],ot=w>>>1^O<<31^w>>>8^O<<24^w>>>7,ct=w<<31^O>>>1^w<<24^O>>>8^w<<25^O>>>7,lt=R>>>19^S<<13^R<<3^S>>>29^R>>>6,mt=R<<13^S>>>19^R>>>29^S<<3^R<<26^S>>>6,gt=n[x+9&15]+n[x]+(ct>>>
0)+(mt>>>0);t[x]=t[x+9&15]+t[x]+ot+lt+(gt/2**32|0),n[x]=gt}let B=p>>>14^h<<18^p>>>18^h<<14^p<<23^h>>>9,D=p<<18^h>>>14^p<<14^h>>>18^p>>>9^h<<23,H=(C>>>0)+rr[2*y+1]+n[x]+((b^h&(E^b))>>>0)+(D>>>0),X=I+rr[2*
y]+t[x]+(A^p&(m^A))+B,M=o>>>28^r<<4^o<<30^r>>>2^o<<25^r>>>7,v=o<<4^r>>>28^o>>>2^r<<30^o>>>7^r<<25,J=o&i^c&(o^i),G=r&s^f&(r^s);I=A,C=b,A=m,b=E,m=p,E=h;let Q=(u>>>0)+H;p=a+X+(Q/2**32|0)|0,h=Q|0,a=c,u=f,
c=i,f=s,i=o,s=r;let rt=H+(v>>>0)+(G>>>0);o=X+M+J+(rt/2**32|0)|0,r=rt|0}let T=(e[1]>>>0)+(r>>>0);e[0]+=o+(T/2**32|0),e[1]=T,T=(e[3]>>>0)+(s>>>0),e[2]+=i+(T/2**32|0),e[3]=T,T=(e[5]>>>0)+(f>>>0),e[4]+=c+
(T/2**32|0),e[5]=T,T=(e[7]>>>0)+(u>>>0),e[6]+=a+(T/2**32|0),e[7]=T,T=(e[9]>>>0)+(h>>>0),e[8]+=p+(T/2**32|0),e[9]=T,T=(e[11]>>>0)+(E>>>0),e[10]+=m+(T/2**32|0),e[11]=T,T=(e[13]>>>0)+(b>>>0),e[12]+=A+(T/
2**32|0),e[13]=T,T=(e[15]>>>0)+(C>>>0),e[14]+=I+(T/2**32|0),e[15]=T}function or(e,t,n){if(n+4<=t)return e[n]<<24|e[n+1]<<16|e[n+2]<<8|e[n+3];let o=0;for(let r=0;r<4&&n+r<=t;r++)o|=(n+r<t?e[n+r]:128)<<
24-8*r;return o}function Jo(e,t,n,o,r,i,s){r.set(n);let c=t<112?128:256;for(let a=0;a<c;a+=128){for(let u=0;u<16;u++)i[u]=or(e,t,a+u*8),s[u]=or(e,t,a+u*8+4);a+128===c&&(s[15]=t*8),cr(r,i,s)}let f=new Uint8Array(
o);for(let a=0;a<o;a+=4)sr(f,a,r[a>>>2]);return f}function Wo(e,t,n,o){let r=!rn,i=r?Go:new Int32Array(16),s=r?me:new Uint32Array(16),c=r?ge:new Uint32Array(16);r&&(rn=!0);try{return Jo(e,t,n,o,i,s,c)}finally{
Kt(i,s,c),r&&(rn=!1)}}function Qo(e,t){let n=e.outputLen;return Ge(e,239,(o,r)=>Wo(o,r,t,n))}var cn=class extends Xt{S;constructor(t,n){super(128,t,16,!1),this.S=new Int32Array(n)}get(){return this.S}_cloneInto(t){
return(t||=new this.constructor).S.set(this.S),this._cloneIntoMeta(t)}process(t,n){for(let o=0;o<16;o++,n+=8)me[o]=t.getUint32(n),ge[o]=t.getUint32(n+4);cr(this.S,me,ge)}roundClean(){Kt(me,ge)}destroy(){
this.destroyed=!0,Kt(this.buffer,this.S)}},an=class extends cn{constructor(){super(64,en)}};var _t=Xo(Je(()=>new sn,We(1)),tn);var fn=Qo(Je(()=>new an,We(3)),en);function we(e,t,n=()=>{}){if(!Array.isArray(e))throw new TypeError(`"${t}" expected array, got type=${typeof e}`);for(let o=0;o<e.length;o++)n(e[o],`${t}[${o}]`);return e}var tt=(e,t,n)=>yt(e,t,n),Pt=bt;function kt(e,t="object"){if(e===null||typeof e!="object"||Array.isArray(e)||ArrayBuffer.isView(e)||Object.prototype.toString.call(e)!=="[object Object]")throw new TypeError(t==="object"?"expected val\
id options object":`"${t}" expected object, got type=${typeof e}`);return e}var ar=(e,t)=>Object.prototype.hasOwnProperty.call(e,t);function N(e,t){let n=e;if(ar(n,t))return e[t];if(t in n){for(let o=Object.
getPrototypeOf(n);o!==null;o=Object.getPrototypeOf(o))if(ar(o,t)){if(o===Object.prototype)return;throw new TypeError(`param "${String(t)}" is invalid: expected own property`)}}}function Ct(e,t){if(typeof e!=
"function")throw new TypeError(`"${t}" is invalid: expected function, got ${typeof e}`);return e}var ur=j,un=(...e)=>Bt(...e),dr=e=>L(e),Gt=le,dn=e=>Ut(e),ye=BigInt(0),fr=BigInt(1),ts=e=>e?`"${e}" `:"";
function ut(e,t=""){if(typeof e!="boolean")throw new TypeError(ts(t)+"expected boolean, got type="+typeof e);return e}function es(e){if(typeof e=="bigint"){if(!At(e))throw new RangeError("positive big\
int expected, got "+e)}else Pt(e);return e}function Jt(e,t=""){if(typeof e!="number"){let n=t&&`"${t}" `;throw new TypeError(n+"expected number, got type="+typeof e)}if(!Number.isSafeInteger(e)){let n=t&&
`"${t}" `;throw new RangeError(n+"expected safe integer, got "+e)}}function lr(e){if(typeof e!="string")throw new TypeError("hex string expected, got "+typeof e);return e===""?ye:BigInt("0x"+e)}function xe(e){return lr(j(e))}function qt(e){return lr(j(Rt(yt(e)).reverse()))}
function ln(e,t){if(bt(t),t===0)throw new Error("zero output length is invalid");e=es(e);let n=t*2,o=e.toString(16);if(o.length>n)throw new RangeError("number is too large");return L(o.padStart(n,"0"))}
function pr(e,t){return ln(e,t).reverse()}function Rt(e){return Uint8Array.from(tt(e))}function At(e){return typeof e=="bigint"&&ye<=e}function pn(e,t,n){return At(e)&&At(t)&&At(n)&&t<=e&&e<n}function hn(e,t,n,o){if(!pn(t,n,o))throw new RangeError("expected valid "+e+": "+n+" <= n < "+o+
", got "+t)}function mn(e){if(e<ye)throw new Error("expected non-negative bigint, got "+e);return e===ye?0:e.toString(2).length}var hr=e=>(Pt(e,"n"),(fr<<BigInt(e))-fr);function wt(e,t={},n={},o="object"){kt(e,o),kt(t,"fields"),kt(n,"optFields");function r(s,c,f){let a=o==="object"?`param "${String(s)}"`:`"${o}.${String(s)}"`,u;if(!f&&c==="function")u=e[s];else try{u=
N(e,s)}catch{throw new TypeError(`${a} is invalid: expected own property`)}if(f&&u===void 0)return;let p=typeof u;if(p!==c||u===null)throw new TypeError(`${a} is invalid: expected ${c}, got ${p}`)}let i=(s,c)=>Object.
entries(s).forEach(([f,a])=>r(f,a,c));i(t,!1),i(n,!0)}var W=BigInt(0),$=BigInt(1),Nt=BigInt(2),yr=BigInt(3),gn=BigInt(4),wr=BigInt(5),ns=BigInt(7),xr=BigInt(8),rs=BigInt(9),os=BigInt(15),br=BigInt(16),ss=BigInt("0x10000000000000000");function Y(e,t){if(t<=
W)throw new Error("mod: expected positive modulus, got "+t);let n=e%t;return n>=W?n:t+n}function is(e,t,n){if(n<=$)throw new Error("pow: expected modulus > 1, got "+n);if(typeof t!="bigint")throw new TypeError(
"invalid exponent: expected bigint, got "+typeof t);if(t<W)throw new Error("invalid exponent, negatives unsupported");if(t===W)return $;if(t===$)return e;let o=e%n;if(o<W&&(o+=n),t<ss){let c=$;for(;t>
W;)t&$&&(c=c*o%n),o=o*o%n,t>>=$;return c}let r=[];for(;t>W;)r.push(Number(t&os)),t>>=gn;let i=new Array(16);i[0]=$,i[1]=o;for(let c=2;c<16;c++)i[c]=i[c-1]*o%n;let s=i[r[r.length-1]];for(let c=r.length-
2;c>=0;c--){s=s*s%n,s=s*s%n,s=s*s%n,s=s*s%n;let f=r[c];f!==0&&(s=s*i[f]%n)}return s}function pt(e,t,n){if(n<=$)throw new Error("pow2: expected modulus > 1, got "+n);if(t<W)throw new Error("pow2: expec\
ted non-negative exponent, got "+t);let o=e;for(;t-- >W;)o*=o,o%=n;return o}function mr(e,t){if(e===W)throw new Error("invert: expected non-zero number");if(t<=$)throw new Error("invert: expected modu\
lus > 1, got "+t);let n=Y(e,t),o=t,r=W,i=$;for(;n!==W;){let c=o/n,f=o-n*c,a=r-i*c;o=n,n=f,r=i,i=a}if(o!==$)throw new Error("invert: does not exist");return Y(r,t)}function yn(e,t,n){let o=e;if(!o.eql(o.sqr(t),n))throw new Error("Cannot find square root")}function wn(e,t){if((e&$)===W)throw new Error(t+": expected odd modulus, got "+e)}function Er(e,t){let n=e,o=(n.
ORDER+$)/gn,r=n.pow(t,o);return yn(n,r,t),r}function cs(e,t){let n=e,o=(n.ORDER-wr)/xr,r=n.mul(t,Nt),i=n.pow(r,o),s=n.mul(t,i),c=n.mul(n.mul(s,Nt),i),f=n.mul(s,n.sub(c,n.ONE));return yn(n,f,t),f}function as(e){
let t=Oe(e),n=Or(e),o=n(t,t.neg(t.ONE)),r=n(t,o),i=n(t,t.neg(o)),s=(e+ns)/br;return((c,f)=>{let a=c,u=a.pow(f,s),p=a.mul(u,o),h=a.mul(u,r),m=a.mul(u,i),E=a.eql(a.sqr(p),f),A=a.eql(a.sqr(h),f);u=a.cmov(
u,p,E),p=a.cmov(m,h,A);let b=a.eql(a.sqr(p),f),I=a.cmov(u,p,b);return yn(a,I,f),I})}function Or(e){if(e<yr)throw new Error("sqrt is not defined for small field");wn(e,"tonelliShanks");let t=e-$,n=0;for(;t%
Nt===W;)t/=Nt,n++;let o=Nt,r=Oe(e);for(;Wt(r,o)===1;)if(o++>1e3)throw new Error("Cannot find square root: probably non-prime P");if(n===1)return Er;let i=r.pow(o,t),s=(t+$)/Nt;return function(f,a){let u=f;
if(u.is0(a))return a;if(Wt(u,a)!==1)throw new Error("Cannot find square root");let p=n,h=u.mul(u.ONE,i),m=u.pow(a,t),E=u.pow(a,s);for(;!u.eql(m,u.ONE);){if(u.is0(m))throw new Error("Cannot find square\
 root: probably non-prime P");let A=1,b=u.sqr(m);for(;!u.eql(b,u.ONE);)if(A++,b=u.sqr(b),A===p)throw new Error("Cannot find square root");let I=$<<BigInt(p-A-1),C=u.pow(h,I);p=A,h=u.sqr(C),m=u.mul(m,h),
E=u.mul(E,C)}return E}}function fs(e){return wn(e,"Fp.sqrt"),e%gn===yr?Er:e%xr===wr?cs:e%br===rs?as(e):Or(e)}var Tr=(e,t)=>(Y(e,t)&$)===$,us=["create","isValid","is0","neg","inv","sqrt","sqr","eql","a\
dd","sub","mul","pow","div","addN","subN","mulN","sqrN"];function Dt(e){if(kt(e,"field"),typeof e.ORDER!="bigint")throw new TypeError('param "ORDER" is invalid: expected bigint, got '+typeof e.ORDER);
Jt(e.BYTES,"BYTES"),Jt(e.BITS,"BITS");for(let t of us)Ct(e[t],"field."+t);if(e.BYTES<1||e.BITS<1)throw new Error("invalid field: expected BYTES/BITS > 0");if(e.ORDER<=$)throw new Error("invalid field:\
 expected ORDER > 1, got "+e.ORDER);return e}function Ee(e,t,n=!1){Dt(e),we(t,"nums"),ut(n,"passZero");let o=e,r=new Array(t.length).fill(n?o.ZERO:void 0),i=t.reduce((c,f,a)=>o.is0(f)?c:(r[a]=c,o.mul(c,f)),o.ONE),s=o.inv(i);return t.reduceRight(
(c,f,a)=>o.is0(f)?c:(r[a]=o.mul(c,r[a]),o.mul(c,f)),s),r}function Wt(e,t){Dt(e);let n=e;wn(n.ORDER,"FpLegendre");let o=(n.ORDER-$)/Nt,r=n.pow(t,o),i=n.eql(r,n.ONE),s=n.eql(r,n.ZERO),c=n.eql(r,n.neg(n.ONE));if(!i&&!s&&!c)throw new Error("invalid Legendre sym\
bol result");return i?1:s?0:-1}function ds(e,t){if(t!==void 0&&Pt(t),e<=W)throw new Error("invalid n length: expected positive n, got "+e);if(t!==void 0&&t<1)throw new Error("invalid n length: expected positive bit length, got "+t);
let n=mn(e);if(t!==void 0&&t<n)throw new Error(`invalid n length: expected nBitLength (${t}) >= bitLen(n) (${n})`);let o=t!==void 0?t:n,r=Math.ceil(o/8);return{nBitLength:o,nByteLength:r}}var gr=new WeakMap,
be=class{ORDER;BITS;BYTES;isLE;ZERO=W;ONE=$;_lengths;_mod;constructor(t,n={}){if(t<=$)throw new Error("invalid field: expected ORDER > 1, got "+t);let o;this.isLE=!1,wt(n,{},{BITS:"number",sqrt:"funct\
ion",isLE:"boolean",allowedLengths:"object",modFromBytes:"boolean"});let r=N(n,"BITS"),i=N(n,"sqrt"),s=N(n,"isLE"),c=N(n,"allowedLengths"),f=N(n,"modFromBytes");typeof r=="number"&&(o=r),typeof i=="fu\
nction"&&Object.defineProperty(this,"sqrt",{value:i,enumerable:!0}),typeof s=="boolean"&&(this.isLE=s),c&&(this._lengths=Object.freeze(c.slice())),typeof f=="boolean"&&(this._mod=f);let{nBitLength:a,nByteLength:u}=ds(
t,o);if(u>2048)throw new Error("invalid field: expected ORDER of <= 2048 bytes");this.ORDER=t,this.BITS=a,this.BYTES=u,Object.freeze(this)}create(t){return Y(t,this.ORDER)}isValid(t){if(typeof t!="big\
int")throw new TypeError("invalid field element: expected bigint, got "+typeof t);return W<=t&&t<this.ORDER}is0(t){return t===W}isValidNot0(t){return!this.is0(t)&&this.isValid(t)}isOdd(t){return(t&$)===
$}neg(t){return Y(-t,this.ORDER)}eql(t,n){return t===n}sqr(t){return Y(t*t,this.ORDER)}add(t,n){return Y(t+n,this.ORDER)}sub(t,n){return Y(t-n,this.ORDER)}mul(t,n){return Y(t*n,this.ORDER)}pow(t,n){return is(
t,n,this.ORDER)}div(t,n){return Y(t*mr(n,this.ORDER),this.ORDER)}sqrN(t){return t*t}addN(t,n){return t+n}subN(t,n){return t-n}mulN(t,n){return t*n}inv(t){return mr(t,this.ORDER)}sqrt(t){let n=gr.get(this);
return n||gr.set(this,n=fs(this.ORDER)),n(this,t)}toBytes(t){return this.isLE?pr(t,this.BYTES):ln(t,this.BYTES)}fromBytes(t,n=!1){tt(t),ut(n,"skipValidation");let{_lengths:o,BYTES:r,isLE:i,ORDER:s,_mod:c}=this;
if(o){if(t.length<1||!o.includes(t.length)||t.length>r)throw new Error("Field.fromBytes: expected "+o+" bytes, got "+t.length);let a=new Uint8Array(r);a.set(t,i?0:a.length-t.length),t=a}if(t.length!==
r)throw new Error("Field.fromBytes: expected "+r+" bytes, got "+t.length);let f=i?qt(t):xe(t);if(c&&(f=Y(f,s)),!n&&!this.isValid(f))throw new Error("invalid field element: outside of range 0..ORDER");
return f}invertBatch(t){return Ee(this,t,!0)}cmov(t,n,o){return ut(o,"condition"),o?n:t}};function Oe(e,t={}){return Object.freeze(be.prototype),new be(e,t)}var En=BigInt(0),Qt=BigInt(1),ls=BigInt(4),xn=16,Br=128,ps=5,_r=2**31;function te(e){let t=e;if(typeof t!="function")throw new TypeError('"Point" expected constructor, got type='+typeof e);Ct(t.fromAffine,
"Point.fromAffine"),Ct(t.fromBytes,"Point.fromBytes"),Ct(t.fromHex,"Point.fromHex"),kt(t.BASE,"Point.BASE"),kt(t.ZERO,"Point.ZERO"),Dt(t.Fp),Dt(t.Fn)}function Ar(e,t){te(e),Rr(t,e);let n=Ee(e.Fp,t.map(
o=>o.Z));return t.map((o,r)=>e.fromAffine(o.toAffine(n[r])))}function hs(e,t,n=1){if(Pt(e,"windowSize"),e<n||e>t)throw new RangeError("invalid window size, expected ["+n+".."+t+"], got W="+e)}function ms(e,t){
let n=e*(4*t+128);if(n>_r)throw new RangeError("invalid window size: table would need ~"+Math.ceil(n/2**20)+" MiB, max "+_r/2**20+" MiB")}function gs(e,t){if(e!==void 0){Ct(e,"randomBytes");try{let n=e(
t);if(!Gt(n)||n.length!==t)return}catch{return}return e}}function Rr(e,t){we(e,"points"),e.forEach((n,o)=>{if(!(n instanceof t))throw new Error("invalid point at index "+o)})}function ys(e,t,n){if(!Array.
isArray(e))throw new Error("array of scalars expected");e.forEach((o,r)=>{if(!(n===void 0?t.isValid(o):At(o)&&o<n))throw new Error("invalid scalar at index "+r)})}var Sr=new WeakMap;function bn(e){return Sr.
get(e)||1}function ws(e,t){let n=e.double(),o=[e];for(let r=1;r<t;r++)o.push(o[r-1].add(n));return o}function xs(e,t){let n=2**t,o=n/2,r=BigInt(n-1),i=[];for(;e>En;){let s=0;e&Qt&&(s=Number(e&r),s>=o&&
(s-=n),e-=BigInt(s)),i.push(s),e>>=Qt}return i}function bs(e,t,n){let o=2**t,r=o/2,i=BigInt(o-1),s=BigInt(t),c=[];for(let f=0;f<n;f++){let a=Number(e&i);e>>=s,a>r&&(a-=o,e+=Qt),c.push(a)}if(e!==En)throw new Error(
"invalid wnaf");return c}function Es(e,t,n){let o=0;for(let i of n)o=Math.max(o,i.length);let r=e;for(let i=o-1;i>=0;i--){i!==o-1&&(r=r.double());for(let s=0;s<n.length;s++){let c=n[s][i];if(c){let f=t[s][Math.
abs(c)-1>>1];r=r.add(c<0?f.negate():f)}}}return r}var Te=class{Point;BASE;ZERO;randomBytes;wnafPrecomputes=new WeakMap;baseCanBeBlinded;bits;constructor(t,n){te(t),this.randomBytes=gs(n,xn),this.Point=
t,this.BASE=t.BASE,this.ZERO=t.ZERO,this.bits=t.Fn.BITS}buildWnafTable(t,n,o){let r=Math.ceil(o/n)+1,i=2**(n-1),s=[],c=t;for(let f=0;f<r;f++){let a=c;for(let u=0;u<i;u++)s.push(a),a=a.add(c);c=s[s.length-
1].double()}return{W:n,bits:o,windows:r,comp:s}}wnafCachedCT(t,n){let{W:o,windows:r,comp:i}=t,s=2**(o-1),c=bs(n,o,r),f=this.ZERO,a=this.BASE;for(let u=0;u<r;u++){let p=c[u],h=u*s,m=Math.abs(p)-1,E=i[h];
for(let b=1;b<s;b++)E=b===m?i[h+b]:E;let A=E.negate();p===0?a=a.add(i[h]):f=f.add(p<0?A:E)}return{p:f,f:a}}getWnafPrecomputes(t,n,o,r){let i=this.wnafPrecomputes.get(n),s=i?.find(c=>c.W===t&&c.bits===
o);return s||(s=this.buildWnafTable(n,t,o),typeof r=="function"&&(s={...s,comp:r(s.comp)}),i||(i=[],this.wnafPrecomputes.set(n,i)),i.push(s)),s}assertPoint(t){if(!(t instanceof this.Point))throw new TypeError(
'"point" expected Point instance, got type='+typeof t)}validateMulInput(t,n){if(this.assertPoint(t),!pn(n,Qt,this.Point.Fn.ORDER))throw new Error("invalid scalar")}runCT(t,n,o,r){let i=bn(t);return i===
1?this.fixedWindowCT(t,n,o):this.wnafCachedCT(this.getWnafPrecomputes(i,t,o,r),n)}mulCT(t,n,o){return this.validateMulInput(t,n),this.runCT(t,n,this.bits,o)}mulCTBlinded(t,n,o){if(this.validateMulInput(
t,n),this.randomBytes===void 0)throw new Error("randomBytes is required for scalar blinding");let r=this.Point.Fn.BITS+Br,i=this.randomBytes(xn);if(!Gt(i)||i.length!==xn)throw new Error("randomBytes r\
eturned invalid byte array");i[0]=i[0]&63|128;let s=n+xe(i)*this.Point.Fn.ORDER;return this.runCT(t,s,r,o)}fixedWindowCT(t,n,o){let r=ps,i=1<<r,s=hr(r),c=new Array(i);c[0]=this.ZERO;for(let u=1;u<i;u++)
c[u]=c[u-1].add(t);let f=Math.ceil(o/r),a=this.ZERO;for(let u=f-1;u>=0;u--){if(u!==f-1)for(let m=0;m<r;m++)a=a.double();let p=Number(n>>BigInt(u*r)&s),h=c[0];for(let m=1;m<i;m++)h=m===p?c[m]:h;a=a.add(
h)}return{p:a,f:a}}shouldBlind(t,n){return this.randomBytes===void 0?!1:n===Qt?!0:t!==this.BASE?!1:(this.baseCanBeBlinded===void 0&&(this.baseCanBeBlinded=this.mulUnsafe(this.BASE,this.Point.Fn.ORDER).
is0()),this.baseCanBeBlinded)}mulSecret(t,n,o,r){return this.shouldBlind(t,o)?this.mulCTBlinded(t,n,r):this.mulCT(t,n,r)}mulUnsafe(t,n,o){if(this.assertPoint(t),!At(n))throw new Error("invalid scalar");
let r=bn(t);if(r===1||n>=this.Point.Fn.ORDER)return Os(this.Point,[t],[n],!0);let i=this.getWnafPrecomputes(r,t,this.bits,o);return this.wnafCachedCT(i,n).p}setWindowSize(t,n){this.assertPoint(t),hs(n,
this.bits);let o=Math.ceil((this.bits+Br)/n)+1;ms(o*2**(n-1),this.Point.Fp.BYTES),Sr.set(t,n),this.wnafPrecomputes.delete(t)}hasWindowSize(t){return bn(t)!==1}};function Os(e,t,n,o=!1){if(te(e),Rr(t,e),
ut(o,"allowOversized"),ys(n,e.Fn,o?e.Fn.ORDER**ls:void 0),t.length!==n.length)throw new Error("arrays of points and scalars must have equal length");let r=t.map(s=>ws(s,4)),i=n.map(s=>xs(s,4));return Es(
e.ZERO,r,i)}function kr(e,t,n){if(t){if(t.ORDER!==e)throw new Error("Field.ORDER must match order: Fp == p, Fn == n");return Dt(t),t}else return Oe(e,{isLE:n})}function vr(e,t,n={},o){if(e!=="weierstrass"&&e!=="e\
dwards")throw new Error('expected curve type "weierstrass" or "edwards"');if(o===void 0&&(o=e==="edwards"),!t||typeof t!="object")throw new Error(`expected valid ${e} CURVE object`);wt(n);let r=e==="w\
eierstrass"?"b":"d",i={};for(let f of["p","n","h","Gx","Gy","a",r]){let a=N(t,f);a!==void 0&&(i[f]=a)}for(let f of["p","n","h"]){let a=i[f];if(!(At(a)&&a!==En))throw new Error(`CURVE.${f} must be posi\
tive bigint`)}let s=kr(i.p,N(n,"Fp"),o),c=kr(i.n,N(n,"Fn"),o);for(let f of["Gx","Gy","a",r])if(!s.isValid(i[f]))throw new Error(`CURVE.${f} must be valid field element of CURVE.Fp`);return t=Object.freeze(
{...t,...i}),{CURVE:t,Fp:s,Fn:c}}function Ir(e,t){return function(o){let r=e(o);return{secretKey:r,publicKey:t(r)}}}var Be=BigInt(0),ee=BigInt(1),_e=BigInt(2),Ts=BigInt(4),Cr=BigInt(8);function Bs(e,t,n,o){let r=e.sqr(n),i=e.sqr(o),s=e.add(e.mul(t.a,r),i),c=e.add(e.ONE,e.mul(t.d,e.mul(r,i)));return e.eql(s,c)}function Nr(e,t={}){
wt(t,{},{FpFnLE:"boolean"},"extraOpts");let n=t,o=vr("edwards",e,n,N(n,"FpFnLE")),{Fp:r,Fn:i}=o,s=o.CURVE,{h:c}=s;if(Wt(r,s.a)!==1)throw new Error("edwards: CURVE.a must be a square in Fp for complete\
 addition formulas");if(Wt(r,s.d)!==-1)throw new Error("edwards: CURVE.d must be a non-square in Fp for complete addition formulas");wt(n,{},{uvRatio:"function",randomBytes:"function"});let f=N(n,"ran\
domBytes")??dn,a=N(n,"uvRatio"),u=_e<<BigInt(r.BYTES*8)-ee;if(!r.isLE)throw new RangeError("edwards: Fp must be little-endian");if(r.ORDER>=u>>ee)throw new RangeError("edwards: Fp needs a spare top bi\
t for the sign of x, use wider Fp");function p(T){if(!r.isOdd)throw new Error("Field does not have .isOdd()");return r.isOdd(T)}let h=a===void 0?(T,y)=>{try{return{isValid:!0,value:r.sqrt(r.div(T,y))}}catch{
return{isValid:!1,value:Be}}}:a;if(!Bs(r,s,s.Gx,s.Gy))throw new Error("bad curve params: generator point");let m=r.eql(s.a,r.neg(r.ONE))?T=>r.neg(T):r.eql(s.a,r.ONE)?T=>T:T=>r.mul(s.a,T);function E(T,y,x=!1){
let B=x?ee:Be;return hn("coordinate "+T,y,B,r.ORDER),y}function A(T){if(!(T instanceof b))throw new Error("EdwardsPoint expected")}class b{static BASE=new b(s.Gx,s.Gy,r.ONE,r.mul(s.Gx,s.Gy));static ZERO=new b(
r.ZERO,r.ONE,r.ONE,r.ZERO);static Fp=r;static Fn=i;X;Y;Z;T;constructor(y,x,B,D){this.X=E("x",y),this.Y=E("y",x),this.Z=E("z",B,!0),this.T=E("t",D),Object.freeze(this)}static CURVE(){return s}static fromAffine(y){
if(y instanceof b)throw new Error("extended point not allowed");let{x,y:B}=y||{};return E("x",x),E("y",B),new b(x,B,r.ONE,r.mul(x,B))}static fromBytes(y,x=!1){let B=r.BYTES,{a:D,d:H}=s;y=Rt(tt(y,B,"po\
int")),ut(x,"zip215");let X=Rt(y),M=y[B-1];X[B-1]=M&-129;let v=qt(X),J=x?u:r.ORDER;hn("point.y",v,Be,J);let G=r.sqr(v),Q=r.sub(G,r.ONE),rt=r.sub(r.mulN(H,G),D),{isValid:w,value:O}=h(Q,rt);if(!w)throw new RangeError(
"bad point: invalid y coordinate");let R=p(O),S=(M&128)!==0;if(!x&&r.is0(O)&&S)throw new RangeError("bad point: x=0 and x_0=1");return S!==R&&(O=r.neg(O)),b.fromAffine({x:O,y:x?r.create(v):v})}static fromHex(y,x=!1){
return b.fromBytes(dr(y),x)}get x(){return this.toAffine().x}get y(){return this.toAffine().y}precompute(y=6,x=!0){return ut(x,"isLazy"),C.setWindowSize(this,y),x||this.multiply(_e),this}assertValidity(){
let y=this,{a:x,d:B}=s;if(y.is0())throw new RangeError("bad point: ZERO");let{X:D,Y:H,Z:X,T:M}=y,v=r.sqr(D),J=r.sqr(H),G=r.sqr(X),Q=r.sqr(G),rt=r.mul(v,x),w=r.mul(r.add(rt,J),G),O=r.add(Q,r.mul(B,r.mul(
v,J)));if(!r.eql(w,O))throw new RangeError("bad point: equation left != right (1)");let R=r.mul(D,H),S=r.mul(X,M);if(!r.eql(R,S))throw new RangeError("bad point: equation left != right (2)")}equals(y){
A(y);let{X:x,Y:B,Z:D}=this,{X:H,Y:X,Z:M}=y,v=r.mul(x,M),J=r.mul(H,D),G=r.mul(B,M),Q=r.mul(X,D);return r.eql(v,J)&&r.eql(G,Q)}is0(){return this.equals(b.ZERO)}negate(){return new b(r.neg(this.X),this.Y,
this.Z,r.neg(this.T))}double(){let{X:y,Y:x,Z:B}=this,D=r.sqr(y),H=r.sqr(x),X=r.mul(r.sqr(B),_e),M=m(D),v=r.addN(y,x),J=r.sub(r.subN(r.sqr(v),D),H),G=r.addN(M,H),Q=r.subN(G,X),rt=r.subN(M,H),w=r.mul(J,
Q),O=r.mul(G,rt),R=r.mul(J,rt),S=r.mul(Q,G);return new b(w,O,S,R)}add(y){A(y);let{d:x}=s,{X:B,Y:D,Z:H,T:X}=this,{X:M,Y:v,Z:J,T:G}=y,Q=r.mul(B,M),rt=r.mul(D,v),w=r.mul(r.mulN(X,x),G),O=r.mul(H,J),R=r.sub(
r.subN(r.mulN(r.addN(B,D),r.addN(M,v)),Q),rt),S=r.subN(O,w),ot=r.addN(O,w),ct=r.sub(rt,m(Q)),lt=r.mul(R,S),mt=r.mul(ot,ct),gt=r.mul(R,ct),Mt=r.mul(S,ot);return new b(lt,mt,Mt,gt)}subtract(y){return A(
y),this.add(y.negate())}multiply(y){if(!i.isValidNot0(y))throw new RangeError("invalid scalar: expected 1 <= sc < curve.n");let{p:x,f:B}=C.mulSecret(this,y,c,I);return I([x,B])[0]}multiplyUnsafe(y){if(!i.
isValid(y))throw new RangeError("invalid scalar: expected 0 <= sc < curve.n");return y===Be?b.ZERO:this.is0()||y===ee?this:C.mulUnsafe(this,y,I)}isSmallOrder(){return this.clearCofactor().is0()}isTorsionFree(){
return C.mulUnsafe(this,s.n).is0()}toAffine(y){let x=this,B=y;if(B!=null&&typeof B!="bigint")throw new TypeError('"invertedZ" expected bigint, got type='+typeof B);let{X:D,Y:H,Z:X}=x,M=x.is0();B==null&&
(B=M?r.create(Cr):r.inv(X));let v=r.mul(D,B),J=r.mul(H,B),G=r.mul(X,B);if(M)return{x:r.ZERO,y:r.ONE};if(!r.eql(G,r.ONE))throw new Error("invZ was invalid");return{x:v,y:J}}clearCofactor(){return c===ee?
this:c===_e?this.double():c===Ts?this.double().double():c===Cr?this.double().double().double():this.multiplyUnsafe(c)}toBytes(){let{x:y,y:x}=this.toAffine(),B=r.toBytes(x);return B[B.length-1]|=p(y)?128:
0,B}toHex(){return ur(this.toBytes())}toString(){return`<Point ${this.is0()?"ZERO":this.toHex()}>`}}let I=T=>Ar(b,T),C=new Te(b,f);return C.bits>=6&&b.BASE.precompute(6),Object.freeze(b.prototype),Object.
freeze(b),b}function $r(e,t,n={}){if(te(e),typeof t!="function")throw new Error('"hash" function param is required');let o=t,r=n;wt(r,{},{adjustScalarBytes:"function",randomBytes:"function",domain:"function",prehash:"\
function",zip215:"boolean",mapToCurve:"function",toMontgomery:"function",toMontgomerySecret:"function"});let i=N(r,"prehash"),{BASE:s,Fp:c,Fn:f}=e;if(!f.isLE)throw new RangeError("eddsa: Fn must be li\
ttle-endian");let a=o.outputLen,u=2*c.BYTES;if(a!==void 0&&(Jt(a,"hash.outputLen"),a!==u))throw new Error(`hash.outputLen must be ${u}, got ${a}`);let p=N(r,"randomBytes")??dn,h=N(r,"toMontgomery"),m=N(
r,"toMontgomerySecret"),E=N(r,"adjustScalarBytes"),A=E===void 0?w=>w:E,b=N(r,"domain"),I=b===void 0?(w,O,R)=>{if(ut(R,"phflag"),O.length||R)throw new Error("Contexts/pre-hash are not supported");return w}:
b;function C(w){return f.create(qt(w))}function T(w){let O=v.secretKey;tt(w,v.secretKey,"secretKey");let R=tt(o(w),2*O,"hashedSecretKey"),S=A(R.slice(0,O)),ot=R.slice(O,2*O),ct=C(S);return{head:S,prefix:ot,
scalar:ct}}function y(w){let{head:O,prefix:R,scalar:S}=T(w),ot=s.multiply(S),ct=ot.toBytes();return{head:O,prefix:R,scalar:S,point:ot,pointBytes:ct}}function x(w){return y(w).pointBytes}function B(w=Uint8Array.
of(),...O){let R=un(...O);return C(o(I(R,tt(w,void 0,"context"),!!i)))}function D(w,O,R={}){wt(R,{},{},"options"),w=Rt(tt(w,void 0,"message"));let S=N(R,"context");S!==void 0&&(S=Rt(tt(S,void 0,"conte\
xt"))),i&&(w=i(w));let{prefix:ot,scalar:ct,pointBytes:lt}=y(O),mt=B(S,ot,w),gt=s.multiply(mt).toBytes(),Mt=B(S,gt,lt,w),de=f.create(mt+Mt*ct);if(!f.isValid(de))throw new Error("sign failed: invalid s");
let zt=un(gt,f.toBytes(de));return tt(zt,v.signature,"result")}let H={zip215:N(r,"zip215")};function X(w,O,R,S=H){wt(S);let ot=N(S,"context"),ct=N(S,"zip215"),lt=ct===void 0?!!H.zip215:ct,mt=v.signature;
w=Rt(tt(w,mt,"signature")),O=tt(O,void 0,"message"),R=Rt(tt(R,v.publicKey,"publicKey")),lt!==void 0&&ut(lt,"zip215"),I(Uint8Array.of(),ot===void 0?Uint8Array.of():tt(ot,void 0,"context"),!!i),i&&(O=i(
O));let gt=mt/2,Mt=w.subarray(0,gt),de=qt(w.subarray(gt,mt)),zt,Xn,Gn;try{zt=e.fromBytes(R,lt),Xn=e.fromBytes(Mt,lt),Gn=s.multiplyUnsafe(de)}catch{return!1}if(!lt&&zt.isSmallOrder())return!1;let Do=B(
ot,Mt,R,O);return Xn.add(zt.multiplyUnsafe(Do)).subtract(Gn).clearCofactor().is0()}let M=c.BYTES,v={secretKey:M,publicKey:M,signature:2*M,seed:M};function J(w){return w=w===void 0?p(v.seed):w,tt(w,v.seed,
"seed")}function G(w){return Gt(w)&&w.length===v.secretKey}function Q(w,O){O!==void 0&&ut(O,"zip215");try{return!!e.fromBytes(w,O===void 0?H.zip215:O)}catch{return!1}}let rt={getExtendedPublicKey:y,randomSecretKey:J,
isValidSecretKey:G,isValidPublicKey:Q,toMontgomery(w){if(h===void 0)throw new Error("Montgomery conversion is not supported for this curve");return h(e.fromBytes(w))},toMontgomerySecret(w){if(m===void 0)
throw new Error("Montgomery conversion is not supported for this curve");return m(w)}};return Object.freeze(v),Object.freeze(rt),Object.freeze({keygen:Ir(J,x),getPublicKey:x,sign:D,verify:X,utils:rt,Point:e,
lengths:v})}var On=BigInt(1),Fr=BigInt(2);var _s=BigInt(5),ks=BigInt(8),Tn=BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed"),As={p:Tn,n:BigInt("0x1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed"),h:ks,
a:BigInt("0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffec"),d:BigInt("0x52036cee2b6ffe738cc740797779e89800700a4d4141d8ab75eb4dca135978a3"),Gx:BigInt("0x216936d3cd6e53fec0a4e231fdd6d\
c5c692cc7609525a7b2c9562d608f25d51a"),Gy:BigInt("0x6666666666666666666666666666666666666666666666666666666666666658")};function Rs(e){let t=BigInt(10),n=BigInt(20),o=BigInt(40),r=BigInt(80),i=Tn,c=e*e%
i*e%i,f=pt(c,Fr,i)*c%i,a=pt(f,On,i)*e%i,u=pt(a,_s,i)*a%i,p=pt(u,t,i)*u%i,h=pt(p,n,i)*p%i,m=pt(h,o,i)*h%i,E=pt(m,r,i)*m%i,A=pt(E,r,i)*m%i,b=pt(A,t,i)*u%i;return{pow_p_5_8:pt(b,Fr,i)*e%i,b2:c}}function Ur(e){
return e[0]&=248,e[31]&=127,e[31]|=64,e}var Mr=BigInt("19681161376707505956807079304988542015446066515923890162744021073123829784752");function Ss(e,t){let n=Tn,o=Y(t*t*t,n),r=Y(o*o*t,n),i=Rs(e*r).pow_p_5_8,
s=Y(e*o*i,n),c=Y(t*s*s,n),f=s,a=Y(s*Mr,n),u=c===e,p=c===Y(-e,n),h=c===Y(-e*Mr,n);return u&&(s=f),(p||h)&&(s=a),Tr(s,n)&&(s=Y(-s,n)),{isValid:u||p,value:s}}var Bn=Nr(As,{uvRatio:Ss}),Lr=Bn.Fp;function vs(e){
let{y:t}=e;return Lr.toBytes(Lr.div(On+t,On-t))}function Is(e){let t=Bn.Fp.BYTES;return yt(e,t),Ur(fn(e.subarray(0,t))).slice(0,t)}function Cs(e){return $r(Bn,fn,Object.assign({adjustScalarBytes:Ur,toMontgomery:vs,toMontgomerySecret:Is,zip215:!0},e))}var ne=Cs({});var P=class extends Error{name="Malformed"},ke=class{#t=new Uint8Array(256);#e=0;bytes(t){let n=this.#e+t.length;if(n>this.#t.length){let o=new Uint8Array(2*n);o.set(this.#t),this.#t=o}this.#t.set(t,this.#e),
this.#e=n}integer(t,n){if(BigInt.asUintN(8*n,t)!==t)throw new P(`${t} does not fit ${n} bytes`);this.bytes(Array.from({length:n},(o,r)=>Number(t>>BigInt(8*r)&0xffn)))}count(t){let n=t;for(;n>=128;n>>>=
7)this.bytes([n&127|128]);this.bytes([n])}finish(){return this.#t.slice(0,this.#e)}},Ae=class{#t;#e=0;constructor(t){this.#t=t}bytes(t){if(t>this.#t.length-this.#e)throw new P("it ends too soon");return this.#e+=
t,this.#t.subarray(this.#e-t,this.#e)}integer(t){return this.bytes(t).reduceRight((n,o)=>n<<8n|BigInt(o),0n)}count(){let t=0;for(let n=0;n<32;n+=7){let o=Number(this.integer(1));if(t+=(o&127)*2**n,o===
0&&n>0)break;if(o<128)return t}throw new P("a length is not in its shortest form")}finish(){if(this.#e<this.#t.length)throw new P("bytes follow its end")}};function Re(e,t){let n=new ke;return e.write(n,t),n.finish()}function Pr(e,t){let n=new Ae(t),o=e.read(n);return n.finish(),o}function st(e){throw new P(`expected ${e}`)}function et(e){return typeof e==
"object"&&e!==null&&Object.getPrototypeOf(e)===Object.prototype}function _n(e,t){try{return t()}catch(n){throw n instanceof P?new P(`${e}: ${n.message}`):n}}function Se(e,t){return{write:(n,o)=>n.integer(
BigInt(o),e),read:n=>t(n.integer(e)),parse(n){let o=typeof n=="bigint"||Number.isSafeInteger(n)?BigInt(n):-1n;return BigInt.asUintN(8*e,o)===o?t(o):st(`a ${8*e}-bit whole number`)},print:n=>n}}var Et=Se(
1,Number),at=Se(2,Number),_=Se(4,Number),q=Se(8,BigInt),xt={write:(e,t)=>Et.write(e,Number(t)),read:e=>[!1,!0][Et.read(e)]??st("0 or 1"),parse:e=>typeof e=="boolean"?e:st("true or false"),print:e=>e};
function qr(e,t,n){return typeof e=="string"&&e.length%2===0&&!/[^0-9a-f]/i.test(e)&&e.length===(n??e.length)?e.toLowerCase():st(t)}var ft={write(e,t){e.count(t.length),e.bytes(t)},read:e=>new Uint8Array(
e.bytes(e.count())),parse:e=>L(qr(e,"hexadecimal bytes")),print:j};function Dr(e){let t=n=>qr(n,`${2*e} hexadecimal digits`,2*e);return{write:(n,o)=>n.bytes(L(t(o))),read:n=>j(n.bytes(e)),parse:t,print:n=>n}}
var k=Dr(32),ht=Dr(64),d={write:(e,t)=>ft.write(e,new TextEncoder().encode(d.parse(t))),read(e){let t=e.bytes(e.count());try{return new TextDecoder("utf-8",{fatal:!0,ignoreBOM:!0}).decode(t)}catch{return st(
"UTF-8")}},parse:e=>typeof e=="string"&&!/\p{Surrogate}/u.test(e)?e:st("text"),print:e=>e};function g(e){return{write(t,n){t.count(n.length);for(let o of n)e.write(t,o)},read(t){let n=[];for(let o=t.count();o>
0;o--)n.push(e.read(t));return n},parse:t=>Array.isArray(t)?t.map((n,o)=>_n(`${o}`,()=>e.parse(n))):st("a list"),print:t=>t.map(n=>e.print(n))}}function z(e){return{write(t,n){xt.write(t,n!==null),n!==
null&&e.write(t,n)},read:t=>xt.read(t)?e.read(t):null,parse:t=>t==null?null:e.parse(t),print:t=>t===null?null:e.print(t)}}function it(...e){return{write(t,n){for(let[o,r]of e.entries())r.write(t,n[o])},
read:t=>e.map(n=>n.read(t)),parse(t){return!Array.isArray(t)||t.length!==e.length?st(`a list of ${e.length}`):e.map((n,o)=>n.parse(t[o]))},print:t=>e.map((n,o)=>n.print(t[o]))}}function l(e){let t=n=>Object.
fromEntries(Object.entries(e).map(([o,r])=>[o,n(o,r)]));return{write(n,o){for(let[r,i]of Object.entries(e))i.write(n,o[r])},read:n=>t((o,r)=>r.read(n)),parse(n){if(!et(n))return st("an object");let o=Object.
keys(n).find(r=>!Object.hasOwn(e,r));if(o!==void 0)throw new P(`unknown field ${JSON.stringify(o.slice(0,60))}`);return t((r,i)=>_n(r,()=>i.parse(n[r])))},print:n=>t((o,r)=>r.print(n[o]))}}var V={write:()=>st(
"a variant for clients"),read:()=>st("a variant for clients"),parse:()=>st("a variant for clients"),print:()=>st("a variant for clients")};function F(e){let t=Object.keys(e),n=r=>r,o=(r,i)=>{if(r===void 0||
!t.includes(r))return st(`one of ${t.join(", ")}`);let s=e[r];return s?{kind:r,value:i(s)}:{kind:r}};return{write(r,i){let{kind:s,value:c}=n(i);r.count(t.indexOf(s)),e[s]?.write(r,c)},read:r=>o(t[r.count()],
i=>i.read(r)),parse(r){if(typeof r=="string")return o(r,()=>st(`the contents of ${r}`));let[i,...s]=et(r)?Object.entries(r):[],c=s.length===0&&i&&e[i[0]]?i[0]:void 0;return o(c,f=>_n(`${c}`,()=>f.parse(
i?.[1])))},print(r){let{kind:i,value:s}=n(r),c=e[i];return c?{[i]:c.print(s)}:i}}}var Ns=1,$s={firstFormatConfiguration:1,amendment:2,certificate:3,session:5,transaction:6,endorsement:7,entry:9,header:10,call:11,outcome:13,seal:14,certificateId:17,configuration:18,anchor:19,uncounted:20,
retirement:21},Hr="00".repeat(32);function kn(e,t,n){let o=_t.create().update(Lt("orderless"));return o.update(Uint8Array.of(Ns,$s[e])).update(L(t)),j(o.update(n).digest())}function nt(e,t,n,o){return kn(
e,t,Re(n,o))}function jr(e){return j(_t(Lt(e)))}function Vr(e){return j(ne.getPublicKey(L(e)))}function Zr(e,t){return j(ne.sign(L(t),L(e)))}function Ot(e,t,n){return ne.verify(L(n),L(t),L(e),{zip215:!0})}function ve(e){try{return!ne.Point.fromBytes(
L(e),!0).isSmallOrder()}catch{return!1}}var K=class extends Error{name="OrderlessError";code;id;constructor(t,n,o){super(n),this.code=t,this.id=o}};function Yr(e){let t=e.slice(e.indexOf("#")+1).trim().split("&"),n=c=>{let f=t.find(a=>a===c||a.startsWith(`${c}=`));return f===void 0?void 0:Fs(f.slice(c.length+1))},o=n("e");if(!o)return;let r=re(n(
"k")??""),i=An(n("t")??""),s=n("k")!==void 0&&!r||n("t")!==void 0&&!i;return{election:o,...r&&{code:r},...i&&{tracker:i},isDamaged:s}}function Fs(e){try{return decodeURIComponent(e)}catch{return""}}function re(e){
let t=zr(e);return/^[0-9a-hjkmnp-tv-z]{26}$/.test(t)?t:void 0}function An(e){let t=zr(e);return/^[0-9a-f]{64}$/.test(t)?t:void 0}function zr(e){return e.toLowerCase().replace(/[\s\p{Pd}]/gu,"").replaceAll(
"o","0").replace(/[il]/g,"1")}function Ie(e){if(!(e>=1&&e<=2))return`it is of format ${e}, and this release reads up to format 2; upgrade Orderless`}var Ms=/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|-?\d[\d.eE+-]*|[{}]/g,Kr=()=>j(Ut(16));function Tt(e){return Xr(e,"refuse")}function Xr(e,t){let n=e.replace(/^\uFEFF/,""),o=Kr(),r=[],i=(s,c,f)=>{if(s==="{"&&
r.push(new Set),s==="}"&&r.pop(),c&&f&&t==="refuse"){let a=JSON.parse(c);if(r.at(-1)?.has(a))throw new Error(`the key ${c.slice(0,60)} comes twice`);r.at(-1)?.add(a)}return/^-?\d{16,40}$/.test(s)&&!Number.
isSafeInteger(Number(s))?`"${o}${s}"`:s};try{let s=JSON.parse(n),c=n.replace(Ms,i);return c===n?s:JSON.parse(c,(f,a)=>typeof a=="string"&&a.startsWith(o)?BigInt(a.slice(o.length)):a)}catch(s){throw new P(
`it is not JSON: ${s instanceof Error?s.message:s}`)}}function St(e,t){let n=Kr();return(JSON.stringify(e,(r,i)=>typeof i=="bigint"?`${n}${i}`:i,t)??"null").replace(new RegExp(`"${n}(-?\\d+)"`,"g"),"$\
1")}function Ls(e){return e===""?null:Xr(e,"take the last")}function Rn(e){try{return Ls(e)}catch{return e}}function Ce(e){let t=Tt(e),n=et(t)&&typeof t.format=="number"&&Ie(t.format);if(n)throw new P(
n);return t}function Sn(e){let{election:t,draft:n}=Tt(e);if(n.secret)throw new K("unsupported","this client cannot make secret ballots");return{election:t,draft:n,fingerprint:jr(e)}}function Ne({method:e}){return![
"plurality","approval","motion"].includes(e)}var Us=16;function Gr(e,t){let n=re(t);if(!n)throw new K("bad_code","a voter's code has 26 letters and digits");let o=j(_t(Lt(`orderless voter key 1
${e}
${n}`)));return{secret:o,voter:Vr(o)}}function Jr(e,t,n,o){let r=Bt(Ut(Us),qs(e.draft.questions,n));return Ps(e.fingerprint,t,r,o)}function Ps(e,t,n,o){let{voter:r,secret:i}=t,s=j(_t(to(`orderless bal\
lot 1
`,e,r,o,n))),c=Zr(i,Qr(e,r,o,s));return{voter:r,clock:o,content:j(n),signature:c,tracker:s}}function Wr(e,t){let{voter:n,clock:o,tracker:r,signature:i}=t;try{return Ot(n,Qr(e,n,o,r),i)}catch{return!1}}
function Qr(e,t,n,o){return j(to(`orderless cast 1
`,e,t,n,L(o)))}function to(e,t,n,o,r){if(!Number.isSafeInteger(o)||o<0)throw Ht("its clock is not a whole number");let i=L(o.toString(16).padStart(16,"0"));return Bt(Lt(e),L(t),L(n),i,r)}function qs(e,t){
let n=Object.keys(t).find(o=>!e.some(r=>r.id===o));if(n!==void 0)throw Ht(`there is no question ${JSON.stringify(n)}`);return Uint8Array.from(e.flatMap(o=>Ds(o,t[o.id])))}function Ds(e,t){let n=JSON.stringify(
e.id);if(!Array.isArray(t))throw Ht(`${n} needs a list of choices; an empty one abstains`);if(t.length>e.marks)throw Ht(`${n} takes at most ${e.marks} of its choices`);if(new Set(t).size<t.length)throw Ht(
`the answer to ${n} names a choice twice`);let o=t.map(r=>{let i=e.choices.findIndex(s=>s.name===r);if(i<0)throw Ht(`${n} has no choice ${JSON.stringify(r)}`);return i});return Ne(e)||o.sort((r,i)=>r-
i),[o.length,...o]}function Ht(e){return new K("bad_ballot",`the ballot cannot be made: ${e}`)}var Hs={...it(_,_),parse(e){let t=/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(`${e}`);if(t)return[_.parse(Number(t[1])),_.parse(Number(t[2]))];let[,n,o=""]=/^\s*(\d*)\.?(\d*)\s*$/.exec(`${e}`)??[];if(!n&&!o)throw new P(
"expected a fraction such as 2/3");return[_.parse(Number(n+o)),_.parse(10**o.length)]},print:([e,t])=>`${e}/${t}`},js=l({gamma:Hs,faults:_,"granularity-micros":q}),eo={gamma:"51/100",faults:0,"granula\
rity-micros":0},oe=F({"ranked-pairs":null,aequitas:js,bubblerank:null,crossmerge:null}),Vs={...oe,parse(e){if(typeof e=="string"){let t=e.replace(/[-_ ]/g,"").toLowerCase();return t==="aequitas"?oe.parse(
{aequitas:eo}):oe.parse(t==="rankedpairs"?"ranked-pairs":t)}return!et(e)||!et(e.aequitas)?oe.parse(e):oe.parse({...e,aequitas:{...eo,...e.aequitas}})}},no={key:k,admin_key:k,issuer_key:k},Zs=l({id:at,
name:d,address:d,...no,incarnation:_}),In=F({builtin:d,wasm:k}),Cn={quorum:at,allow_weak_quorum:xt},ro={nonce:k,epoch:_,era:_,engine:F({simplex:null,sabr:null}),rule:Vs,grace_ms:_,seal_grace_ms:_,members:g(
Zs),retired:g(d),ledgers:g(l({name:d,...Cn,contract:In,contract_version:_,owner:d}))},oo=l(ro),so=l({ledger:d,read:F({open:null,private:null}),auditors:g(d),restrictions:g(l({function:d,callers:g(d)}))}),
vn=l({format:Et,...ro,retired_epochs:_,access:g(so),paused:g(d)}),Nn={...vn,parse:e=>vn.parse(et(e)?{format:1,retired_epochs:0,access:[],paused:[],...e}:e),print:e=>(e.format===1?oo:vn).print(e)};function $n(e,t){
return t.format===1?nt("firstFormatConfiguration",e,oo,t):nt("configuration",e,Nn,t)}var Fn=F({"add-org":l({name:d,address:d,...no}),"remove-org":l({name:d}),"update-org":l({name:d,address:z(d),key:z(
k),admin_key:z(k),issuer_key:z(k)}),restore:l({name:d}),"set-policy":l({ledger:d,...Cn}),"create-ledger":l({name:d,...Cn,contract:In,owner:d}),upgrade:l({ledger:d,contract:In}),"upgrade-format":l({format:Et}),
"retire-epochs":l({through:_}),"set-access":so,"set-owner":l({ledger:d,owner:d}),pause:l({ledger:d}),resume:l({ledger:d})}),jt=l({epoch:_,amends:k,change:Fn,approvals:g(l({org:at,signature:ht}))});function $t({members:e,engine:t}){if(t.kind==="sabr"){let o=Math.floor(e.length/2)+1;return{faults:0,oneHonest:o,most:o,certain:o}}let n=Math.floor((e.length-1)/3);return{faults:n,oneHonest:n+1,most:e.
length-n,certain:2*n+1}}var io=l({format:Et,genesis:Nn,amendments:g(jt)}),co="ledger",U=class extends Error{name="NetworkError"},$e=class e{id;current;amendments;#t;constructor(t,n,o,r){this.id=t,this.current=o,this.amendments=
r,this.#t=[...n,o]}static parse(t){try{let{genesis:n,amendments:o}=io.parse(Ce(t));if(n.epoch!==0||n.era!==0||n.retired_epochs!==0)throw new U("it does not start at epoch 0");fo(n);for(let{name:i}of n.
members)ao(n,i);let r=new e($n(Hr,n),[],n,[]);return o.reduce((i,s)=>i.amended(s),r)}catch(n){throw n instanceof P||n instanceof U?new U(`it is not a usable network file: ${n.message}`):n}}toString(){
let t={format:this.current.format,genesis:this.#t[0]??this.current,amendments:[...this.amendments]};return`${St(io.print(t),2)}
`}config(t){return this.#t[t]}mostMembers(){return this.#t.reduce((t,{members:n})=>Math.max(t,n.length),0)}amended(t){let n=Mn(this.id,this.current,t);return new e(this.id,this.#t,n,[...this.amendments,
t])}};function Fe(e,{epoch:t,amends:n,change:o}){return nt("amendment",e,it(_,k,Fn),[t,n,o])}function Mn(e,t,n){let o=h=>new U(`the amendment of epoch ${t.epoch} does not apply: ${h}`),{change:r,approvals:i}=n;
if(n.epoch!==t.epoch||n.amends!==$n(e,t))throw o("it amends another configuration");let s=Fe(e,n),c=new Set;for(let{org:h,signature:m}of i){let E=t.members.find(A=>A.id===h);if(!E||c.has(E.name)||!Ot(
E.admin_key,s,m))throw o(`the approval of organisation ${h} is repeated or not signed by its administrator`);c.add(E.name)}let f=r.kind==="restore"&&c.has(r.value.name);if(r.kind==="restore"?!f:c.size<
$t(t).most)throw o("it lacks approvals");let a=structuredClone(t);Ys(r,a);let u=({members:h})=>h.map(m=>[m.id,m.key,m.incarnation]).join();a.epoch+=1;let p=a.format===t.format&&a.retired_epochs===t.retired_epochs;
return(u(a)!==u(t)||!p)&&(a.era+=1),fo(a),a}function vt(e,t){let n=e.find(o=>o.name===t);if(!n)throw new U(`an amendment names ${JSON.stringify(t)}, which does not exist`);return n}function Ys({kind:e,
value:t},n){let{members:o,retired:r,ledgers:i}=n;switch(e){case"add-org":ao(n,t.name),o.push({id:o.length+r.length+1,...t,incarnation:0});break;case"remove-org":o.splice(o.indexOf(vt(o,t.name)),1),r.push(
t.name);break;case"update-org":{let s=vt(o,t.name);for(let c of["address","key","admin_key","issuer_key"])s[c]=t[c]??s[c];break}case"restore":vt(o,t.name).incarnation+=1;break;case"set-policy":{let{ledger:s,
...c}=t;Object.assign(vt(i,s),c);break}case"create-ledger":i.push({...t,contract_version:1});break;case"upgrade":{let s=vt(i,t.ledger);s.contract=t.contract,s.contract_version+=1;break}case"upgrade-fo\
rmat":Ks(n,t.format);break;case"retire-epochs":zs(n,t.through);break;case"set-access":if(n.format===1)throw new U("a network of format 1 cannot set access");vt(i,t.ledger),n.access=[...n.access.filter(
({ledger:s})=>s!==t.ledger),t];break;case"set-owner":if(n.format===1)throw new U("a network of format 1 cannot set an owner");vt(i,t.ledger).owner=t.owner;break;case"pause":n.paused.push(t.ledger);break;case"\
resume":if(!n.paused.includes(t.ledger))throw new U(`ledger ${JSON.stringify(t.ledger)} is not paused`);n.paused=n.paused.filter(s=>s!==t.ledger)}}function ao(e,t){if(e.format!==1&&t===co)throw new U(
`no organisation can be named "${co}"`)}function zs(e,t){if(e.format===1||t>=e.epoch||t<e.retired_epochs)throw new U(`epoch ${t} cannot be retired in epoch ${e.epoch}`);e.retired_epochs=t+1}function Ks(e,t){
if(t!==e.format+1)throw new U(`a network of format ${e.format} cannot move to format ${t}`);e.format=t;for(let n of e.ledgers)n.contract.kind==="builtin"&&(n.contract_version+=1)}function fo(e){let{members:t,
retired:n,ledgers:o,paused:r}=e,i=Ie(e.format);if(i)throw new U(i);let s=a=>new Set(a).size===a.length,c=t.flatMap(a=>[...new Set([a.key,a.admin_key,a.issuer_key])]),f=[...n,...t.map(a=>a.name)];if(t.
length===0||!s(t.map(a=>a.id))||!s(f))throw new U("its organisations are missing or repeated");if(!s(c)||!c.every(ve))throw new U("a key is not sound, or is shared");if(!t.every(({address:a})=>/^[\w.:[\]-]+:\d+$/.
test(a)))throw new U("an address is not host:port");if(!s(o.map(a=>a.name)))throw new U("a ledger is repeated");if(e.format===1&&r.length>0)throw new U("a network of format 1 cannot pause a ledger");if(!s(
r))throw new U("a ledger is paused twice");for(let a of r)vt(o,a);for(let{name:a,quorum:u,allow_weak_quorum:p}of o){let h=p?1:$t(e).faults+1;if(u<h||u>t.length)throw new U(`the quorum of ${JSON.stringify(
a)} is not from ${h} to ${t.length}`)}}var uo=e=>e%2===0?e+1:e-1;function Xs(e,t,n){let o=t.every(([a],u)=>a<(t[u+1]?.[0]??e));if(t.length===0||!o)return;let r=[],i=new Map(t),s=0;for(let a=e;a>1;a=Math.ceil(a/2)){let u=new Map;for(let[p,h]of[
...i]){let m=Math.floor(p/2),E=uo(p);if(u.has(m))continue;if(E===a){u.set(m,h);continue}let A=i.get(E)??n[s++];if(A===void 0)return;i.set(E,A),u.set(m,j(_t(L(`01${p<E?h+A:A+h}`))))}r.push(i),i=u}let c=i.
get(0);return c===void 0||s!==n.length?void 0:{root:c,path:a=>r.flatMap((u,p)=>u.get(uo(Math.floor(a/2**p)))??[])}}function Me(e,t,n,o){return Xs(e,[[t,n]],o)?.root}var se=l({code:d,message:d}),Ln=e=>F({Ok:e,Err:se}),po={client:d,key:k,issued:q,expires:q},It=l({...po,signature:ht}),ho=(e,t)=>nt("certificateId",e,It,t),Gs=e=>e.slice(e.lastIndexOf("@")+1);function mo(e,t,n){
let o=t.members.find(c=>c.name===Gs(n.client)),r=nt("certificate",e,l(po),n),s=n.client===`@node@${o?.name}`&&t.format!==1?o?.key:o?.issuer_key;return!!s&&Ot(s,r,n.signature)&&ve(n.key)}var Vt=l({epoch:_,
ledger:d,contract_version:_,function:d,arguments:d,certificate:k,clock:q}),lo=F({Up:q,Down:q}),Js=F({Assign:l({value:ft,supersedes:g(k)}),Remove:l({supersedes:g(k)}),Count:lo,Sum:lo,Max:ft,Vote:ft,Score:q,
RaiseScore:q,Rank:ft}),go=l({name:d,data:d}),Ws=l({scope:d,operations:g(l({path:g(ft),action:Js})),events:g(go),output:d});var yo=it(Vt,Ws),Le=(e,t)=>Bt(Re(Vt,e),t),wo=(e,t)=>kn("transaction",e,t);var ie=l({certificates:g(It),batches:g(l({org:at,size:at,signature:ht,proof:g(k)})),transactions:g(l({body:ft,signature:ht,endorsements:g(it(_,at))}))}),Ue=l({ledger:d,function:d,arguments:d,certificate:It,
clock:q,attachments:ie,module:ft}),xo=(e,t)=>nt("call",e,Ue,t),bo=l({body:Ue,signature:ht}),Zt=l({result:Ln(d),events:g(go),time:q,version:q,sealing:g(d),final_set:z(l({ledger:d,scope:d,size:_,root:k}))});
function Eo(e){let{result:t}=e;return t.kind==="Ok"?e:{...e,result:{kind:"Err",value:{...t.value,message:""}}}}var Oo=(e,t)=>nt("outcome",e,Zt,Eo(t)),To=(e,t,n)=>nt("seal",e,it(d,d),[t,n]);var ce=l({id:k,index:_,path:g(k)}),Un=F({counted:null,replaced:null,partly_replaced:null,spoiled:null}),Qs=["counted","replaced","partly_replaced","spoiled"];function Pn(e,t,{id:n,index:o,path:r}){let i=s=>s===
"counted"?n:nt("uncounted",e,it(k,Un),[n,{kind:s}]);return Qs.find(s=>t&&Me(t.size,o,i(s),r)===t.root)}var qn=F({malformed:null,wrong_ledger:null,bad_certificate:null,bad_signature:null,bad_endorsement:null,
under_endorsed:null}),Yt=l({id:k,verdict:F({accepted:null,late:null,rejected:qn,executed:k})}),Dn=(e,t)=>nt("entry",e,Yt,t),Hn=l({org:at,incarnation:_,epoch:_,ledger:d,height:q,previous:k,entries:_,root:k}),
jn=l({header:Hn,signature:ht}),Bo=l({signed:jn,entry:Yt,index:_,path:g(k)}),Pe=l({org:at,epoch:_,signature:ht}),_o=(e,{org:t,epoch:n},o)=>nt("anchor",e,it(at,_,Yt),[t,n,o]);var ti=F({committed:l({proposal:Vt,write_set:ft,certificate:It}),executed:l({call:Ue,outcome:Zt}),sealed:l({outcome:Zt,counted:g(ce)})}),ei=l({format:Et,network:k,claim:ti,uncounted:g(l({fate:Un,inclusion:ce})),
receipts:g(Bo),anchors:g(Pe),amendments:g(jt)}),ni={uncounted:[],anchors:[]};function qe(e){let t=Ce(e);return ei.parse(et(t)?{...ni,...t}:t)}function ko({network:e,claim:{kind:t,value:n}}){if(t==="committed"){let i=wo(e,Le(n.proposal,n.write_set));return{ledger:n.proposal.ledger,entry:{id:i,verdict:{kind:"accepted"}}}}let o={kind:"executed",
value:Oo(e,n.outcome)};if(t==="executed")return{ledger:n.call.ledger,entry:{id:xo(e,n.call),verdict:o}};let r=n.outcome.final_set;if(!r)throw new P("its outcome is not a seal's");return{ledger:r.ledger,
entry:{id:To(e,r.ledger,r.scope),verdict:o}}}function De({receipts:e,anchors:t}){return[...e.map(n=>n.signed.header),...t]}function Vn(e){let t=e.claim.kind==="committed"?[e.claim.value.proposal.epoch]:
[];return[...De(e).map(({epoch:n})=>n),...t]}function ae(e){return Math.max(0,...Vn(e))}var ri=3,je=({names:e,needs:t})=>e.length>=t;function He(e,{org:t,epoch:n}){return e.config(n)?.members.find(({id:o})=>o===t)}function Ro(e,{header:t,signature:n}){let o=He(e,t),r=nt("header",e.id,Hn,
t);return o?.incarnation===t.incarnation&&Ot(o.key,r,n)?o:void 0}function So(e,t,n){let o=He(e,t);return!!o&&Ot(o.key,_o(e.id,t,n),t.signature)}function fe(e,t,n){let o=e.config(n)?.retired_epochs??0,
r=De(t).filter(({epoch:f})=>f>=o),i=Math.max(o,Math.min(ae(t),n)),s=f=>f.names.length+(je(f)?r.length:0),c=Ao(e,t,Math.max(o,Math.min(i,...Vn(t))),r);for(let f=c.epoch+1;f<=i;f++){let a=Ao(e,t,f,r);s(
a)>=s(c)&&(c=a)}return c}function vo(e,t,n){if(ae(t)>n&&je(fe(e,t,e.current.epoch)))return`${`it was signed after epoch ${n}, where the network file ends`}, and nothing shows that the later epochs wer\
e in force: get a newer network file from someone you trust`;let o=De(t).find(({epoch:r})=>r<(e.config(n)?.retired_epochs??0));return o?`it was signed in epoch ${o.epoch}, which is retired: if it is h\
onest, run \`orderless receipt anchor\` on it`:"if it is honest, the organisations will anchor it: run `orderless receipt anchor` on it"}function Ao(e,t,n,o){let r=o.flatMap(i=>{let s=He(e,{org:i.org,epoch:n});return s&&s.key===He(e,i)?.key?s.name:[]});return{epoch:n,names:[...new Set(r)],needs:oi(e,t,e.config(n)??e.current)}}function oi(e,{
claim:t,format:n},o){let r=t.kind==="committed"?t.value.proposal:void 0,i=u=>e.config(u)?.ledgers.find(({name:p})=>p===r?.ledger),s=i(o.epoch),c=r&&r.epoch>o.epoch?i(r.epoch):void 0,f=Math.max(s?.quorum??
$t(o).oneHonest,c?.quorum??0);return f>1?f:(n===1||!!s||o.members.length===1)&&e.mostMembers()<=ri?1:2}var si="orderless:statement";var Zn=l({count:_,first:g(d)}),ii=l({creator:d,choices:z(g(d)),roll:z(l({names:Zn,sha256:k})),closes_at:z(d),closed_at:z(d),closed_early:xt,other:g(it(d,d)),decision:z(F({won:Zn,tied:Zn,nobody:d}))}),
ci=l({terms:z(ii),result_sha256:z(k),events_left_out:_});function Io({events:e}){let t=e.at(-1);return t?.name===si?ci.parse(Tt(t.data)):void 0}var ai={counted:"was counted",replaced:"was replaced by a later one, and does not count",partly_replaced:"was partly replaced, and counts only in part",spoiled:"is spoiled by a different ballot with t\
he same clock, and does not count"};function Co(e){return`Only ${Ft(e)} has signed it, and could have made it up alone. That is accepted because this network never had more than three members.`}function No(e,t){
let n=[];return t?.terms||n.push(`The terms are not bound: it does not show who created ${ue(e)}, or its choices, roll or deadline.`),t?(t.result_sha256&&n.push(`The result is too large to be carried \
here. Its SHA-256 is ${t.result_sha256}.`),t.events_left_out>0&&n.push(`There was no room for ${t.events_left_out} of its events.`),n):[...n,"It is of format 1, which does not show whether a ballot wa\
s replaced by a later one."]}var $o="Its transactions only carried what others had signed, so it does not show whether a ballot counted. Check that by its tracker.";function Ve(e){let t=e?.roll?.names;
return t!==void 0&&t.count>0&&t.first.length===0}function Fo(e,t,n){let o=n.map(({id:r,fate:i})=>i==="counted"&&Ve(t?.terms)?`Transaction ${r} is in the final set.`:`Transaction ${r} ${!t&&i==="counte\
d"?"is in the final set, but may have been replaced":ai[i]}.`);return[...t?.terms?fi(e,t.terms):[],...o]}function fi(e,t){let{creator:n,choices:o,roll:r,other:i,decision:s}=t,c=[`${ue(e)} was created \
by ${ue(n)}.`];if(o&&c.push(`Its choices were ${zn(o)}.`),r){let f=Ve(t)?"":`: ${Yn(r.names)}`,a=`Only the ${r.names.count} on its roll could take part${f}.`;c.push(`${a} The roll's SHA-256 is ${r.sha256}\
.`)}else c.push("It had no roll, so any client could take part, unless governance restricted who may call.");c.push(ui(t));for(let[f,a]of i)c.push(`Its ${Ft(f)} was ${ue(a)}.`);return s?.kind==="won"&&
c.push(`${Yn(s.value)} won.`),s?.kind==="tied"&&c.push(`Nobody won: ${Yn(s.value)} are tied.`),s?.kind==="nobody"&&c.push(`Nobody won: ${Ft(s.value)}.`),c}function ui({closes_at:e,closed_at:t,closed_early:n}){
let o=t===null?"":`, at ${Ft(t)}`;return e===null?`It had no deadline, and was closed by a call${o}.`:n?`Its deadline was ${Ft(e)}, but it was closed early${o}.`:`It ran until its deadline, ${Ft(e)}.`}
function Yn({count:e,first:t}){return e>t.length?`${zn(t)} and ${e-t.length} more`:zn(t)}function zn(e){return e.length===0?"none":e.map(ue).join(", ")}function ue(e){return`"${Ft(e)}"`}function Ft(e){
let t=n=>`\\u${n.charCodeAt(0).toString(16).padStart(4,"0")}`;return e.replace(/["\\]/g,"\\$&").replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,t)}var Z=class extends Error{name="ProofError"};function Lo(e,t){try{return di(e,qe(t))}catch(n){throw n instanceof U?new Z(n.message):n instanceof P?new Z(`it is not a receipt file or a result certifica\
te: ${n.message}`):n}}function di(e,t){if(t.network!==e.id)throw new Z(`it belongs to network ${t.network}, not to this one`);let n=li(e,t.amendments),{ledger:o,entry:r}=ko(t),i={counted:[],uncounted:[],
summary:[],warnings:[],...pi(n,t)};if(gi(n,t,r),n.config(ae(t))?.format!==t.format)throw new Z(`its receipts are not of format ${t.format}`);let s=fe(n,t,e.current.epoch),{epoch:c,names:f,needs:a}=s;if(!je(
s)){let p=`it needs the signatures of ${a} organisations of one epoch, and has ${f.length}`;throw new Z(`${p}; ${vo(n,t,e.current.epoch)}`)}let u=[...f.length===1?f.map(Co):[],...i.warnings];return{kind:t.
claim.kind,id:r.id,ledger:o,...i,signers:f,epoch:c,warnings:u}}function li(e,t){let n=e;for(let[o,r]of t.entries()){let i=e.amendments[o],s=e.config(o);if(!i||!s)n=n.amended(r);else if(Fe(e.id,i)===Fe(
e.id,r))Mn(e.id,s,r);else throw new Z(`its amendment of epoch ${o} is not the one in the network file`)}return n}function pi(e,t){let{kind:n,value:o}=t.claim;if(n!=="sealed"&&t.uncounted.length>0)throw new Z(
"only a seal has a final set");if(n==="committed"){let{proposal:c,certificate:f}=o,{scope:a,output:u}=Pr(yo,Le(c,o.write_set))[1],p=e.config(c.epoch);if(!p?.ledgers.some(({name:h})=>h===c.ledger))throw new Z(
"its epoch or its ledger is not in the network file");if(ho(e.id,f)!==c.certificate||!mo(e.id,p,f))throw new Z("its certificate is not the one that signed the call");return{...Mo(c,f),scope:a,result:Rn(
u)}}let{result:r}=o.outcome;if(r.kind==="Err"&&r.value.message!=="")throw new Z("its refusal has words that nobody signed");let i=r.kind==="Ok"?{result:Rn(r.value)}:{refusal:r.value};if(n==="executed")
return{...Mo(o.call,o.call.certificate),...i};let s=o.counted.map(c=>({fate:{kind:"counted"},inclusion:c}));return{...hi(e,t.format,o.outcome,[...s,...t.uncounted]),...i}}function hi(e,t,n,o){let{scope:r="",
size:i=0}=n.final_set??{},s=o.map(({fate:{kind:a},inclusion:u})=>{if(Pn(e.id,n.final_set,u)===a)return{id:u.id,fate:a};throw new Z(`it does not show that transaction ${u.id} was ${a}`)}),c=t===1?void 0:
Io(n);if(!c&&e.config(0)?.format!==1)throw new Z("its result is of format 1, which this network never had");let f=s.length>0&&Ve(c?.terms);return{scope:r,size:i,counted:s.filter(({fate:a})=>a==="count\
ed"&&!f).map(({id:a})=>a),uncounted:s.filter(({fate:a})=>a!=="counted"),...c?.terms&&{terms:c.terms},summary:Fo(r,c,s),warnings:[...No(r,c),...f?[$o]:[]]}}function Mo(e,{client:t}){return{client:t,function:e.
function,arguments:mi(e.arguments)}}function mi(e){try{return e===""?null:Tt(e)}catch{return e}}function gi(e,{receipts:t,anchors:n},o){let r=Dn(e.id,o),i=new Set;for(let c of t){let{header:f}=c.signed,
a=Ro(e,c.signed);if(!a)throw new Z(`a receipt is not signed by organisation ${f.org} for this network`);if(Dn(e.id,c.entry)!==r||i.has(a.id))throw new Z("a receipt is for something other than what the\
 file claims, or is repeated");if(Me(f.entries,c.index,r,c.path)!==f.root)throw new Z(`a receipt does not lead to the root that ${a.name} signed`);i.add(a.id)}let s=new Set;for(let c of n){if(!So(e,c,
o)||s.has(c.org))throw new Z(`an anchor is repeated, or organisation ${c.org} did not sign it for this claim`);s.add(c.org)}}function Uo(e,t,n,o){let r=Lo(e,t),{voter:i,clock:s,content:c,signature:f}=o,a=Object.entries({election:n,voter:i,clock:s,content:c,signature:f}),u=r.arguments;if(!(r.kind==="committed"&&r.ledger==="e\
lections"&&r.function==="cast")||!et(u)||a.some(([E,A])=>u[E]!==A))throw new Z("its receipt is for something else");let{names:h}=fe(e,{...qe(t),anchors:[]},e.current.epoch),{certain:m}=$t(e.current);if(h.
length<m)throw new Z(`it needs the receipts of ${m} organisations, and has ${h.length}`)}var Kn=8<<20,Po=l({client:d,function:d,arguments:d}),Sa=F({Endorse:l({ledger:d,version:q,certificates:g(It),proposals:g(Vt)}),Commit:l({ledger:d,bundle:ie}),Order:l({ledger:d,calls:g(bo)}),Lookup:l({ledger:d,
ids:g(k),wait:xt}),Query:l({ledger:d,epoch:_,version:q,after:g(k),queries:g(Po)}),Schema:l({ledger:d}),Amendments:l({from:_}),Status:V,Counted:l({ledger:d,scope:d,id:k}),Fetch:l({ledger:d,ids:g(k),certificates:xt}),
Certificates:V,Blocks:V,Mirror:V,Heads:V,Explore:V,Forks:V,Log:V,Announce:V,Engine:V,Formats:V,Anchor:l({ledger:d,entry:Yt}),Latest:l({ledger:d,clients:g(it(d,q))}),Events:V,Attachments:l({ledger:d,queries:g(
Po),ids:g(k)})}),yi=F({WriteSet:ft,Refused:se,UnknownCertificate:null,OtherEpoch:null,Again:null}),wi=F({Committed:null,Executed:Zt,Rejected:qn,Refused:se,UnknownCertificate:null,UnknownEpoch:null,Pending:null,
Again:null,Unknown:null}),xi=l({name:d,description:d,functions:g(l({name:d,kind:F({call:null,query:null,ordered:null,seal:null}),description:d,arguments:d,result:d,attach:z(d)})),events:g(l({name:d,data:d}))}),
va=F({Refused:se,Done:null,Endorsed:l({epoch:_,version:q,results:g(yi),signature:z(ht)}),Recorded:l({results:g(wi),receipts:g(l({signed:jn,entries:g(it(_,Yt)),proof:g(k)}))}),Answers:l({version:q,caught_up:xt,
results:g(Ln(d))}),Schema:l({contract_version:_,schema:xi}),Amendments:g(jt),Status:V,Inclusion:z(ce),Bundle:ie,Certificates:V,Blocks:V,Headers:V,Explored:V,Forks:V,Log:V,Formats:V,Anchor:z(Pe),Latest:l(
{epoch:_,bundle:ie})});var Ia={sender:F({Client:It}),audience:at,expires:q};var Fa=`/v1/rpc?format=${2}`;async function qo(e){let t=[],n=0;for(let r=(await e()).value;r;r=(await e()).value){if(n+=r.length,n>Kn)throw new Error(`its answer is larger than ${Kn} bytes`);t.push(r)}let o=new Uint8Array(n);for(let r of t.
reverse())n-=r.length,o.set(r,n);return o}var Ze=class{#t;#e;constructor(t,n){this.#t=t.replace(/\/$/,""),this.#e=n}async ask(t,n){let o,r;try{o=await fetch(`${this.#t}/${t}`,{...n&&{method:"POST",body:St(n)},headers:n?{"content-type":"applic\
ation/json"}:{},signal:AbortSignal.timeout(this.#e),cache:"no-store"});let s=o.body?.getReader(),c=s?new TextDecoder().decode(await qo(()=>s.read())):"";r=c===""?null:Tt(c)}catch(s){throw new K("no_an\
swer",`the gateway did not answer: ${s.message}`)}if(o.ok&&(n||et(r)))return r;throw o.headers.get("content-type")?.startsWith("application/problem+json")&&et(r)&&typeof r.code=="string"?new K(r.code,
String(r.detail)):new K("no_answer",`something before the gateway answered with ${o.status}`)}};var bi=45e3,Ei=["not_open","closed","late","cancelled","not_on_roll","struck","reissued","bad_ballot","bad_signature","bad_ballot_clock","bad_request","unknown_election","denied","busy","unavailable"],
Ye=class{name;#t;#e;#n;constructor({gateway:t,election:n,network:o,timeoutMs:r=bi}){this.name=n,this.#t=new Ze(t,r),this.#e=o,this.#n=`v1/public/elections/${encodeURIComponent(n)}`}async overview(){let t=await this.#t.
ask(this.#n),n=t.terms===null?null:Sn(t.terms);if(n&&n.election!==this.name)throw new K("unknown_election","the gateway gave the terms of another election");return{...t,title:n?.draft.title??t.title,terms:n}}async track(t){
return await this.#t.ask(`${this.#n}/trackers/${encodeURIComponent(t)}`)}async askForLink(t){await this.#t.ask(`${this.#n}/lost-link`,{email:t})}async cast(t){let n=this.#e??await this.#r(),{tracker:o,
...r}=t;try{let i=await this.#t.ask(`${this.#n}/ballots`,r),s=St(i.proof,2);return Uo(n,s,this.name,t),{tracker:o,proof:s}}catch(i){if(i instanceof K&&Ei.includes(i.code))throw i;let s=i.message;throw new K(
"outcome_unknown",`the ballot is not confirmed, so send it again: ${s}`)}}voter(t){return this.#t.ask(`${this.#n}/voters/${t}`)}async#r(){let t=St(await this.#t.ask("v1/network"));try{return $e.parse(
t)}catch(n){throw new K("unavailable",`the ballot was not sent: ${n.message}`)}}};var ze=class{key;#t;#e;#n;#r;#o=0;constructor(t,n,{clockStorage:o}={}){this.#t=t,this.#e=Gr(t.name,n),this.#n=o,this.key=this.#e.voter,this.#r=`orderless.ballot-clock ${this.key}`}async standing(t){let n=await this.#t.
voter(this.key),{latest:o}=n;return t&&o&&Wr(t.fingerprint,{...o,voter:this.key})?n:{...n,latest:null,fate:null}}async prepare(t,n){let[{now:o},{latest:r}]=await Promise.all([this.#t.overview(),this.standing(
t)]),i=Number(this.#n?.getItem(this.#r))||0,s=Math.max(o,(r?.clock??0)+1,this.#o+1,i+1),c=Jr(t,this.#e,n,s);return this.#s(s),c}async cast(t){try{return await this.#t.cast(t)}catch(n){throw n instanceof
K&&n.code==="bad_ballot_clock"&&this.#s(0),n}}#s(t){this.#o=t,this.#n?.setItem(this.#r,String(t))}};export{Ye as Election,K as OrderlessError,ze as Voter,Ne as isRanked,re as readCode,Yr as readLink,An as readTracker};
