// A stateful GitHub on loopback. Each request and reply of its REST API is held to the OpenAPI
// description.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { serveArtifacts } from './github-artifacts.js';
import { gitHandlers, GitStore } from './github-git.js';
import { operationsNamed, replyFaults, requestFaults } from './github-openapi.js';
import { releaseHandlers, Releases } from './github-releases.js';
import { notFound, refusal, reply } from './github-replies.js';

export const REPOSITORY = 'acme/app';
export const TOKEN = 'ghs_workflowToken';

const handlers = { ...releaseHandlers, ...gitHandlers };
const operations = operationsNamed(Object.keys(handlers));

function permissionFor({ operationId, method }) {
  const scope =
    { pulls: 'pull-requests', checks: 'checks' }[operationId.split('/')[0]] ?? 'contents';
  return `${scope}: ${method === 'GET' ? 'read' : 'write'}`;
}

class GitHub {
  /** Only for links. @actions/artifact takes any other name for an Enterprise Server. */
  server = 'http://github.localhost';
  /** Whether assets have a `digest`. */
  digests = true;
  /** Tokens to repositories to lines of `permissions:`. */
  grants = {
    [TOKEN]: { [REPOSITORY]: ['contents: write', 'pull-requests: read', 'checks: write'] },
  };
  calls = [];
  downloads = [];
  artifacts = [];
  /** Departures from the description, and failures of this server itself. */
  violations = [];
  #repositories = new Map();
  #faults = [];
  #stored = [];
  #servers = [];

  repo(name = REPOSITORY) {
    const fresh = {
      name,
      releases: new Releases(),
      git: new GitStore(name),
      pulls: {},
      checks: [],
    };
    return this.#repositories.get(name) ?? this.#repositories.set(name, fresh).get(name);
  }

  /**
   * Has `handle(call, proceed)` answer an operation: an OpenAPI id, `download`, or `*`. It acts
   * `times` times, after `skip` calls. A reply of `'hang up'` closes the connection. One marked
   * `undescribed` may depart from the description.
   */
  inject(id, handle, { times = 1, skip = 0 } = {}) {
    this.#faults.push({ id, handle, times, skip });
  }

  heal() {
    this.#faults = [];
  }

  callsTo = (id) => this.calls.filter((call) => call.id === id);
  writes = () => this.calls.filter(({ method }) => method !== 'GET');
  store = (data) => `${this.storage}/${this.#stored.push(data) - 1}`;

  /** The API, uploads, downloads and artifacts each have an origin of their own, as on GitHub. */
  async start({ host = '127.0.0.1', tls } = {}) {
    Object.assign(this, { host, tls });
    this.api = `${await this.#listen((call) => this.#rest(call, '/api/v3'))}/api/v3`;
    this.uploads = await this.#listen((call) => this.#rest(call, ''));
    this.results = await this.#listen((call) => serveArtifacts(this.artifacts, call));
    this.storage = await this.#listen((call) => {
      this.downloads.push(call);
      const data = this.#stored[call.url.pathname.slice(1)];
      return this.#answer({ ...call, id: 'download' }, () => reply(200, data));
    });
    return this;
  }

  close() {
    for (const server of this.#servers) server.close().closeAllConnections();
  }

  async #listen(serve) {
    const scheme = this.tls ? 'https' : 'http';
    const create = this.tls ? createTlsServer : createServer;
    const server = create(this.tls ?? {}, async (request, response) => {
      const { method, headers } = request;
      const body = await buffer(request).catch(() => undefined);
      try {
        const answer =
          body &&
          (await serve({
            method,
            headers,
            body,
            url: new URL(request.url, `${scheme}://${headers.host}`),
          }));
        if (!answer || answer === 'hang up') return response.destroy();
        const isJson = answer.body !== undefined && !Buffer.isBuffer(answer.body);
        const type = isJson ? 'application/json; charset=utf-8' : 'application/octet-stream';
        response.writeHead(answer.status, { 'content-type': type, ...answer.headers });
        response.end(isJson ? JSON.stringify(answer.body) : answer.body);
      } catch (error) {
        this.violations.push(error.stack);
        response.writeHead(400).end();
      }
    });
    this.#servers.push(server);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return `${scheme}://${this.host}:${server.address().port}`;
  }

  #answer(call, proceed) {
    const fault = this.#faults.find(
      (item) => [call.id, '*'].includes(item.id) && item.times > 0 && item.skip-- <= 0,
    );
    if (!fault) return proceed();
    fault.times--;
    return fault.handle(call, proceed);
  }

  async #rest(request, prefix) {
    const { method, url, headers } = request;
    const path = url.pathname.slice(prefix.length);
    const operation = operations.find((item) => item.method === method && item.pattern.test(path));
    if (!operation || !url.pathname.startsWith(prefix))
      throw new Error(`no operation is ${method} ${url}`);
    const groups = Object.entries(operation.pattern.exec(path).groups);
    const params = Object.fromEntries(
      groups.map(([name, value]) => [name, decodeURIComponent(value)]),
    );
    const name = `${params.owner}/${params.repo}`;
    const granted = this.grants[headers.authorization?.split(' ')[1]];
    const call = {
      ...{ ...request, params, id: operation.operationId, github: this, repo: this.repo(name) },
      query: Object.fromEntries(url.searchParams),
      body: headers['content-type']?.includes('json') ? JSON.parse(request.body) : request.body,
      may: (line) =>
        [line, line.replace(/read$/, 'write')].some((enough) => granted[name].includes(enough)),
    };
    this.calls.push(Object.assign(call, { time: performance.now() }));
    this.violations.push(...requestFaults(operation, call.query, call.body));
    const answer = await this.#answer(call, () => {
      if (!granted) return refusal(401, 'Bad credentials');
      if (!granted[name]) return notFound();
      if (!call.may(permissionFor(operation)))
        return refusal(403, 'Resource not accessible by integration');
      return handlers[call.id](call);
    });
    if (answer.status && !answer.undescribed)
      this.violations.push(...replyFaults(operation, answer.status, answer.body));
    return answer;
  }
}

/**
 * Starts a GitHub that lasts as long as the test. Takes the test's context. The options are `host`,
 * a name for loopback, and `tls`.
 */
export async function startGitHub({ onTestFinished }, options) {
  const github = await new GitHub().start(options);
  onTestFinished(() => github.close());
  return github;
}

/** A server error that asks for no wait, so that tests of retries are quick. */
export const badGateway = () => refusal(502, 'Bad Gateway', { headers: { 'retry-after': '0' } });
