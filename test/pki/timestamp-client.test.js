// Getting a timestamp, from servers whose answers OpenSSL makes.
import { describe, expect, it, onTestFinished } from 'vitest';
import { ServiceError } from '../../src/core/errors.ts';
import { fetchToken } from '../../src/pki/timestamps/timestamp-client.ts';
import { quota } from '../signers/support/loopback.js';
import { refused, signBatch, signWidget } from '../signers/support/signing.js';
import { authority, issue, openssl } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';
import { startTsa, timestamper } from '../support/responders.js';

const ca = authority();
const signer = timestamper({ issuer: ca, type: 'P-256' });
const author = issue('Author', { issuer: ca, type: 'P-256' });
const data = Buffer.from('a signature value');
const dataFile = scratchFile('data', data);
const query = (args = ['-sha256', '-cert']) =>
  openssl(['ts', '-query', '-data', dataFile, ...args]);

async function start(options) {
  const tsa = await startTsa({ signer, ...options });
  onTestFinished(tsa.close);
  return tsa;
}

const using = (servers, env) => ({
  key: author.key,
  cert: author.chain,
  options: { timestamp: servers.map(({ url }) => url) },
  env,
});
const sign = (...servers) => signWidget(using(servers));
const refusing = (status, headers, text) => ({
  answer: (_, __, response) => void response.writeHead(status, headers).end(text),
});

function expectStamped({ code, message, report }) {
  expect({ code, message }).toEqual({ code: 0 });
  const authorities = report.packages.map(({ signatures }) => signatures[0].timestamp.authority);
  expect(new Set(authorities)).toEqual(new Set(['CN=Test TSA']));
}

describe('a token', () => {
  it.each(['sha256', 'sha384', 'sha512'])('over %s is one that OpenSSL verifies', async (hash) => {
    const { url, requests } = await start();
    const { der } = await fetchToken(data, hash, [url]);
    const token = ['-token_in', '-in', scratchFile('token', der)];
    const verdict = openssl(['ts', '-verify', ...token, '-data', dataFile, '-CAfile', ca.root]);
    expect(String(verdict)).toContain('OK');
    expect(String(openssl(['ts', '-reply', ...token, '-text']))).toContain(
      `Hash Algorithm: ${hash}`,
    );
    expect(requests[0].headers['content-type']).toBe('application/timestamp-query');
  });

  it('is taken from an answer of 201', async () => {
    const answer = ({ body }, reply, response) => void response.writeHead(201).end(reply(body));
    expectStamped(await sign(await start({ answer })));
  });

  const withOtherImprint = (body) => Buffer.from(body).fill(0, 30, 34);
  const withLastBitChanged = (reply) => reply.fill(reply.at(-1) ^ 1, reply.length - 1);
  const page = '<html><style>p{}</style><h1>Forbidden</h1>\n<p>Customers only.</p></html>';
  it.each([
    ['a replayed token', { answer: (_, reply) => reply(query()) }, 'another request'],
    [
      'a token with no nonce',
      { answer: (_, reply) => reply(query(['-sha256', '-cert', '-no_nonce'])) },
      'another request',
    ],
    [
      'a token for other data',
      { answer: ({ body }, reply) => reply(withOtherImprint(body)) },
      'other data',
    ],
    [
      'a token with a broken signature',
      { answer: ({ body }, reply) => withLastBitChanged(reply(body)) },
      'does not fit',
    ],
    ['a rejection', { settings: { digests: 'sha1' } }, /try another --hash.*is not supported/],
    ['a web page', { answer: () => '<html></html>' }, 'not an RFC 3161 response'],
    ['HTTP 403', refusing(403, {}, page), '(HTTP 403, saying "Forbidden Customers only.")'],
    ['HTTP 400 with bytes', refusing(400, {}, Buffer.of(0x30, 3, 2, 1, 2)), '(HTTP 400)'],
  ])('is not taken from %s, nor asked for again', async (_, options, reason) => {
    const { url, requests } = await start(options);
    await expect(fetchToken(data, 'sha256', [url])).rejects.toThrow(reason);
    expect(requests).toHaveLength(1);
  });
});

