// The export `packseal/xml-crypto`, which lets xml-crypto's SignedXml sign with any packseal key.
// It imports nothing of xml-crypto, and states the few shapes that it needs. Everything exported
// here keeps working in later releases.
import { type BinaryLike, createHash, createPublicKey, type KeyLike, KeyObject } from 'node:crypto';
import { SIGNING_HASHES, type SigningHash } from './core/algorithms.ts';
import { usage } from './core/errors.ts';
// By reaching the whole library, this entry point keeps the bundler from splitting it further.
import { PacksealError, type Problem } from './index.ts';
import { checkOptions } from './operations/options/check.ts';
import type { KeyOptions } from './operations/options/options.ts';
import { mainKey } from './operations/signing/key-sources.ts';
import { toPem } from './pki/encoding/armor.ts';
import { checkKeyStrength } from './pki/signing/preflight.ts';
import { type IdentityOptions, OpenKey } from './signers/open.ts';
import type { CheckedKey } from './signers/opening/checked-key.ts';
import { startingAgain } from './signers/opening/sign-again.ts';
import { DIGEST_URIS, methodUri } from './xmldsig/algorithms.ts';
import { verifiesWith } from './xmldsig/signature-value.ts';

/** The key's options of the library's `sign`. A certificate is optional here. */
export interface XmlCryptoKeyOptions extends KeyOptions {
  allowExpired?: boolean;
}

/** What this module uses of xml-crypto's `SignedXml`. */
export interface SignedXmlLike<Options = unknown> {
  privateKey?: KeyLike;
  publicCert?: KeyLike;
  signatureAlgorithm?: string;
  SignatureAlgorithms: Record<string, new () => unknown>;
  HashAlgorithms: Record<string, new () => unknown>;
  computeSignatureAsync(xml: string, options?: Options): Promise<unknown>;
  getSignedXml(): string;
}

/** An open key. It can serve many SignedXml objects, also at once. Close it when you are done. */
export interface XmlCryptoKey extends AsyncDisposable {
  /** The identifier of the key's hash, for the `digestAlgorithm` of a reference. */
  readonly digestAlgorithm: string;
  /** What the library's `sign` would warn of, such as a certificate that expires soon. */
  readonly warnings: readonly Problem[];
  /**
   * Has `signedXml` sign a document with this key, and resolves to the signed document. `options`
   * are those of `computeSignatureAsync`. It starts again if the store has just replaced the key.
   */
  sign<Options>(signedXml: SignedXmlLike<Options>, xml: string, options?: Options): Promise<string>;
  /** Only sets `signedXml` up, for code that calls `computeSignatureAsync` itself. */
  attach(signedXml: SignedXmlLike): Promise<void>;
  close(): Promise<void>;
}

/** xml-crypto refuses to sign without a `privateKey`, though it only passes that on. */
const NO_PRIVATE_KEY = 'The private key stays in its store.';

