const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{require_dist2 as require_dist}from"./chunk-HKH64WZZ.js";import"./chunk-CNZIJAHF.js";export default require_dist();