describe('a failing server', () => {
  it('is asked again after an error and a dropped connection', async () => {
    const answers = [
      () => 503,
      (_, __, response) => void response.destroy(),
      ({ body }, reply) => reply(body),
    ];
    expectStamped(await sign(await start({ answer: (...args) => answers.shift()(...args) })));
  });

  it('gives way to the next before it is asked again', async () => {
    const down = await start({ answer: () => 503 });
    expectStamped(await sign(down, await start()));
    expect(down.requests).toHaveLength(1);
  });

  it('is given up after three rounds, and only the origin of its URL is shown', async () => {
    const answer = ({ url }, _, response) => void response.writeHead(500).end(`No ${url}`);
    const { url, requests } = await start({ answer });
    const secret = `${url.replace('//', '//hidden-1:hidden-2@')}hidden-3?hidden-4&a=hidden-5`;
    const error = await fetchToken(data, 'sha256', [secret]).catch((e) => e);
    expect(error).toBeInstanceOf(ServiceError);
    expect(error.message).toContain(`${url.slice(0, -1)} (HTTP 500, saying "No `);
    expect(error.message).not.toContain('hidden');
    expect(requests).toHaveLength(3);
  });

  it('moves down the list when it is silent', async () => {
    const [silent, up] = [await start({ answer: () => {} }), await start()];
    const how = using([silent, up], { PACKSEAL_TIMESTAMP_TIMEOUT: '2' });
    expectStamped(await signWidget(how));
    expectStamped(await signBatch(3, how));
    expect(silent.requests).toHaveLength(1);
  });

  it('is wrong usage if its address is not HTTP', async () => {
    await expect(fetchToken(data, 'sha256', ['data:,x'])).rejects.toMatchObject({ code: 'usage' });
  });
});

describe('a server with a quota', () => {
  it('stamps a whole batch, and the user hears of the wait', async () => {
    const isFull = quota(4, 1000);
    const tooMany = refusing(429, { 'retry-after': 1 }).answer;
    const answer = (...args) => (isFull() ? tooMany(...args) : args[1](args[0].body));
    const result = await signBatch(12, using([await start({ answer })]));
    expectStamped(result);
    expect(result.notices).toEqual([expect.stringMatching(/limits the rate.*up to 120 s/)]);
  });

  it('may word it as a bare 503, once it has answered', async () => {
    let count = 0;
    const busy = refusing(503).answer;
    const isFull = () => ++count > 1 && count < 6;
    const answer = (...args) => (isFull() ? busy(...args) : args[1](args[0].body));
    const { url } = await start({ answer });
    await fetchToken(data, 'sha256', [url]);
    await fetchToken(data, 'sha256', [url]);
    expect(count).toBe(6);
  });

  it('is left alone while another can serve', async () => {
    const busy = await start(refusing(429, { 'retry-after': 100 }));
    const up = await start();
    expectStamped(await sign(busy, up));
    expectStamped(await sign(busy, up));
    expect(busy.requests).toHaveLength(1);
  });

  it('is waited for when the other is down', async () => {
    const answers = [refusing(503, { 'retry-after': 1 }).answer, ({ body }, reply) => reply(body)];
    const busy = await start({ answer: (...args) => answers.shift()(...args) });
    expectStamped(await sign(busy, await start({ answer: () => 404 })));
  });

  it('is given up at once if it asks for more patience than there is', async () => {
    const busy = await start(refusing(429, { 'retry-after': 3000 }, 'Daily limit reached'));
    refused(await sign(busy), 3, 'timestamp-failed', /Daily limit reached.*PACKSEAL_QUOTA_WAIT/);
    expect(busy.requests).toHaveLength(1);
  });
});
