#!/usr/bin/env node
const require=(id)=>process.getBuiltinModule(id)??process.getBuiltinModule('module').createRequire(import.meta.url)(id);
import{listAhead}from"./chunk-4M7HAK6V.js";import"./chunk-CNZIJAHF.js";function expectPackages(paths){try{for(let path of paths)listAhead(path)}catch{}}var args=process.argv.slice(2);expectPackages(args);var{main}=await import("./program-2KK7Z743.js");process.exitCode=await main(args);
