import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
var a=["sha256","sha384","sha512"],s={sha1:20,sha224:28,sha256:32,sha384:48,sha512:64};export{a,s as b};
