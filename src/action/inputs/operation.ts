import { SIGNING_HASHES, type Material } from '../../core/algorithms.ts';
import { PacksealError, usage } from '../../core/errors.ts';
import { parseLimits } from '../../core/limits.ts';
import { FORMAT_NAMES, ROLES } from '../../core/report.ts';
import { isLocalKey } from '../../operations/key.ts';
import type {
  CommonOptions,
  CountersignOptions,
  OutsideOptions,
  SigningOptions,
  SignOptions,
  TrustOptions,
  VerifyOptions,
} from '../../operations/options/options.ts';
import { globMeansFolder } from '../../operations/batch/outputs.ts';
import { splitMaterial } from './material.ts';
import type { Command, InputName } from './table.ts';
import { choice, choices, flag, lines, text } from './values.ts';

export type Signing =
  | { command: 'sign'; options: SignOptions }
  | { command: 'countersign'; options: CountersignOptions };

export type Operation = Signing | { command: 'verify'; options: VerifyOptions };

function material(name: InputName): Material[] | undefined {
  const value = text(name);
  return value === undefined ? undefined : splitMaterial(value);
}

function key(name: InputName): string | undefined {
  const value = text(name);
  if (flag('allow-local-key') || value === undefined || !isLocalKey(value)) return value;
  throw new PacksealError(
    'local-key-refused',
    `The input ${name} is a private key on the runner, where every step can copy it. Name a key in a KMS or HSM (awskms:///…, gcpkms://…, pkcs11:…), or set allow-local-key: true.`,
  );
}

/** The operations get the packages, not the globs. One glob must mean a folder however many files it matches. */
function output(): string | undefined {
  const path = text('output');
  return path && !/[/\\]$/.test(path) && globMeansFolder(lines('files') ?? [], path)
    ? `${path}/`
    : path;
}

function commonOptions(): CommonOptions {
  return {
    format: choice('format', FORMAT_NAMES),
    shard: text('shard'),
    allowLegacy: flag('allow-legacy'),
    limits: parseLimits(lines('limit') ?? []),
  };
}

function checkingOptions(): TrustOptions & OutsideOptions {
  return {
    trust: material('trust'),
    trustAuthor: material('trust-author'),
    trustDistributor: material('trust-distributor'),
    trustTimestamp: material('trust-timestamp'),
    require: choices('require', ROLES),
    sameAuthorAs: text('same-author-as'),
    crl: material('crl'),
    revocation: choice('revocation', ['offline', 'online']),
    at: text('at'),
    integrityOnly: flag('integrity-only'),
    resolve: lines('resolve'),
    hmacKey: text('hmac-key'),
  };
}

function signingOptions(): SigningOptions {
  const signingKey = key('key');
  if (signingKey === undefined) {
    throw usage(
      'The input key is empty. Name the signing key; if it comes from a secret or a variable, set that.',
    );
  }
  return {
    ...commonOptions(),
    key: signingKey,
    cert: material('cert'),
    hash: choice('hash', SIGNING_HASHES),
    pin: text('pin'),
    keyPassword: text('key-password'),
    output: output(),
    replace: flag('replace'),
    timestamp: lines('timestamp'),
    embedCrl: material('embed-crl'),
    embedOcsp: material('embed-ocsp'),
  };
}

function signOptions(): SignOptions {
  return {
    ...signingOptions(),
    exclude: lines('exclude'),
    detached: flag('detached'),
    sameAuthorAs: text('same-author-as'),
    distributorKey: key('distributor-key'),
    distributorCert: material('distributor-cert'),
    distributorPin: text('distributor-pin'),
    distributorKeyPassword: text('distributor-key-password'),
  };
}

/** Reads the inputs that are flags of the command line. */
export function readOperation(command: Command): Operation {
  switch (command) {
    case 'sign':
      return { command, options: signOptions() };
    case 'countersign':
      return {
        command,
        options: { ...signingOptions(), ...checkingOptions(), number: text('number') },
      };
    case 'verify':
      return {
        command,
        options: {
          ...commonOptions(),
          ...checkingOptions(),
          cert: material('cert'),
          detached: flag('detached'),
        },
      };
  }
}
