import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a}from"./chunk-P5GFQJ5E.js";import"./chunk-WJQ3BI7O.js";import"./chunk-22K6HSPR.js";export default a();
