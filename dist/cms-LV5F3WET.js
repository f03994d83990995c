const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{readSignedData}from"./chunk-WQYNCAYY.js";import"./chunk-EJJOZ6PV.js";import"./chunk-J726KVJE.js";import"./chunk-KDMZEL6E.js";import"./chunk-4M7HAK6V.js";import"./chunk-MSMWM6PJ.js";import"./chunk-CNZIJAHF.js";export{readSignedData};
