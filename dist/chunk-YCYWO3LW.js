import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a as o}from"./chunk-22K6HSPR.js";var e=o(r=>String(Math.round(r/1048576)),"mebibytes");function g({packagesDone:r,packages:s,bytesDone:n,bytes:i}){let t=`${e(n)} of ${e(i)} MiB`;return s>1?`${r} of ${s} packages, ${t}`:t}o(g,"describeProgress");export{g as a};
