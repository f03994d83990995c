const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{readSignedData}from"./chunk-SDV7EZGO.js";import"./chunk-WCQKNZTF.js";import"./chunk-YVPFM5H2.js";import"./chunk-CNZIJAHF.js";export{readSignedData};
