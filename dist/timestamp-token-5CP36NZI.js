const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{MAX_TOKEN_BYTES,openToken}from"./chunk-SPR4SYTY.js";import"./chunk-NUKB7UHE.js";import"./chunk-5MPU5SSM.js";import"./chunk-WNHUT52W.js";import"./chunk-ZIAG3D34.js";import"./chunk-RZ6F76YZ.js";import"./chunk-UR6AWBFY.js";import"./chunk-ASWIWDDB.js";import"./chunk-DS3L2JPO.js";import"./chunk-FDFW5JJB.js";import"./chunk-SI6R22WB.js";
import"./chunk-CNZIJAHF.js";export{MAX_TOKEN_BYTES,openToken};
