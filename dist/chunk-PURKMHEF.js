import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{n as v,o as b,p as x}from"./chunk-SRX7BOGB.js";import{n as k}from"./chunk-QHEIMUED.js";import{d as h,m as w}from"./chunk-57SCX7HX.js";import{a as u}from"./chunk-22K6HSPR.js";import{generateKeyPairSync as P}from"node:crypto";import{mkdirSync as S,mkdtempSync as R,readdirSync as A,writeFileSync as f}from"node:fs";import{tmpdir as $}from"node:os";import{dirname as O,join as r}from"node:path";var K={"app/config.xml":`<widget xmlns="http://www.w3.org/ns/widgets" id="http://example.org/demo" version="1.0.0">
  <name>Demo</name>
  <content src="index.html"/>
</widget>
`,"app/index.html":`<!doctype html>
<title>Demo</title>
<script src="js/main.js"></script>
`,"app/js/main.js":`document.title = 'Signed with packseal';
`};function N(d){let t=d??R(r($(),"packseal-demo-"));try{if(S(t,{recursive:!0}),A(t).length>0)throw h(`${t} is not empty, and the demo overwrites nothing. Name a new folder, or none.`);for(let[e,p]of Object.entries(K))S(O(r(t,e)),{recursive:!0}),f(r(t,e),p);return t}catch(e){throw w("write",t,e)}}u(N,"prepare");async function H({folder:d,onStep:t}={}){let e=N(d),[p,o]=[r(e,"app"),r(e,"app.wgt")];async function g(i){
let[s,m,l]=[r(e,`${i}.key`),r(e,`${i}.pem`),`CN=Demo ${i}`],{privateKey:D}=P("rsa",{modulusLength:2048});return f(s,D.export({type:"pkcs8",format:"pem"}),{mode:384}),f(m,await k({key:s,subject:l})),t?.({title:`A certificate for a throwaway ${i} key`,command:["key","self-sign","--key",s,"--subject",l,"--output",m]}),{key:s,cert:m}}u(g,"identity");let n=await g("author"),c=await g("distributor"),y=[
"--trust-author",n.cert],j=[["The author packs and signs the folder",["sign",p,"--key",n.key,"--cert",n.cert,"--output",o],()=>b(p,{...n,output:o})],["The distributor vets it and countersigns",["countersign",o,"--key",c.key,"--cert",c.cert,...y],()=>v(o,{...c,trustAuthor:n.cert})],["Anyone verifies both signatures",["verify",o,...y,"--trust-distributor",c.cert],()=>x(o,{trustAuthor:n.cert,trustDistributor:c.
cert})]],a;for(let[i,s,m]of j)if(a=await m(),t?.({title:i,command:s,report:a}),!a.ok)break;return a}u(H,"demo");export{H as a};
