import { execFileSync } from 'node:child_process';
import { X509Certificate, createPrivateKey, createPublicKey } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch, scratchFile } from './paths.js';

/** The path of SoftHSM2's library. */
export const SOFTHSM =
  process.env.PACKSEAL_TEST_SOFTHSM ??
  ['/usr/lib', '/usr/lib64', '/usr/local/lib', '/opt/homebrew/lib']
    .map((folder) => join(folder, 'softhsm/libsofthsm2.so'))
    .find(existsSync);

/**
 * A SoftHSM2 of its own, in a temporary folder. Pass `env` to whatever uses it.
 *
 *     const hsm = softhsm();
 *     const key = hsm.token('release').importKey('author', issue('Author', { issuer }));
 *     await packseal(['sign', path, '--key', key], { env: { ...hsm.env, PACKSEAL_PIN: hsm.pin } });
 */
export function softhsm() {
  if (!SOFTHSM)
    throw new Error('SoftHSM2 is not installed. Install softhsm2, or set PACKSEAL_TEST_SOFTHSM.');
  const folder = scratch();
  mkdirSync(join(folder, 'tokens'));
  const env = { SOFTHSM2_CONF: join(folder, 'softhsm2.conf') };
  writeFileSync(env.SOFTHSM2_CONF, `directories.tokendir = ${folder}/tokens\nlog.level = ERROR\n`);
  const exec = (command, args) =>
    execFileSync(command, args, {
      env: { ...process.env, ...env },
      stdio: 'pipe',
      encoding: 'utf8',
    });
  const defaultPin = 'pin-7Qx-secret';

  /** Initializes a token. */
  function token(label = 'release', pin = defaultPin) {
    const created = exec('softhsm2-util', [
      '--init-token',
      '--free',
      '--label',
      label,
      '--pin',
      pin,
      '--so-pin',
      'so-pin',
    ]);
    const slot = /slot (\d+)\s*$/.exec(created)[1];
    let objects = 0;
    const nextId = () => (++objects).toString(16).padStart(2, '0');

    /** Runs OpenSC's pkcs11-tool, logged in. */
    const tool = (...args) =>
      exec('pkcs11-tool', ['--module', SOFTHSM, '--slot', slot, '--login', '--pin', pin, ...args]);
    const write = (type, der, name, id, flags = []) =>
      tool(
        '--write-object',
        scratchFile('object.der', der),
        '--type',
        type,
        '--label',
        name,
        '--id',
        id,
        ...flags,
      );
    const uri = (object) =>
      '' +
      `pkcs11:token=${encodeURIComponent(label)};object=${encodeURIComponent(object)}?module-path=${SOFTHSM}`;

    /**
     * Stores a PEM file's certificates: the first under `id`, the others under ids of their own.
     */
    function importCertificates(name, file, id = nextId()) {
      for (const [index, pem] of readFileSync(file, 'utf8')
        .match(/-----BEGIN[^]+?-----END[^\n]+/g)
        .entries()) {
        write(
          'cert',
          new X509Certificate(pem).raw,
          index ? `${name} issuer ${index}` : name,
          index ? nextId() : id,
        );
      }
    }

    /**
     * Stores what `issue()` made: the key, its public key and its chain. `flags` go to pkcs11-tool.
     * Returns the URI.
     */
    function importKey(
      name,
      { key, chain },
      { id = nextId(), publicKey = true, certificates = true, flags = ['--usage-sign'] } = {},
    ) {
      const secret = createPrivateKey(readFileSync(key));
      write('privkey', secret.export({ type: 'pkcs8', format: 'der' }), name, id, flags);
      if (publicKey)
        write('pubkey', createPublicKey(secret).export({ type: 'spki', format: 'der' }), name, id);
      if (certificates) importCertificates(name, chain, id);
      return uri(name);
    }

    return { label, pin, slot, tool, uri, importKey, importCertificates };
  }

  return { env, pin: defaultPin, module: SOFTHSM, token };
}
