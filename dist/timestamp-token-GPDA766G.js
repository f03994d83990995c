const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{MAX_TOKEN_BYTES,openToken}from"./chunk-IPCGPQTB.js";import"./chunk-N6SZAA75.js";import"./chunk-RNRNQMVT.js";import"./chunk-UUHFHLJX.js";import"./chunk-EEM3UN35.js";import"./chunk-RZ6F76YZ.js";import"./chunk-B6HGG4TM.js";import"./chunk-KMFZQQSF.js";import"./chunk-C2KSRIL7.js";import"./chunk-FDFW5JJB.js";import"./chunk-SI6R22WB.js";
import"./chunk-CNZIJAHF.js";export{MAX_TOKEN_BYTES,openToken};
