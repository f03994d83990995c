// What the name of a Tizen or Samsung certificate authority says about the certificates under it.
// A device goes by its own list of roots. Names can only foretell that, so they decide no verdict.
import type { Role } from '../../../core/report.ts';
import { option } from '../../../core/spelling.ts';
import type { Certificate } from '../../../pki/certificates/certificate.ts';

/** The levels of privilege, from the lowest up. */
export const TIZEN_LEVELS = ['public', 'partner', 'platform'] as const;
export type TizenLevel = (typeof TIZEN_LEVELS)[number];

export interface Authority {
  /** A device takes its certificates in this role alone. */
  role: Role;
  /** The highest level of privilege that its distributors can grant. */
  level?: TizenLevel;
  /** Whether it comes with the SDK, so that everyone has its keys. */
  sdk: boolean;
}

/** Common names. A distributor's holds the word for its level. */
const AUTHORITIES: readonly { name: RegExp; role: Role; sdk: boolean }[] = [
  { name: /^Tizen Developers? CA$/, role: 'author', sdk: true },
  { name: /^Samsung (VD Author CA|Author CA Class)$/, role: 'author', sdk: false },
  { name: /^Tizen Developers Root( Class)?$/, role: 'author', sdk: false },
  { name: /^Tizen (?<level>[\w-]+) Distributor( Root)? CA$/, role: 'distributor', sdk: true },
  { name: /^Tizen Studio (?<level>\w+) (CA|Root) Class$/, role: 'distributor', sdk: true },
  {
    name: /^(VD|Tizen) .*?(?<level>Public|Partner|Platform) (CA|Root) Class$/,
    role: 'distributor',
    sdk: false,
  },
  { name: /^(?<level>\w+) Class Developer Root$/, role: 'distributor', sdk: false },
];

const LEVEL_WORDS = new Map<string | undefined, TizenLevel>([
  ['Public', 'public'],
  ['Partner', 'partner'],
  ['Platform', 'platform'],
  // The platform files these two roots under its own level.
  ['Partner-Manufacturer', 'platform'],
  ['Partner-Operator', 'platform'],
]);

const COMMON_NAME = /(?:^|(?<!\\)[,+])\s*CN=([^,+]*)/;

/** `name` is a distinguished name as RFC 4514 writes it. */
function authorityNamed(name: string): Authority | undefined {
  const commonName = COMMON_NAME.exec(name)?.[1] ?? '';
  for (const { name: pattern, role, sdk } of AUTHORITIES) {
    const match = pattern.exec(commonName);
    if (match) return { role, sdk, level: LEVEL_WORDS.get(match.groups?.level) };
  }
  return undefined;
}

/** The nearest known authority above a chain's first certificate. */
export function authorityOf(chain: readonly Certificate[]): Authority | undefined {
  return chain.map(({ issuer }) => authorityNamed(issuer)).find(Boolean);
}

/**
 * What to do about one of the SDK's certificates that has run out or soon will, since nobody can
 * renew it. Undefined for any other certificate.
 */
export function sdkRenewal({ subject, issuer, notAfter }: Certificate): string | undefined {
  const authority = authorityNamed(subject) ?? authorityNamed(issuer);
  if (!authority?.sdk) return undefined;
  if (authority.role === 'distributor') {
    return (
      "It is the Tizen SDK's and cannot be renewed. Emulators and some older TVs still take it; " +
      "for other TVs, get a distributor certificate from Samsung in Studio's Certificate Manager."
    );
  }
  const advice =
    "The SDK's author CA ends on 2027-01-01 and cannot be renewed. Get an author certificate " +
    "from Samsung: `packseal key csr` makes a request for the same key. Studio's Certificate " +
    'Manager makes a new key instead, and the app must then be uninstalled once.';
  if (notAfter < new Date()) return advice;
  return `${advice} To keep this certificate after it ends, pass ${option('allow-expired')}.`;
}
