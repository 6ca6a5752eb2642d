/*
@generated from package.json by `org-node/console/check --bundle`. Do not edit.

It also holds code of these packages, under their licences.

qr 0.7.2

The MIT License (MIT)

Copyright (c) 2023 Paul Miller (https://paulmillr.com)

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
var F=(()=>{let t=[];for(let n=1;n<=40;n++){let e=(16*n+128)*n+64;if(n>=2){let o=Math.floor(n/7)+2;e-=(25*o-10)*o-55,n>=7&&(e-=36)}t.push(e>>>3)}return t})(),Q=["low","medium","quartile","high"],J={low:[
7,10,15,20,26,18,20,24,30,18,20,24,26,30,22,24,28,30,28,28,28,28,30,30,26,28,30,30,30,30,30,30,30,30,30,30,30,30,30,30],medium:[10,16,26,18,24,16,18,22,22,26,30,22,22,24,24,28,28,26,26,26,26,28,28,28,
28,28,28,28,28,28,28,28,28,28,28,28,28,28,28,28],quartile:[13,22,18,26,18,24,18,22,20,24,28,26,24,20,30,24,28,28,26,30,28,30,30,30,30,28,30,30,30,30,30,30,30,30,30,30,30,30,30,30],high:[17,28,22,16,22,
28,26,26,24,28,24,28,22,24,24,30,28,28,26,28,30,24,30,30,30,30,30,30,30,30,30,30,30,30,30,30,30,30,30,30]},tt={low:[1,1,1,1,1,2,2,2,2,4,4,4,4,4,6,6,6,6,7,8,8,9,9,10,12,12,12,13,14,15,16,17,18,19,19,20,
21,22,24,25],medium:[1,1,1,2,2,4,4,4,5,5,5,8,9,9,10,10,11,13,14,16,17,17,18,20,21,23,25,26,28,29,31,33,35,37,38,40,43,45,47,49],quartile:[1,1,2,2,4,4,6,6,8,8,8,10,12,16,12,17,16,18,21,20,23,23,25,27,29,
34,34,35,38,40,43,45,48,51,53,56,59,62,65,68],high:[1,1,2,4,4,4,5,6,8,8,11,11,16,16,18,16,19,21,25,25,25,34,30,32,35,37,40,42,45,48,51,54,57,60,63,66,70,74,77,81]},nt={low:1,medium:0,quartile:3,high:2},
I="0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:";function et(t){if(t=Z(t),t===1)return[];let n=21+4*(t-1)-7,e=Math.ceil((n-6)/28),o=Math.floor((n-6)/e);o%2?o+=1:(n-6)%e*2>=e&&(o+=2);let c=[6];for(let f=1;f<
e;f++)c.push(n-(e-f)*o);return c.push(n),c}function ot(t,n){let e=nt[t]<<3|n,o=e;for(let c=0;c<10;c++)o=o<<1^(o>>9)*1335;return(e<<10|o)^21522}function rt(t){let n=t;for(let e=0;e<12;e++)n=n<<1^(n>>11)*
7973;return t<<12|n}var st={numeric:1,alphanumeric:2,byte:4},U={numeric:[10,12,14],alphanumeric:[9,11,13],byte:[8,16,16]},Y=(()=>{let t=new Uint8Array(510),n=new Uint8Array(256);for(let e=0,o=1;e<255;e++)
t[e]=t[e+255]=o,n[o]=e,o<<=1,o&256&&(o^=285);return{exp:t,log:n}})();function ct(t){let{exp:n,log:e}=Y,o=new Uint8Array(t);o[t-1]=1;for(let c=0,f=1;c<t;c++){for(let r=0;r<t;r++){let s=o[r];o[r]=(s?n[e[s]+
e[f]]:0)^(r+1<t?o[r+1]:0)}f=n[e[f]+1]}return o}var z=[];function it(t){let n=z[t];if(n!==void 0)return n;let e=ct(t),{exp:o,log:c}=Y,f=t+3>>>2,r=new Int32Array(256*f);for(let s=1;s<256;s++){let a=c[s];
for(let y=0;y<t;y++){let w=e[y];w&&(r[s*f+(y>>>2)]|=o[c[w]+a]<<8*(y&3))}}return z[t]={gen:e,mul32:r}}var ft=new Int32Array(8);function lt(t,n,e){let o=n.length,c=e.length>>>8,f=c-1,r=ft.fill(0,0,c);for(let a=0;a<
t.length;a++){let y=r[0],w=(t[a]^y&255)*c;for(let i=0;i<f;i++){let u=r[i+1];r[i]=(y>>>8|u<<24)^e[w+i],y=u}r[f]=y>>>8^e[w+f]}let s=new Uint8Array(o);for(let a=0;a<o;a++)s[a]=r[a>>>2]>>>8*(a&3);return s}
function O(t,n){let e=F[t-1],o=J[n][t-1],c=tt[n][t-1],f=Math.floor(e/c)-o,r=c-e%c;return{words:o,numBlocks:c,shortBlocks:r,blockLen:f,capacity:(e-o*c)*8}}var _=t=>{throw new Error(t)};function Z(t){if(typeof t!=
"number")throw new TypeError(`"ver" expected number, got type=${typeof t}`);if(!Number.isSafeInteger(t))throw new RangeError(`"ver" expected safe integer, got ${t}`);if(t<1||t>40)throw new RangeError(
`Invalid version=${t}. Expected number [1..40]`);return t}function at(t){let n="numeric";for(let e=0;e<t.length;e++){let o=k[t.charCodeAt(e)];if(!(o>=0))return"byte";o>9&&(n="alphanumeric")}return n}var k=(()=>{
let t=new Int8Array(128).fill(-1);for(let n=0;n<I.length;n++)t[I.charCodeAt(n)]=n;return t})();function ut(t,n,e,o,c){let f=O(t,n),r=U[o][Math.floor((t+7)/17)],s=o==="byte"?c.length:e.length;s>=1<<r&&
_("Capacity overflow");let a=new Uint8Array(f.capacity>>>3),y=0,w=0,i=0,u=(g,v)=>{for(y=y<<v|g,w+=v;w>=8;)a[i++]=y>>>(w-=8)&255};if(u(st[o],4),u(s,r),o==="numeric")for(let g=0;g<s;g+=3){let v=Math.min(
3,s-g);u(Number(e.slice(g,g+v)),[0,4,7,10][v])}else if(o==="alphanumeric"){for(let g=0;g+1<s;g+=2)u(k[e.charCodeAt(g)]*45+k[e.charCodeAt(g+1)],11);s&1&&u(k[e.charCodeAt(s-1)],6)}else for(let g=0;g<c.length;g++)
u(c[g],8);let l=i*8+w;l>f.capacity&&_("Capacity overflow"),w&&(a[i]=y<<8-w&255),l+=Math.min(4,f.capacity-l),l&7&&(l+=8-(l&7));for(let g=l>>>3,v=0;g<a.length;g++,v^=1)a[g]=v?17:236;let{words:d,numBlocks:p,
shortBlocks:m,blockLen:x}=f,h=it(d),b=[],A=[];for(let g=0,v=0;g<p;g++){let G=x+(g<m?0:1);b.push(a.subarray(v,v+G)),A.push(lt(b[g],h.gen,h.mul32)),v+=G}let E=new Uint8Array(a.length+d*p),C=0;for(let g=0;g<=
x;g++)for(let v of b)g<v.length&&(E[C++]=v[g]);for(let g=0;g<d;g++)for(let v of A)E[C++]=v[g];return E}function dt(t,n){let e=t%2,o=n%2,c=t%3,f=c*(n%3)%3,r=e&o,s=0;return e===o&&(s|=1),o===0&&(s|=2),c===
0&&(s|=4),(t+n)%3===0&&(s|=8),(Math.floor(n/2)+Math.floor(t/3))%2===0&&(s|=16),r+f===0&&(s|=32),(r+f)%2===0&&(s|=64),((e^o)+f)%2===0&&(s|=128),s}var ht=(()=>{let t=new Uint8Array(72);for(let n=0;n<12;n++)
for(let e=0;e<6;e++)t[n*6+e]=dt(e,n);return t})();function yt(t,n){return ht[n%12*6+t%6]}var D=(()=>{let t=new Uint8Array(65536);for(let n=1;n<t.length;n++)t[n]=t[n>>>1]+(n&1);return t})(),T=t=>D[t&65535]+
D[t>>>16],mt=new Int32Array(32);function wt(t){let n=[1431655765,858993459,252645135,16711935,65535];for(let e=0;e<5;e++){let o=n[e],c=1<<e;for(let f=0;f<32;f+=c<<1)for(let r=0;r<c;r++){let s=t[f+r],a=t[f+
r+c],y=(s>>>c^a)&o;t[f+r]=s^y<<c,t[f+r+c]=a^y}}}var $=t=>{let n=t+31>>>5;return{size:t,words:n,v:new Int32Array(n*t)}},pt=(t,n,e)=>t.v[e*t.words+(n>>>5)]>>>(n&31)&1,M=(t,n,e,o)=>{let c=e*t.words+(n>>>
5),f=1<<(n&31);t.v[c]=o?t.v[c]|f:t.v[c]&~f};function j(t,n){let{size:e,words:o,v:c}=t,f=mt;for(let r=0;r<e;r+=32)for(let s=0;s<o;s++){let a=Math.min(32,e-r);for(let y=0;y<a;y++)f[y]=c[(r+y)*o+s];f.fill(
0,a),wt(f);for(let y=0,w=s*32;y<32&&w<e;y++,w++)n.v[w*n.words+(r>>>5)]=f[y]}}function H(t){let{size:n,words:e,v:o}=t,c=n&31?~(-1<<(n&31)):-1,f=0;for(let r=0;r<e;r++){let s=r===e-1?c:-1,a=o[3*e+r],y=-1,
w=o[r]^o[e+r],i=o[e+r]^o[2*e+r],u=o[2*e+r]^a;for(let l=0,d=4*e+r;l<=n-5;l++,d+=e){let p=o[d],m=a^p,x=~(w|i|u|m)&s;x&&(f+=T(x)+2*T(x&y)),y=w,w=i,i=u,u=m,a=p}}return f}function V(t){let{size:n,words:e,v:o}=t,
c=n&31?~(-1<<(n&31)):-1,f=0;for(let r=0;r<e;r++){let s=r===e-1?c:-1,a=r,y=o[a],w=o[a+=e],i=o[a+=e],u=o[a+=e],l=o[a+=e],d=o[a+=e],p=o[a+=e],m=o[a+=e],x=o[a+=e],h=o[a+=e];for(let b=0;b<=n-11;b++){let A=o[a+=
e],E=s&y&~w&i&u&l&~d&p&~(m|x|h|A),C=s&~(y|w|i|u)&l&~d&p&m&x&~h&A;f+=T(E)+T(C),y=w,w=i,i=u,u=l,l=d,d=p,p=m,m=x,x=h,h=A}}return f}function gt(t,n,e=1/0){let{size:o,words:c,v:f}=t,r=H(t)+H(n);if(r>=e)return r;let s=~(-1<<o-32*(c-1)-1),a=0,y=0;for(let l=0;l<o;l++)for(let d=0;d<c;d++){let p=f[l*c+d];if(y+=T(p),l===o-1)continue;let m=f[(l+
1)*c+d],x=d+1<c?f[l*c+d+1]:0,h=d+1<c?f[(l+1)*c+d+1]:0,b=~(p^m),A=~(p^(p>>>1|x<<31)),E=~(m^(m>>>1|h<<31)),C=b&A&E;d===c-1&&(C&=s),a+=T(C)}let w=o*o,i=Math.ceil(Math.max(0,Math.abs(y*100-w*50)-w*5)/(w*5)),
u=r+3*a+10*i;return u>=e?u:u+40*(V(t)+V(n))}function xt(t,n,e,o){let c=t.size,f=ot(e,o);for(let r=0;r<15;r++){let s=f>>r&1;r<6?M(t,8,r,s):r<8?M(t,8,r+1,s):r===8?M(t,7,8,s):M(t,14-r,8,s),r<8?M(t,c-1-r,
8,s):M(t,8,c-15+r,s)}if(M(t,8,c-8,1),n>=7){let r=rt(n);for(let s=0;s<18;s++){let a=r>>s&1,y=c-11+s%3,w=s/3|0;M(t,y,w,a),M(t,w,y,a)}}}var P;function bt(t){let n=21+4*(t-1),e=$(n),o=new Uint8Array(n*n),
c=(i,u,l)=>{M(e,i,u,l),o[u*n+i]=1};for(let[i,u]of[[0,0],[n-7,0],[0,n-7]])for(let l=-1;l<8;l++)for(let d=-1;d<8;d++){let p=i+d,m=u+l;if(p<0||m<0||p>=n||m>=n)continue;let x=d>=0&&d<7&&l>=0&&l<7&&(d===0||
d===6||l===0||l===6||d>1&&d<5&&l>1&&l<5);c(p,m,x?1:0)}let f=et(t);for(let i of f)for(let u of f)if(!o[i*n+u])for(let l=-2;l<=2;l++)for(let d=-2;d<=2;d++){let p=Math.max(Math.abs(d),Math.abs(l))!==1;c(
u+d,i+l,p?1:0)}for(let i=0;i<n;i++)o[6*n+i]||c(i,6,i%2===0?1:0),o[i*n+6]||c(6,i,i%2===0?1:0);for(let i=0;i<9;i++)i!==6&&(c(8,i,0),c(i,8,0)),i<8&&(c(n-1-i,8,0),c(8,n-1-i,0));if(t>=7)for(let i=0;i<18;i++){
let u=n-11+i%3,l=i/3|0;c(u,l,0),c(l,u,0)}let r=[];for(let i=0;i<8;i++)r.push($(n));let s=new Uint16Array(n*n),a=0;for(let i=n-1,u=-1,l=n-1;i>0;i-=2,u=-u)for(i===6&&(i=5);;l+=u){for(let d=0;d<2;d++){let p=i-
d;if(o[l*n+p])continue;let m=l*e.words+(p>>>5);s[a++]=m<<5|p&31;for(let x=0,h=yt(p,l);h;x++,h>>=1)h&1&&(r[x].v[m]|=1<<(p&31))}if(l+u<0||l+u>=n)break}let y=new Int32Array(a>>>1);for(let i=0;i+1<a;i+=2){
let u=s[i],l=s[i+1];u>>>5===l>>>5&&(u&31)===(l&31)+1&&(y[i>>>1]=u>>>5<<6|(l&31)<<1|1)}let w=r.map(i=>{let u=$(n);return j(i,u),u.v});return{ver:t,tpl:e.v,pos:s.slice(0,a),pair:y,planes:r.map(i=>i.v),planesT:w,
work:[$(n),$(n),$(n),$(n)]}}function At(t,n,e,o,c=!1){(P===void 0||P.ver!==t)&&(P=bt(t));let{tpl:f,pos:r,pair:s,planes:a,planesT:y,work:w}=P,[i,u,l,d]=w;i.v.set(f);let p=Math.min(8*e.length,r.length);
for(let h=0;h<p;h+=2){let b=e[h>>>3]>>>6-(h&7)&3;if(b===0)continue;let A=s[h>>>1];if(A&1)i.v[A>>>6]|=b<<(A>>>1&31);else{if(b&2){let E=r[h];i.v[E>>>5]|=1<<(E&31)}if(b&1){let E=r[h+1];i.v[E>>>5]|=1<<(E&
31)}}}let m=o;if(m===void 0){j(i,u);let h=1/0;for(let b=0;b<8;b++){let A=a[b],E=y[b];for(let g=0;g<l.v.length;g++)l.v[g]=i.v[g]^A[g],d.v[g]=u.v[g]^E[g];let C=gt(l,d,h);C<h&&(h=C,m=b)}}let x=a[m];for(let h=0;h<
i.v.length;h++)i.v[h]^=x[h];return c||xt(i,t,n,m),i}var R=(t,n)=>{if(typeof t!="number")throw new TypeError(`"${n}" expected number, got type=${typeof t}`);if(!Number.isSafeInteger(t))throw new RangeError(
`"${n}" expected safe integer, got ${t}`);return t},X=(t,n)=>{if(typeof t!="string")throw new TypeError(`"${n}" expected string, got type=${typeof t}`);return t};function Et(t){let n=0;for(let e=0;e<t.
length;e++){let o=t.charCodeAt(e);if(o<128)n++;else if(o<2048)n+=2;else if(o<55296||o>57343)n+=3;else if(o<=56319&&e+1<t.length){let c=t.charCodeAt(e+1);c>=56320&&c<=57343?(n+=4,e++):n+=3}else n+=3}return n}
function vt(t,n){let e=U.byte[Math.floor((t+7)/17)];return Math.min((1<<e)-1,Math.floor((O(t,n).capacity-4-e)/8))}function Ct(t){return t instanceof Uint8Array||ArrayBuffer.isView(t)&&t.constructor.name===
"Uint8Array"&&"BYTES_PER_ELEMENT"in t&&t.BYTES_PER_ELEMENT===1}var Mt=(t,n,e)=>t.map[n]>=0&&t.map[e]>=0&&pt(t.m,t.map[n],t.map[e])===1,K=[10,27],W=String.fromCharCode(K[0]);function _t(t){let{m:n,W:e,
map:o}=t,c=new Array(e),{words:f,v:r}=n;for(let s=0;s<e;s++){let a=o[s],y=new Array(e);if(a<0)for(let w=0;w<e;w++)y[w]=!1;else{let w=a*f;for(let i=0;i<e;i++){let u=o[i];y[i]=u>=0&&(r[w+(u>>>5)]>>>(u&31)&
1)===1}}c[s]=y}return c}var B=["\u2588","\u2580","\u2584"," "],$t=(()=>{let t=[];for(let n=0;n<256;n++)t.push(B[n>>6]+B[n>>4&3]+B[n>>2&3]+B[n&3]);return t})();function St(t){let{m:n,W:e,map:o}=t,{words:c,
v:f}=n,r="";for(let s=0;s<e;s+=2){let a=o[s],y=s+1<e?o[s+1]:-2,w=a*c,i=y*c,u=0,l=0;for(let d=0;d<e;d++){let p=o[d],m=y===-2?1:0;p>=0&&(a>=0&&f[w+(p>>>5)]>>>(p&31)&1&&(m|=2),y>=0&&f[i+(p>>>5)]>>>(p&31)&
1&&(m|=1)),u=u<<2|m,++l===4&&(r+=$t[u],u=0,l=0)}for(let d=0;d<l;d++)r+=B[u>>2*(l-1-d)&3];r+=W}return r}function Tt(t){let n=t.W,e=String.fromCharCode(K[1]),o=e+"[0m",c="";for(let f=0;f<n;f++){for(let r=0;r<
n;r++)c+=Mt(t,r,f)?`${e}[40m  ${o}`:`${e}[1;47m  ${o}`;c+=W}return c}var S=t=>t<10?1:t<100?2:t<1e3?3:t<1e4?4:String(t).length,N=t=>t<0?1+S(-t):S(t),L;function Bt(t,n){let{m:e,W:o,map:c}=t,{words:f,v:r}=e;
(L===void 0||L.W!==o)&&(L={W:o,cmds:new Array(4*o)});let s=L.cmds,a=`<svg viewBox="0 0 ${o} ${o}" xmlns="http://www.w3.org/2000/svg">`,y="",w=0,i=0,u=!1;for(let l=0;l<o;l++){let d=c[l];if(d<0)continue;
let p=d*f;for(let m=0;m<o;m++){let x=c[m];if(x<0||!(r[p+(x>>>5)]>>>(x&31)&1))continue;if(!n){a+=`<rect x="${m}" y="${l}" width="1" height="1" />`;continue}let h=m-w,b=l-i,A;if(u&&m>=10&&b<=1&&N(h)+1<=
S(m)+S(l)){let E=(2*b+1)*o+h;A=s[E],A===void 0&&(A=s[E]=`m${h} ${b}h1v1h-1Z`)}else{let E;u?E=N(h)+N(b)<=S(m)+S(l)?`m${h} ${b}`:`M${m} ${l}`:E=`M${m} ${l}`,A=`${E}h1v1${m<10?`H${m}`:"h-1"}Z`}y+=A,w=m,i=
l,u=!0}}return n&&(a+=`<path d="${y}"/>`),a+"</svg>"}function q(t){let n=t.W,e=n*n,o=126,c=Math.floor(e/o),f=e%o,r=new Uint8Array(408+c*(o+2)+2+f+4),s=0,a=m=>{r[s++]=m&255,r[s++]=m>>>8};for(let m of[71,
73,70,56,55,97])r[s++]=m;a(n),a(n),r[s++]=246,s+=2,r[s++]=255,r[s++]=255,r[s++]=255,s+=381,r[s++]=44,s+=4,a(n),a(n),r[s++]=0,r[s++]=7;let{m:y,map:w}=t,{words:i,v:u}=y,l=new Uint8Array(n),d=r.length-4-
e,p=-2;for(let m=0,x=d;m<n;m++,x+=n){let h=w[m];if(h!==p&&(p=h,l.fill(0),h>=0)){let b=h*i;for(let A=0;A<n;A++){let E=w[A];E>=0&&(l[A]=u[b+(E>>>5)]>>>(E&31)&1)}}r.set(l,x)}for(let m=0,x=d;m<e;m+=o,x+=o){
let h=e-m<o?e-m:o;r[s++]=h+1,r[s++]=128,r.copyWithin(s,x,x+h),s+=h}return f===0&&(r[s++]=1,r[s++]=128),r[s++]=1,r[s++]=129,r[s++]=0,r[s++]=59,r}function Ut(t){let n=t,e;if(typeof n.toBase64=="function")
e=n.toBase64();else{let o="";for(let c=0;c<n.length;c+=8192)o+=String.fromCharCode(...n.subarray(c,c+8192));e=btoa(o)}return"data:image/gif;base64,"+e}function kt(t,n="raw",e={}){if(X(t,"text"),X(n,"o\
utput"),typeof e!="object"||e===null||Array.isArray(e))throw new TypeError(`"opts" expected object, got type=${typeof e}`);let o=e.version;o!==void 0&&(o=Z(o));let c=e.ecc!==void 0?e.ecc:"medium";Q.includes(
c)||_(`invalid ecc=${c}`);let f=e.encoding!==void 0?e.encoding:at(t);if(U[f]||_(`invalid encoding=${f}`),f!=="byte"){let h=f==="numeric"?10:I.length;for(let b=0;b<t.length;b++){let A=k[t.charCodeAt(b)];
if(!(A>=0&&A<h)){let E=String.fromCodePoint(t.codePointAt(b));_(`Unknown letter: "${E}". Allowed: ${I.slice(0,h)}`)}}}e.mask!==void 0&&(R(e.mask,"opts.mask")<0||e.mask>7)&&_(`invalid mask=${e.mask}`);
let r=e.textEncoder;if(f==="byte"&&r===void 0){let h=vt(o===void 0?40:o,c);(t.length>h||Et(t)>h)&&_("Capacity overflow")}let s=f==="byte"?(r!==void 0?r:h=>new TextEncoder().encode(h))(t):void 0;if(s!==
void 0&&!Ct(s))throw new TypeError(`"opts.textEncoder" expected Uint8Array, got type=${typeof s}`);let a=f==="byte"?s.length:t.length,y=f==="numeric"?Math.floor(a/3)*10+[0,4,7][a%3]:f==="alphanumeric"?
Math.floor(a/2)*11+a%2*6:a*8;if(o===void 0){for(o=1;o<=40;o++){let h=U[f][Math.floor((o+7)/17)];if(a<1<<h&&4+h+y<=O(o,c).capacity)break}o>40&&_("Capacity overflow")}else{let h=U[f][Math.floor((o+7)/17)];
(a>=1<<h||4+h+y>O(o,c).capacity)&&_("Capacity overflow")}let w=ut(o,c,t,f,s),i=At(o,c,w,e.mask),u=e.border===void 0?2:R(e.border,"opts.border");if(u<=0)throw new RangeError(`invalid border=${u}`);let l=e.
scale===void 0?1:R(e.scale,"opts.scale");if(l<=0||l>1024)throw new RangeError(`invalid scale factor: ${l}`);let d=(i.size+2*u)*l,p=n==="ascii"||n==="gif"||n==="data-url"?4096:1024;if(d>p)throw new RangeError(
`invalid opts: output is ${d}x${d} (max ${p}), reduce border/scale`);let m=new Int32Array(d);for(let h=0;h<d;h++){let b=Math.floor(h/l)-u;m[h]=b>=0&&b<i.size?b:-1}let x={m:i,W:d,map:m};return n==="raw"?
_t(x):n==="ascii"?St(x):n==="term"?Tt(x):n==="svg"?Bt(x,e.optimize===void 0?!0:e.optimize):n==="gif"?q(x):n==="data-url"?Ut(q(x)):_(`Unknown output: ${n}`)}export{kt as encodeQR};
