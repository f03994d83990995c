const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{MAX_TOKEN_BYTES,openToken}from"./chunk-Q4574LUF.js";import"./chunk-OA7UZ4WG.js";import"./chunk-O47E5ZYF.js";import"./chunk-SB4FPLGE.js";import"./chunk-WQ5REO7N.js";import"./chunk-RZ6F76YZ.js";import"./chunk-H6N6MN57.js";import"./chunk-ESCKCBOD.js";import"./chunk-2ZPGOMFL.js";import"./chunk-ZX53S233.js";import"./chunk-VU4YQZFQ.js";
import"./chunk-CNZIJAHF.js";export{MAX_TOKEN_BYTES,openToken};
