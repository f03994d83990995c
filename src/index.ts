// The library's public face. Everything exported here keeps working in later releases.
export type { HashName, Material, SignatureAlgorithm, SigningHash } from './core/algorithms.ts';
export type { Code } from './core/codes/index.ts';
export { PacksealError, ServiceError } from './core/errors.ts';
export { DEFAULT_LIMITS, type Limits } from './core/limits.ts';
export { exitCodeOf } from './core/report.ts';
export type {
  CertificateSummary,
  Coverage,
  FormatName,
  PackageReport,
  Problem,
  Report,
  Role,
  SignatureReport,
  Status,
  TimestampSummary,
} from './core/report.ts';
export type { TizenLevel } from './formats/widget/tizen/authorities.ts';
export type { Instruction } from './init/setup.ts';
export { countersign } from './operations/countersign.ts';
export { demo, type DemoOptions, type DemoStep } from './operations/demo.ts';
export { init, type InitOptions, type InitReport } from './operations/init.ts';
export { inspect } from './operations/inspect.ts';
export {
  checkKey,
  createCsr,
  type CsrOptions,
  type KeyReport,
  selfSign,
  type SelfSignOptions,
} from './operations/key.ts';
export type * from './operations/options/options.ts';
export { sign } from './operations/sign.ts';
export { unsign } from './operations/unsign.ts';
export { verify } from './operations/verify.ts';
export { Certificate } from './pki/certificates/certificate.ts';
export type { Signer } from './signers/signer.ts';
