// Certificates that are sound by the specification, but that a device or Samsung's store refuses.
import { isoSeconds } from '../../../core/clock.ts';
import type { Code } from '../../../core/codes/index.ts';
import { warning } from '../../../core/errors.ts';
import type { Problem, Role } from '../../../core/report.ts';
import { option } from '../../../core/spelling.ts';
import type { Certificate } from '../../../pki/certificates/certificate.ts';
import { describeKey } from '../../../pki/certificates/keys.ts';
import { checkPath } from '../../../pki/paths/path-rules.ts';
import { authorityOf, sdkRenewal } from './authorities.ts';

/** The certificates of one signature. */
export interface Credentials {
  file: string;
  role: Role;
  signer: Certificate;
  /** `signer`, then its issuers in order. */
  chain: readonly Certificate[];
  /** All that the signature carries. */
  carried: readonly Certificate[];
}

/** How far a TV's clock is taken to lag at the most. */
const CLOCK_LAG_MS = 10 * 60_000;

/** The faults of a path for which OpenSSL, and so a device, refuses it. */
const FATAL_PATH_FAULTS: readonly Code[] = [
  'issuer-not-ca',
  'chain-constraint',
  'unknown-critical-extension',
];

const A_ROLE = { author: 'an author', distributor: 'a distributor' };

// Each check below returns its faults as sentences that lack only their subject, the file's name.

function chainFaults({ role, signer, chain, carried }: Credentials): string[] {
  const faults: string[] = [];
  if (signer.selfSigned) {
    faults.push(
      `has a self-signed ${role} certificate, which a device refuses. ` +
        `Get ${A_ROLE[role]} certificate in Tizen Studio's Certificate Manager.`,
    );
  } else if (chain.length === 1) {
    const certOption = option(role === 'author' ? 'cert' : 'distributor-cert');
    faults.push(
      "carries no issuer's certificate, and a device refuses a missing intermediate. " +
        `Sign with the whole chain in ${certOption}, or name the CA's file in the profile.`,
    );
  }
  const linked = new Set(chain.map(({ fingerprint }) => fingerprint));
  for (const { subject } of carried.filter(({ fingerprint }) => !linked.has(fingerprint))) {
    faults.push(
      `carries the unrelated certificate ${subject}, which a device refuses. ` +
        'Sign the package again.',
    );
  }
  return faults;
}

function pathFaults({ chain }: Credentials, now: Date): string[] {
  return checkPath([...chain], { at: now, allowLegacy: true })
    .filter(({ code }) => FATAL_PATH_FAULTS.includes(code))
    .map(({ message }) => `has a chain that a device refuses. ${message}`);
}

const PLACEHOLDER_LIMITS = {
  author:
    "Samsung's store and newer TVs refuse it, and its CA ends on 2027-01-01 at the latest. " +
    'Get one from Samsung; `packseal key csr` makes a request that keeps the key.',
  distributor:
    "Emulators and older TVs take it, and Samsung's store replaces it. For a TV from Tizen 7 or " +
    "8 on, get one from Samsung that lists the TV's DUID.",
};

function authorityFaults({ role, signer, chain }: Credentials, now: Date): string[] {
  const authority = authorityOf(chain);
  if (authority && authority.role !== role) {
    return [
      `is made with ${A_ROLE[authority.role]}'s certificate, which a device refuses from ` +
        `${A_ROLE[role]}. Check that each key is given in its own role.`,
    ];
  }
  if (!authority?.sdk) return [];
  const expiry = now > signer.notAfter ? `, which expired on ${isoSeconds(signer.notAfter)}` : '';
  return [
    `uses a placeholder ${role} certificate of the Tizen SDK${expiry}. ${PLACEHOLDER_LIMITS[role]}`,
  ];
}

/** One expired certificate is enough to name, as an issuer tends to end with what it issued. */
function expiryFaults({ signer, chain }: Credentials, now: Date): string[] {
  const expired = chain.find(({ notAfter }) => now > notAfter);
  if (!expired) return [];
  // Tizen's validator judges an expired signer's chain at the middle of the signer's term, so the
  // SDK's chains go on working. That does not help a signer whose issuer expires before it.
  if (expired === signer && authorityOf(chain)?.sdk) return [];
  const renewal = expired === signer ? 'Renew it on the same key.' : "Get the CA's current one.";
  return [
    `relies on ${expired.subject}, which expired on ${isoSeconds(expired.notAfter)}, ` +
      `so a TV refuses it. ${sdkRenewal(expired) ?? renewal}`,
  ];
}

function startFaults({ chain }: Credentials, now: Date): string[] {
  return chain
    .filter(({ notBefore }) => now < notBefore)
    .map(({ subject, notBefore }) => {
      const start = isoSeconds(notBefore);
      return `relies on ${subject}, which a TV refuses until ${start}. Wait, or check the clocks.`;
    });
}

function keyFaults({ signer }: Credentials): string[] {
  const key = describeKey(signer.publicKey);
  if (!key.startsWith('ECDSA') || key.endsWith('P-256')) return [];
  return [`uses ${key}, which devices are not known to accept. Prefer RSA-2048.`];
}

function authorFaults({ role, signer }: Credentials, author: Certificate | undefined): string[] {
  if (role === 'author' || signer.fingerprint !== author?.fingerprint) return [];
  return [
    "is made with the author's certificate, which a device refuses from a distributor. " +
      'Sign with a distributor certificate.',
  ];
}

/** This warning has a code of its own, since it passes by itself. */
function checkJustIssued({ file, signer }: Credentials, now: Date): Problem[] {
  const age = now.getTime() - signer.notBefore.getTime();
  if (age < 0 || age >= CLOCK_LAG_MS) return [];
  const message =
    `The certificate of ${file} started only minutes ago, at ${isoSeconds(signer.notBefore)}, ` +
    "so a TV whose clock is behind calls it not valid yet. Wait, or set the TV's clock.";
  return [warning('tizen-just-issued', message, file)];
}

/** `author` is the certificate of the package's author, if it has one. */
export function checkCertificates(
  credentials: Credentials,
  author: Certificate | undefined,
  now: Date,
): Problem[] {
  const { file } = credentials;
  const asAuthor = authorFaults(credentials, author);
  const faults = [
    ...chainFaults(credentials),
    ...pathFaults(credentials, now),
    ...expiryFaults(credentials, now),
    ...startFaults(credentials, now),
    ...(asAuthor.length > 0 ? asAuthor : authorityFaults(credentials, now)),
    ...keyFaults(credentials),
  ];
  return [
    ...faults.map((fault) => warning('tizen-certificate', `${file} ${fault}`, file)),
    ...checkJustIssued(credentials, now),
  ];
}
