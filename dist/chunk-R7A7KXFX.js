const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{PacksealError}from"./chunk-6X6BBZMP.js";async function shownKey(signer){try{return await signer.publicKey()}catch(error){if(error instanceof PacksealError&&error.code==="public-key-hidden")return error;throw error}}export{shownKey};
