import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a as r}from"./chunk-PIFKVUZ3.js";import{a as s}from"./chunk-22K6HSPR.js";function n(){for(let o of["SIGINT","SIGTERM","SIGHUP"])process.once(o,()=>{r(),process.kill(process.pid,o==="SIGHUP"&&process.platform==="win32"?"SIGTERM":o)})}s(n,"cleanUpOnSignals");export{n as a};
