const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
var SIGNING_HASHES=["sha256","sha384","sha512"],HASH_BYTES={sha1:20,sha224:28,sha256:32,sha384:48,sha512:64};export{SIGNING_HASHES,HASH_BYTES};
