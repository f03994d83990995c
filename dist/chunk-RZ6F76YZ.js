const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
var DEVICE_URI=/^URN:tizen:deviceid=(.+)$/i;function deviceIdsOf(certificate){return certificate.uris.flatMap(uri=>DEVICE_URI.exec(uri)?.[1]??[])}export{deviceIdsOf};
