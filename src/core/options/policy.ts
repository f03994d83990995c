// The options that say what a package must be in order to pass.
import { ROLES } from '../report.ts';
import { JUDGING_COMMANDS, type OptionTable, SIGNING_COMMANDS } from './option.ts';

const WITH_VERDICT = [...SIGNING_COMMANDS, 'verify'] as const;

const TRUST_MATERIAL = {
  type: 'material',
  value: 'FILE',
  repeats: true,
  commands: JUDGING_COMMANDS,
} as const;

export const TRUST_OPTIONS = {
  trust: {
    ...TRUST_MATERIAL,
    help: 'Anchors for any role. A leaf certificate or a public key pins that signer.',
    see: 'verifying.md#policy',
  },
  'trust-author': {
    ...TRUST_MATERIAL,
    help: 'Anchors for the author, whose signature becomes required.',
  },
  'trust-distributor': {
    ...TRUST_MATERIAL,
    help: 'Anchors for distributors, one of whose signatures becomes required.',
  },
  'trust-timestamp': {
    ...TRUST_MATERIAL,
    help: 'Anchors for timestamp authorities.',
  },
  require: {
    type: 'choice',
    value: 'ROLE',
    choices: ROLES,
    repeats: true,
    commands: JUDGING_COMMANDS,
    help: 'A role that needs a trusted signature.',
  },
  'same-author-as': {
    type: 'text',
    value: 'PACKAGE',
    commands: WITH_VERDICT,
    help: "An earlier release, whose author's key must be the same.",
    see: 'verifying.md#the-same-author',
  },
  crl: {
    ...TRUST_MATERIAL,
    help: 'A CRL to apply.',
  },
  revocation: {
    type: 'choice',
    value: 'MODE',
    choices: ['offline', 'online', 'required'],
    commands: JUDGING_COMMANDS,
    help:
      'The default applies the CRLs at hand. `online` also asks OCSP and CRL servers. ' +
      '`required` asks nobody, and needs a current CRL for every certificate below the anchor.',
    see: 'revocation.md',
  },
  at: {
    type: 'time',
    value: 'TIME',
    commands: JUDGING_COMMANDS,
    help: 'The time to judge at, in ISO 8601: UTC unless it names a zone. The default is now.',
  },
  'integrity-only': {
    type: 'switch',
    commands: JUDGING_COMMANDS,
    help: 'Checks that the signatures are intact, and not who made them.',
  },
} as const satisfies OptionTable;

export const STRICTNESS_OPTIONS = {
  strict: {
    type: 'switch',
    commands: WITH_VERDICT,
    help: 'A warning fails the package, which is then not written or published.',
    see: 'verifying.md#strict',
  },
  accept: {
    type: 'code',
    value: 'CODE',
    repeats: true,
    commands: WITH_VERDICT,
    help: 'A warning that is expected, and so passes a strict run. It never softens an error.',
    see: 'problems.md',
  },
  device: {
    type: 'text',
    value: 'DUID',
    repeats: true,
    commands: [...WITH_VERDICT, 'key check'],
    help: "A Tizen device. Fails if the distributor's certificate lists devices and not this one.",
  },
} as const satisfies OptionTable;
