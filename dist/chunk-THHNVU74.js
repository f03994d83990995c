const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{decodeText,fileError}from"./chunk-MSMWM6PJ.js";import{readFileSync}from"node:fs";function readSecretFile(path,what){try{return decodeText(readFileSync(path)).replace(/\r?\n$/,"")}catch(error){throw fileError("read",what,{code:error.code})}}export{readSecretFile};
