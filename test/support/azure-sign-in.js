// The ways in which Azure hands out tokens: its CLI, Entra ID, and a managed identity's endpoint.
import { randomBytes, randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { demand } from '../signers/support/loopback.js';
import { scratch, scratchFile } from './paths.js';

const random = () => randomBytes(24).toString('hex');
const JWT_BEARER = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer';

/** Issues one token for `resource`, and for no other. */
export function azureSignIn(resource) {
  const [tenant, client] = [randomUUID(), randomUUID()];
  const secrets = { access: random(), client: random(), runner: random(), oidc: random() };
  const expiresOn = Math.floor(Date.now() / 1000) + 3600;
  const cliLog = scratchFile('az.log', '');

  function token({ body }, record, fault) {
    const form = new URLSearchParams(body.toString());
    demand(form.get('grant_type') === 'client_credentials', 'another grant');
    demand(form.get('client_id') === client, 'another application');
    demand(form.get('scope').split(' ').includes(`${resource}/.default`), 'another resource');
    const assertion =
      form.get('client_assertion_type') === JWT_BEARER && form.get('client_assertion');
    record.proof = assertion || form.get('client_secret');
    if (fault === 'throttled') return { status: 429, body: { error: 'temporarily_unavailable' } };
    if (fault === 'rejected') {
      const said = `AADSTS700213: No matching federated identity record found for ${record.proof}.`;
      const error_description = `${said} Trace ID: 1 Correlation ID: 2`;
      return { status: 401, body: { error: 'invalid_client', error_description } };
    }
    return { body: { token_type: 'Bearer', expires_in: 3599, access_token: secrets.access } };
  }

  const answers = {
    token,
    discovery({ headers }, _, fault) {
      const base = `https://${headers.host}/${tenant}`;
      const tokenBase = fault?.elsewhere ?? base;
      const body = {
        issuer: `${base}/v2.0`,
        authorization_endpoint: `${base}/oauth2/v2.0/authorize`,
        token_endpoint: `${tokenBase}/oauth2/v2.0/token`,
        jwks_uri: `${base}/discovery/v2.0/keys`,
      };
      return { body };
    },
    oidc({ headers, url }, _, fault) {
      demand(headers.authorization === `Bearer ${secrets.runner}`, 'wrong runner token');
      demand(url === '/oidc?v=2&audience=api%3A%2F%2FAzureADTokenExchange', 'wrong audience');
      return fault ? { status: 403, body: {} } : { body: { value: secrets.oidc } };
    },
    identity({ headers, url }) {
      demand(headers['x-identity-header'] === secrets.runner, 'wrong identity header');
      demand(
        new URLSearchParams(url.split('?')[1]).get('resource') === resource,
        'another resource',
      );
      return { body: { access_token: secrets.access, expires_on: String(expiresOn), resource } };
    },
  };

  /** A folder with an `az` that answers as the signed-in CLI does, or runs `script` instead. */
  function cli(script) {
    const folder = scratch();
    const answer = JSON.stringify({ accessToken: secrets.access, expires_on: expiresOn, tenant });
    const signedIn = `case "$* " in *"--resource ${resource} "*) echo '${answer}';; *) exit 1;; esac`;
    const text = `#!/bin/sh\necho "$*" >> ${cliLog}\n${script ?? signedIn}\n`;
    writeFileSync(join(folder, 'az'), text, { mode: 0o755 });
    return { PATH: folder + delimiter + process.env.PATH };
  }

  return {
    tenant,
    secrets,
    answers,
    cli,
    cliCalls: () => readFileSync(cliLog, 'utf8').split('\n').slice(0, -1),
    operationOf({ url }) {
      if (url.startsWith(`/${tenant}/oauth2/v2.0/token`)) return 'token';
      if (url.startsWith(`/${tenant}/v2.0/.well-known/`)) return 'discovery';
      return /^\/(oidc|identity)\?/.exec(url)?.[1];
    },
    /** The variables of each way but the CLI. Entra ID's need a server with `tls`. */
    variables(url) {
      const application = {
        AZURE_TENANT_ID: tenant,
        AZURE_CLIENT_ID: client,
        AZURE_AUTHORITY_HOST: url,
      };
      return {
        application,
        secret: { ...application, AZURE_CLIENT_SECRET: secrets.client },
        tokenFile: {
          ...application,
          AZURE_FEDERATED_TOKEN_FILE: scratchFile('token', `${secrets.oidc}\n`),
        },
        runner: {
          ...application,
          ACTIONS_ID_TOKEN_REQUEST_URL: `${url}/oidc?v=2`,
          ACTIONS_ID_TOKEN_REQUEST_TOKEN: secrets.runner,
        },
        identity: { IDENTITY_ENDPOINT: `${url}/identity`, IDENTITY_HEADER: secrets.runner },
      };
    },
  };
}
