import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a as i}from"./chunk-57SCX7HX.js";import{a as r}from"./chunk-22K6HSPR.js";async function o(t){try{return await t.publicKey()}catch(e){if(e instanceof i&&e.code==="public-key-hidden")return e;throw e}}r(o,"shownKey");export{o as a};
