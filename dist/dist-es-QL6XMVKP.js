import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c,d,e,f,g}from"./chunk-ADEJBW2N.js";import"./chunk-DLYQCALO.js";import"./chunk-X2ETHGZV.js";import"./chunk-226HKXVQ.js";import"./chunk-22K6HSPR.js";export{f as ENV_ACCOUNT_ID,e as ENV_CREDENTIAL_SCOPE,d as ENV_EXPIRATION,a as ENV_KEY,b as ENV_SECRET,c as ENV_SESSION,g as fromEnv};
