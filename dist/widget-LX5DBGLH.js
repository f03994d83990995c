const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{WidgetFormat}from"./chunk-MXZKXKXY.js";import"./chunk-VRNHDC3P.js";import"./chunk-3FRM5ZZ4.js";import"./chunk-YL7332RM.js";import"./chunk-4M7HAK6V.js";import"./chunk-MSMWM6PJ.js";import"./chunk-CNZIJAHF.js";export{WidgetFormat};
