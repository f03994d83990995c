import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a as n}from"./chunk-22K6HSPR.js";var o=new Set;function i(t){let e={hear:t};return o.add(e),()=>{o.delete(e)}}n(i,"onNotice");function r(t){for(let e of o)e.hear(t)}n(r,"notify");export{i as a,r as b};
