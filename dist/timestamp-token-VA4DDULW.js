const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{MAX_TOKEN_BYTES,openToken}from"./chunk-H34K6HPD.js";import"./chunk-M6ULBX2H.js";import"./chunk-IICFDNZY.js";import"./chunk-5VXJYAZD.js";import"./chunk-TPOE2BYB.js";import"./chunk-RZ6F76YZ.js";import"./chunk-KSTZBUSD.js";import"./chunk-43LF7FJQ.js";import"./chunk-KMVIWYII.js";import"./chunk-FDFW5JJB.js";import"./chunk-SI6R22WB.js";
import"./chunk-CNZIJAHF.js";export{MAX_TOKEN_BYTES,openToken};
