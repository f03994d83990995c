const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{decider,exclusions}from"./chunk-K3WFAKFA.js";import"./chunk-2DPAOJSC.js";import"./chunk-36MZGRRS.js";import"./chunk-CNZIJAHF.js";export{decider,exclusions};
