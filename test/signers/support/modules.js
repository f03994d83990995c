// Real PKCS#11 modules for the contract suite. Each has `add(made, name)`, which returns a URI.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { openssl } from '../../support/keys.js';
import { scratch, scratchFile } from '../../support/paths.js';
import { SOFTHSM, softhsm } from '../../support/softhsm.js';
import { shim } from './shim.js';

export function softhsmToken() {
  const hsm = softhsm();
  const token = hsm.token('release');
  const uris = new Map();
  function add(made, name) {
    if (!uris.has(name)) uris.set(name, token.importKey(name, made, { certificates: false }));
    return uris.get(name);
  }
  return { add, env: { ...hsm.env, PACKSEAL_PIN: hsm.pin }, secrets: [hsm.pin] };
}

/** p11-kit's client module, and its server with a SoftHSM2 token behind it. */
export async function throughP11Kit({ add, env: { SOFTHSM2_CONF, ...env }, secrets }) {
  const socket = join(scratch(), 'socket');
  const args = [
    'server',
    '--foreground',
    '--name',
    socket,
    '--provider',
    SOFTHSM,
    'pkcs11:token=release',
  ];
  const server = spawn('p11-kit', args, {
    env: { ...process.env, SOFTHSM2_CONF },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  // It prints its address once it listens.
  await once(server.stdout, 'data');
  return {
    add: (made, name) => add(made, name).replace(/module-path=.*/, 'module-name=p11-kit-client'),
    env: { ...env, P11_KIT_SERVER_ADDRESS: `unix:path=${socket}` },
    secrets,
    close: () => server.kill(),
  };
}

/** Mozilla's software token. The shim only adds the arguments that its C_Initialize demands. */
export function nssToken() {
  const pin = 'nss-7Qx-secret';
  const database = `sql:${scratch()}`;
  const pinFile = scratchFile('pin', pin);
  const run = (tool, ...args) => execFileSync(tool, ['-d', database, ...args], { stdio: 'pipe' });
  run('certutil', '-N', '-f', pinFile);
  const front = shim();
  function add({ key, cert }, name) {
    const label = name.replace(':', '-');
    const packing = ['-inkey', key, '-in', cert, '-name', label, '-passout', 'pass:x'];
    const p12 = openssl(['pkcs12', '-export', ...packing]);
    run('pk12util', '-i', scratchFile('key.p12', p12), '-W', 'x', '-k', pinFile);
    return front.uri(`pkcs11:token=NSS%20Certificate%20DB;object=${label}?module-path=${SOFTHSM}`);
  }
  const env = {
    ...front.env,
    SHIM_TARGET: 'libsoftokn3.so',
    SHIM_INIT: `configdir='${database}' flags=readOnly`,
    PACKSEAL_PIN: pin,
  };
  return { add, env, secrets: [pin] };
}