function bytesOf(data: BinaryLike): Uint8Array {
  if (typeof data === 'string') return Buffer.from(data);
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

/** The class that xml-crypto asks for a signature, and that checks one with its `publicCert`. */
function signatureAlgorithm(key: CheckedKey, hash: SigningHash): new () => unknown {
  const method = { keyType: key.keyType, hash };
  return class {
    getAlgorithmName(): string {
      return methodUri(method);
    }

    async getSignatureAsync(signedInfo: BinaryLike): Promise<string> {
      const value = await key.sign(bytesOf(signedInfo), hash);
      return Buffer.from(value).toString('base64');
    }

    getSignature(): never {
      throw usage('A packseal key signs asynchronously. Call computeSignatureAsync() instead.');
    }

    verifySignature(signedInfo: string, given: KeyLike, value: string): boolean {
      const isPublic = given instanceof KeyObject && given.type === 'public';
      const publicKey = isPublic ? given : createPublicKey(given);
      return verifiesWith(publicKey, method, bytesOf(signedInfo), Buffer.from(value, 'base64'));
    }
  };
}

/** xml-crypto has no SHA-384 of its own, which is the hash of a P-384 key. */
function hashAlgorithm(hash: SigningHash): new () => unknown {
  return class {
    getAlgorithmName(): string {
      return DIGEST_URIS[hash];
    }

    getHash(xml: string): string {
      return createHash(hash).update(xml).digest('base64');
    }
  };
}

/** The hash that the caller's `signatureAlgorithm` asks for, or else the key's natural one. */
function chooseHash({ keyType, hashes }: CheckedKey, wanted: string | undefined): SigningHash {
  const uriFor = (hash: SigningHash): string => methodUri({ keyType, hash });
  const hash = wanted === undefined ? hashes[0] : hashes.find((item) => uriFor(item) === wanted);
  if (hash) return hash;
  throw usage(
    `The key cannot sign with the signatureAlgorithm ${wanted ?? ''}. ` +
      `Leave that unset, or use ${hashes.map(uriFor).join(' or ')}.`,
  );
}

/** `wanted` is what the caller had set on the object, before anything was set here. */
async function setUp(
  signedXml: SignedXmlLike<never>,
  opened: OpenKey,
  wanted: Pick<SignedXmlLike, 'signatureAlgorithm' | 'publicCert'>,
): Promise<void> {
  if (typeof signedXml.computeSignatureAsync !== 'function') {
    throw usage('This is no SignedXml of xml-crypto 6.4 or later. Pass one, or update xml-crypto.');
  }
  const latest = await opened.latest();
  const key = await latest.checked();
  const hash = chooseHash(key, wanted.signatureAlgorithm);
  const uri = methodUri({ keyType: key.keyType, hash });
  signedXml.signatureAlgorithm = uri;
  signedXml.SignatureAlgorithms[uri] = signatureAlgorithm(key, hash);
  for (const name of SIGNING_HASHES) {
    signedXml.HashAlgorithms[DIGEST_URIS[name]] ??= hashAlgorithm(name);
  }
  signedXml.privateKey = NO_PRIVATE_KEY;
  const chain = latest.chain.map(({ der }) => toPem('CERTIFICATE', der)).join('');
  signedXml.publicCert = wanted.publicCert ?? (chain || latest.publicKey);
}

/** Returns the warnings about a key and its chain, and throws if they are unfit to sign. */
function checkFit(key: OpenKey, { label, allowLegacy }: IdentityOptions): Problem[] {
  const fault = key.certificateFault;
  if (fault && fault.code !== 'signing-certificate-missing') throw fault;
  const problems = fault ? checkKeyStrength(key.publicKey, label, allowLegacy) : key.checkChain();
  const error = problems.find(({ severity }) => severity === 'error');
  if (error) throw new PacksealError(error.code, error.message);
  return problems;
}

async function adapt(opened: OpenKey, options: IdentityOptions): Promise<XmlCryptoKey> {
  const warnings = checkFit(opened, options);
  const { hashes } = await opened.checked();
  const close = (): Promise<void> => opened[Symbol.asyncDispose]();
  return {
    digestAlgorithm: DIGEST_URIS[hashes[0]],
    warnings,
    sign(signedXml, xml, computeOptions) {
      const { signatureAlgorithm, publicCert } = signedXml;
      return startingAgain(async () => {
        await setUp(signedXml, opened, { signatureAlgorithm, publicCert });
        await signedXml.computeSignatureAsync(xml, computeOptions);
        return signedXml.getSignedXml();
      });
    },
    attach: (signedXml) => setUp(signedXml, opened, signedXml),
    close,
    [Symbol.asyncDispose]: close,
  };
}

/**
 * Opens a key for xml-crypto. It rejects with a PacksealError if the key cannot sign.
 *
 * @example
 * await using key = await openKey({ key: 'awskms:///alias/saml', cert: 'idp.pem' });
 * const signed = await key.sign(signedXml, assertion);
 */
export async function openKey(options: XmlCryptoKeyOptions): Promise<XmlCryptoKey> {
  const identity = await mainKey(checkOptions('key check', options)).options();
  const opened = await OpenKey.open(identity);
  try {
    return await adapt(opened, identity);
  } catch (error) {
    await opened[Symbol.asyncDispose]();
    throw error;
  }
}
