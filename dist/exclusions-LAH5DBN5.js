const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{decider,exclusions}from"./chunk-OZ7J5IWU.js";import"./chunk-2DPAOJSC.js";import"./chunk-36MZGRRS.js";import"./chunk-J726KVJE.js";import"./chunk-KDMZEL6E.js";import"./chunk-4M7HAK6V.js";import"./chunk-MSMWM6PJ.js";import"./chunk-CNZIJAHF.js";export{decider,exclusions};
