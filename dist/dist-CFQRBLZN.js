import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a}from"./chunk-3RG33EWW.js";import"./chunk-WJQ3BI7O.js";import"./chunk-22K6HSPR.js";export default a();
