const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{durationFrom}from"./chunk-BKJD7JFB.js";function callTimeout(defaultSeconds){return durationFrom("PACKSEAL_KEY_TIMEOUT",defaultSeconds)}export{callTimeout};
