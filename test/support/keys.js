import { execFileSync } from 'node:child_process';
import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './paths.js';

export const openssl = (args, options) =>
  execFileSync('openssl', args, { stdio: 'pipe', ...options });

/** `rsa` (2048 bits), `rsa:BITS`, `dsa`, or a curve such as `P-256`. */
export function generateKey(type) {
  if (type.startsWith('P-')) return generateKeyPairSync('ec', { namedCurve: type }).privateKey;
  if (type === 'dsa')
    return generateKeyPairSync('dsa', { modulusLength: 1024, divisorLength: 160 }).privateKey;
  return generateKeyPairSync('rsa', { modulusLength: Number(type.split(':')[1] ?? 2048) })
    .privateKey;
}

const CA = ['basicConstraints=critical,CA:TRUE', 'keyUsage=critical,keyCertSign,cRLSign'];
const LEAF = [
  'basicConstraints=critical,CA:FALSE',
  'keyUsage=critical,digitalSignature',
  'extendedKeyUsage=codeSigning',
];
const asn1Time = (days) =>
  new Date(Date.now() + days * 864e5).toISOString().replace(/[-:T]|\.\d+/g, '');

/**
 * Has OpenSSL issue a certificate, self-signed without `issuer`. `from` and `to` are days from now;
 * `key` reuses a key file. Returns the paths `key`, `cert`, `chain` (up to, but without, the root)
 * and `root`, and `args` for the CLI.
 */
export function issue(
  name,
  {
    issuer,
    type = 'rsa',
    key,
    ca = false,
    extensions,
    from = -1,
    to = 365,
    hash = 'sha256',
    subject,
  } = {},
) {
  const folder = scratch();
  const file = (base, content = '') => {
    writeFileSync(join(folder, base), content);
    return join(folder, base);
  };
  key ??= file('key.pem', generateKey(type).export({ type: 'pkcs8', format: 'pem' }));
  const [cert, request] = [file('cert.pem'), file('request.pem')];
  const config = file(
    'ca.cnf',
    `[ca]\ndefault_ca=c\n[c]\ndatabase=${file('index.txt')}\nserial=${file('serial', `1${randomBytes(8).toString('hex')}0`)}\n` +
      '' +
      `new_certs_dir=${folder}\npolicy=p\n[p]\n[x]\n${(extensions ?? (ca ? CA : LEAF)).join('\n')}\n`,
  );
  openssl([
    'req',
    '-new',
    '-utf8',
    '-key',
    key,
    '-subj',
    subject ?? `/CN=${name}`,
    '-out',
    request,
  ]);
  openssl([
    ...[
      'ca',
      '-batch',
      '-notext',
      '-preserveDN',
      '-config',
      config,
      '-extensions',
      'x',
      '-md',
      hash,
      '-in',
      request,
      '-out',
      cert,
    ],
    ...['-startdate', asn1Time(from), '-enddate', asn1Time(to)],
    ...(issuer ? ['-cert', issuer.cert, '-keyfile', issuer.key] : ['-selfsign', '-keyfile', key]),
  ]);
  const above = issuer && issuer.cert !== issuer.root ? readFileSync(issuer.chain, 'utf8') : '';
  const chain = file('chain.pem', readFileSync(cert, 'utf8') + above);
  return { key, cert, chain, root: issuer?.root ?? cert, args: ['--key', key, '--cert', chain] };
}

/** A root and an intermediate under it. Pass the result as `issuer`; its `root` is the anchor. */
export function authority(name = 'Test') {
  const options = { ca: true, type: 'P-256', from: -3650, to: 3650 };
  return issue(`${name} CA`, { ...options, issuer: issue(`${name} Root`, options) });
}
