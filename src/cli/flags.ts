// The flags of each command. Commander turns their names into the library's option names.
import { Option } from 'commander';
import { usage } from '../core/errors.ts';
import { FORMAT_NAMES } from '../core/report.ts';

function flag(syntax: string, description: string): Option {
  const option = new Option(syntax, description);
  if (!option.required) return option;
  return option.argParser((value: string, previous: string | undefined) => {
    if (previous !== undefined)
      throw usage(`${option.long ?? ''} is given twice, but takes one value. Drop one.`);
    return value;
  });
}

function repeated(syntax: string, description: string): Option {
  return new Option(syntax, `${description} (repeatable)`).argParser(
    (value: string, previous: string[] | undefined) => [...(previous ?? []), value],
  );
}

const json = (): Option => flag('--json', 'print the report alone on standard output');
const allowLegacy = (): Option =>
  flag('--allow-legacy', 'accept SHA-1, DSA and RSA keys of 1024 to 2047 bits');
const output = (): Option =>
  flag('--output <path>', 'where to write; a folder for several inputs (default: in place)');
const sameAuthor = (): Option =>
  flag('--same-author-as <package>', "the author's key must be that of this earlier release");

const common = (): Option[] => [
  flag('--format <format>', `override detection: ${FORMAT_NAMES.join(', ')}`),
  flag('--shard <i/n>', 'take a stable Nth of the inputs'),
  repeated(
    '--limit <name=n>',
    'change a limit: entries, size, xml-size, depth, signatures, certificates',
  ),
  allowLegacy(),
  json(),
];

const key = (): Option[] => [
  flag('--key <key>', 'awskms:///…, gcpkms://…, pkcs11:… or a key file').makeOptionMandatory(),
  repeated('--cert <file>', "the signer's certificate and its chain"),
  flag('--hash <hash>', 'sha256, sha384 or sha512 (default: by format and key)'),
];

const signing = (): Option[] => [
  ...key(),
  output(),
  repeated('--timestamp <url>', 'an RFC 3161 server; later ones are fall-backs'),
  repeated('--embed-crl <file>', 'a CRL to carry in the signature'),
  repeated('--embed-ocsp <file>', 'an OCSP response to carry in the signature'),
];

const trust = (): Option[] => [
  repeated(
    '--trust <file>',
    'anchors for any role; a leaf certificate or public key pins that signer',
  ),
  repeated('--trust-author <file>', 'anchors for the author, who becomes required'),
  repeated('--trust-distributor <file>', 'anchors for distributors, one of whom becomes required'),
  repeated('--require <role>', 'a trusted author or distributor signature must exist'),
  sameAuthor(),
  repeated('--crl <file>', 'a CRL to apply'),
  flag('--revocation <mode>', 'offline (default), or online, which also asks OCSP and CRL servers'),
  repeated('--trust-timestamp <file>', 'anchors for timestamp authorities'),
  flag('--at <time>', 'the time to judge at (default: now)'),
  flag('--integrity-only', 'check that signatures are intact, not who made them'),
];

const outside = (): Option[] => [
  repeated('--resolve <uri=file>', 'local content for a reference that leads outside'),
  flag('--hmac-key <file>', 'the secret of an HMAC signature (xml only)'),
];

const reading = (): Option[] => [
  repeated('--cert <file>', 'a certificate that the signature does not carry'),
  flag('--detached', 'check INPUT.sig.xml, whatever the input holds itself'),
  ...outside(),
  ...common(),
];

const request = (): Option[] => [
  ...key(),
  flag('--subject <dn>', 'such as "CN=Example,O=Example Ltd,C=US"').makeOptionMandatory(),
  repeated('--san <name>', 'URI:…, DNS:… or email:…'),
  flag('--output <file>', 'where to write the PEM (default: standard output)'),
  allowLegacy(),
  json(),
];

export const FLAGS = {
  sign: () => [
    ...signing(),
    flag('--replace', 'drop every signature that is there'),
    repeated('--exclude <glob>', 'leave files out; !GLOB keeps one that is left out by default'),
    flag('--distributor-key <key>', 'add a distributor signature in the same pass'),
    repeated('--distributor-cert <file>', "the distributor's certificate and its chain"),
    flag('--detached', 'sign any file, into INPUT.sig.xml'),
    sameAuthor(),
    ...common(),
  ],
  countersign: () => [
    ...signing(),
    flag('--number <n>', 'the number in the signature file name (default: the highest plus one)'),
    flag('--replace', 'drop the other distributor signatures'),
    ...trust(),
    ...outside(),
    ...common(),
  ],
  verify: () => [...trust(), ...reading()],
  inspect: reading,
  unsign: () => [
    repeated('--only <signature>', 'remove just this signature, as inspect names it'),
    output(),
    ...common(),
  ],
  check: () => [...key(), allowLegacy(), json()],
  csr: request,
  'self-sign': () => [...request(), flag('--days <n>', 'how long it is valid (default: 3650)')],
  demo: () => [json()],
} satisfies Record<string, () => Option[]>;
