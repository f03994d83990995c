const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{MAX_TOKEN_BYTES,openToken}from"./chunk-R2XL7ZBN.js";import"./chunk-SDV7EZGO.js";import"./chunk-WCQKNZTF.js";import"./chunk-TW4BNN7T.js";import"./chunk-QFCVOBE2.js";import"./chunk-4BHPDCRT.js";import"./chunk-XTBL3EIC.js";import"./chunk-YVPFM5H2.js";import"./chunk-CQG2QAW2.js";import"./chunk-EJYYHQQP.js";import"./chunk-6X6BBZMP.js";
import"./chunk-CNZIJAHF.js";export{MAX_TOKEN_BYTES,openToken};
