// Timestamp, OCSP and CRL servers on loopback. OpenSSL makes every answer.
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { authority, issue, openssl } from './keys.js';
import { scratch, scratchFile } from './paths.js';

const DAY = 864e5;
const asn1Time = (days) =>
  new Date(Date.now() + days * DAY).toISOString().replace(/[-:T]|\.\d+/g, '');

/**
 * Serves `answer(request, response)`, which returns a body, an HTTP status, or nothing to take over
 * `response`.
 * `requests` collects each `{ method, url, headers, body }`.
 */
export async function serve(answer) {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const request = { method, url, headers, body: Buffer.concat(await incoming.toArray()) };
    requests.push(request);
    const result = await answer(request, response);
    if (typeof result === 'number') response.writeHead(result).end();
    else if (result !== undefined) response.end(result);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/`, requests, close, server };
}

const TSA_EXTENSIONS = [
  'keyUsage=critical,digitalSignature',
  'extendedKeyUsage=critical,timeStamping',
];

/** A timestamping certificate, under a new authority unless `options` names an issuer. */
export const timestamper = (options = {}) =>
  issue('Test TSA', {
    extensions: TSA_EXTENSIONS,
    from: -3000,
    to: 3000,
    ...options,
    issuer: options.issuer ?? authority('Time'),
  });

/** The answer of `openssl ts` to a DER query. `settings` overrides lines of its configuration. */
export function timestampReply(query, signer, settings = {}) {
  const lines = Object.entries({
    serial: scratchFile('serial', '01\n'),
    signer_cert: signer.cert,
    signer_key: signer.key,
    certs: signer.chain,
    signer_digest: 'sha256',
    default_policy: '1.2.3.4',
    digests: 'sha1,sha256,sha384,sha512',
    ess_cert_id_alg: 'sha256',
    ...settings,
  }).map(([name, value]) => `${name}=${value}\n`);
  const config = scratchFile('tsa.cnf', `[tsa]\ndefault_tsa=t\n[t]\n${lines.join('')}`);
  return openssl([
    'ts',
    '-reply',
    '-config',
    config,
    '-queryfile',
    scratchFile('query.tsq', query),
  ]);
}

/**
 * An RFC 3161 server; `root` is the path of its anchor. `answer(request, reply, response)` may
 * stand in for the honest answer, which is `reply(request.body)`.
 */
export async function startTsa({ signer = timestamper(), settings, answer } = {}) {
  const reply = (query) => timestampReply(query, signer, settings);
  const server = await serve((request, response) =>
    answer ? answer(request, reply, response) : reply(request.body),
  );
  return { ...server, root: signer.root, signer };
}

/**
 * OpenSSL's database. Each of `revoked` is a result of `issue`, to which `reason` and `on` (days
 * from now) may be added.
 */
function database(revoked, good = []) {
  const row = ({ cert }, state, revocation) => {
    const { serialNumber } = new X509Certificate(readFileSync(cert));
    return `${state}\t${asn1Time(365).slice(2)}\t${revocation}\t${serialNumber}\tunknown\t/CN=${serialNumber}\n`;
  };
  const when = ({ on = -0.5, reason }) =>
    [asn1Time(on).slice(2), ...(reason ? [reason] : [])].join();
  const rows = [
    ...revoked.map((item) => row(item, 'R', when(item))),
    ...good.map((item) => row(item, 'V', '')),
  ];
  return scratchFile('index.txt', rows.join(''));
}

/**
 * Has `issuer` sign a CRL that is current `from` and `to` days from now. Returns `path` (PEM) and
 * `der`.
 */
export function makeCrl(
  issuer,
  { revoked = [], from = -0.1, to = 7, hash = 'sha256', extensions = [], number = '01' } = {},
) {
  const folder = scratch();
  const [config, path] = [join(folder, 'ca.cnf'), join(folder, 'list.crl')];
  const settings = [
    `database=${database(revoked)}`,
    `crlnumber=${scratchFile('number', `${number}\n`)}`,
    'crl_extensions=x',
  ].join('\n');
  writeFileSync(config, `[ca]\ndefault_ca=c\n[c]\n${settings}\n[x]\n${extensions.join('\n')}\n`);
  openssl([
    ...[
      'ca',
      '-gencrl',
      '-config',
      config,
      '-cert',
      issuer.cert,
      '-keyfile',
      issuer.key,
      '-md',
      hash,
    ],
    ...['-crl_lastupdate', asn1Time(from), '-crl_nextupdate', asn1Time(to), '-out', path],
  ]);
  return {
    path,
    der: Buffer.from(readFileSync(path, 'utf8').replace(/-----.*-----/g, ''), 'base64'),
  };
}

/**
 * The answer of `openssl ocsp` to a DER request. A certificate that is neither `good` nor `revoked`
 * is unknown.
 */
export function ocspReply(
  request,
  issuer,
  { good = [], revoked = [], signer = issuer, args = ['-ndays', '1'] } = {},
) {
  const out = join(scratch(), 'response.der');
  openssl([
    ...[
      'ocsp',
      '-index',
      database(revoked, good),
      '-CA',
      issuer.cert,
      '-rsigner',
      signer.cert,
      '-rkey',
      signer.key,
    ],
    ...['-reqin', scratchFile('request.der', request), '-respout', out, ...args],
  ]);
  return readFileSync(out);
}

/**
 * An OCSP response about `subject`, as a signer would fetch it to embed. Returns `path` and `der`.
 */
export function makeOcsp(issuer, subject, { nonce = false, idHash = 'sha1', ...options } = {}) {
  const request = join(scratch(), 'request.der');
  openssl([
    'ocsp',
    `-${idHash}`,
    '-issuer',
    issuer.cert,
    '-cert',
    subject.cert,
    nonce ? '-nonce' : '-no_nonce',
    '-reqout',
    request,
  ]);
  const der = ocspReply(readFileSync(request), issuer, {
    good: options.revoked ? [] : [subject],
    ...options,
  });
  return { path: scratchFile('response.ocsp', der), der };
}

/**
 * An address to put in certificates before its answers can exist. Set `ocsp` and `crl` on the
 * result to functions like those that `serve` takes; `ocspExtension` and `crlExtension` are lines
 * for `issue`.
 */
export async function startStatusServer() {
  const status = await serve(
    (request, response) => status[request.url.slice(1)]?.(request, response) ?? 404,
  );
  return Object.assign(status, {
    ocspExtension: `authorityInfoAccess=OCSP;URI:${status.url}ocsp`,
    crlExtension: `crlDistributionPoints=URI:${status.url}crl`,
  });
}
