const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
function asFlag(name,value){return value===void 0?`--${name}`:`--${name} ${value}`}var spelling=asFlag;function spellOptionsAs(chosen){spelling=chosen}function option(name,value){return spelling(name,value)}export{spellOptionsAs,option};
