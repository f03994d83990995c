import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a as e}from"./chunk-22K6HSPR.js";var r=["vsix","office","hlkx","3mf","opc"],n=/^\[Content_Types\]\.xml(\/|$)/i;function c({names:t}){return t.some(o=>n.test(o))}e(c,"isOpenPackaging");export{r as a,c as b};
