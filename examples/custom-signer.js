// Signs a package with a key that packseal has no store for: here, any key that the openssl command
// can use.
// Usage: node custom-signer.js PACKAGE OPENSSL-RSA-KEY CERTIFICATE-CHAIN
import { execFile } from 'node:child_process';
import { createHash, createPublicKey } from 'node:crypto';
import { promisify } from 'node:util';
import { sign } from 'packseal';

async function openssl(args, input) {
  const running = promisify(execFile)('openssl', args, { encoding: 'buffer' });
  // If openssl ends early, its exit code tells why.
  running.child.stdin.on('error', () => {}).end(input);
  return (await running).stdout;
}

/** @returns {import('packseal').Signer} */
function opensslSigner(key) {
  return {
    // RSA means PKCS#1 v1.5. An ECDSA signer returns r‖s, not DER. packseal verifies every result.
    async sign(data, { hash }) {
      const digest = createHash(hash).update(data).digest();
      return openssl(['pkeyutl', '-sign', '-inkey', key, '-pkeyopt', `digest:${hash}`], digest);
    },
    async publicKey() {
      return createPublicKey(await openssl(['pkey', '-in', key, '-pubout']));
    },
    // Yours to call: packseal never disposes of a Signer that it did not open.
    async [Symbol.asyncDispose]() {},
  };
}

const [path, key, cert] = process.argv.slice(2);
const report = await sign(path, { key: opensslSigner(key), cert });
console.log(JSON.stringify(report, null, 2));
process.exitCode = report.ok ? 0 : 1;
