// Which keys a command is to use, from the options that name them or from a Tizen profile.
import { usage } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { sdkRenewal } from '../../formats/widget/tizen/authorities.ts';
import { type IdentityOptions, withCertificatesRead } from '../../signers/open.ts';
import type { Settings } from '../options/check.ts';
import { badProfile, type Profile, type ProfileKey, readProfile } from '../tizen/profiles.ts';
import { unlock } from '../tizen/unlock.ts';

/** What every command with a key has, and what only some of them have. */
export type KeySettings = Settings<'sign' | 'key csr'> & Partial<Settings<'sign'>>;

/** A key that is named, but not yet opened. */
export interface KeySource {
  /** What may be paths of the user's files, which no output is to overwrite. */
  files: readonly unknown[];
  /** Reads what it takes to open the key, such as a profile's password. */
  options(): Promise<IdentityOptions>;
  /** Reads the key's certificates ahead. It never fails: `options` reports any fault. */
  prepare?(): Promise<unknown>;
}

/** At least one key, in the order in which they sign. */
export type KeySources = readonly [KeySource, ...KeySource[]];

/** An unset GitHub secret arrives as an empty string, so that counts as absent. */
function firstSet(...values: (string | undefined)[]): string | undefined {
  return values.find(Boolean);
}

/** The options of `key`, whichever role it signs in. */
function mainOptions(settings: KeySettings): IdentityOptions {
  const { hash, allowLegacy, allowExpired } = settings;
  const rules = { hash, allowLegacy, allowExpired, renewal: sdkRenewal };
  return {
    ...rules,
    key: settings.key ?? '',
    cert: settings.cert,
    pin: firstSet(settings.pin, process.env.PACKSEAL_PIN),
    password: firstSet(settings.keyPassword, process.env.PACKSEAL_KEY_PASSWORD),
    label: option('key'),
    certLabel: option('cert'),
  };
}

/** The options of `distributor-key`, whose secrets default to the main key's. */
function distributorOptions(settings: KeySettings): IdentityOptions {
  const main = mainOptions(settings);
  const { PACKSEAL_DISTRIBUTOR_PIN, PACKSEAL_DISTRIBUTOR_KEY_PASSWORD } = process.env;
  return {
    ...main,
    key: settings.distributorKey ?? '',
    cert: settings.distributorCert ?? [],
    pin: firstSet(settings.distributorPin, PACKSEAL_DISTRIBUTOR_PIN, main.pin),
    password: firstSet(
      settings.distributorKeyPassword,
      PACKSEAL_DISTRIBUTOR_KEY_PASSWORD,
      main.password,
    ),
    label: option('distributor-key'),
    certLabel: option('distributor-cert'),
  };
}

function named(options: IdentityOptions): KeySource {
  const files = [options.key, ...(options.cert ?? [])];
  let reading: Promise<IdentityOptions> | undefined;
  const read = (): Promise<IdentityOptions> => (reading ??= withCertificatesRead(options));
  return { files, options: read, prepare: () => read().catch(() => undefined) };
}

/** `given` are the user's own options for that role, and `variable` holds their password. */
function fromProfile(key: ProfileKey, given: IdentityOptions, variable: string): KeySource {
  const extra = given.cert ?? [];
  return {
    files: [key.profile, key.file, ...key.authorities, ...extra],
    options: async () => {
      const fallback = { password: given.password, variable };
      const { password, cert } = await unlock(key, fallback);
      const labels = { label: key.label, certLabel: `${key.label}, ca` };
      return { ...given, ...labels, key: key.file, password, cert: [...cert, ...extra] };
    },
  };
}

function profileOf(settings: KeySettings): Profile | undefined {
  const { profile, profileName } = settings;
  if (profile === undefined) {
    if (profileName === undefined) return undefined;
    throw usage(`${option('profile-name')} needs ${option('profile')}. Add that, or drop it.`);
  }
  if (settings.key || settings.distributorKey) {
    const other = option(settings.key ? 'key' : 'distributor-key');
    throw usage(`${option('profile')} takes the place of ${other}. Drop one of them.`);
  }
  return readProfile(profile, profileName);
}

function profileDistributors({ distributors }: Profile, given: IdentityOptions): KeySource[] {
  return distributors.map((key) => fromProfile(key, given, 'PACKSEAL_DISTRIBUTOR_KEY_PASSWORD'));
}

function lacking({ name }: Profile, role: string): Error {
  return badProfile(
    `The profile "${name}" has no ${role} key. Add one in Tizen Studio's Certificate Manager, ` +
      `or choose another with ${option('profile-name')}.`,
  );
}

/** The key of the `key` option. */
export function mainKey(settings: KeySettings): KeySource {
  if (settings.key) return named(mainOptions(settings));
  throw usage(
    `${option('key')} is missing. ` +
      'Name the signing key: awskms:///…, gcpkms://…, pkcs11:… or a file.',
  );
}

function distributorKeys(settings: KeySettings): KeySource[] {
  const { distributorKey, distributorCert = [] } = settings;
  if (distributorKey) return [named(distributorOptions(settings))];
  if (distributorKey === '') {
    throw usage(
      `${option('distributor-key')} is empty. ` +
        'If it comes from a variable, set that; otherwise drop it.',
    );
  }
  if (distributorCert.length === 0) return [];
  throw usage(
    `${option('distributor-cert')} needs ${option('distributor-key')}. Add that, or drop it.`,
  );
}

/** The keys of `sign` and `key check`: the author's, and then those of any distributors. */
export function signingSources(settings: KeySettings): KeySources {
  const profile = profileOf(settings);
  if (!profile) return [mainKey(settings), ...distributorKeys(settings)];
  if (!profile.author) throw lacking(profile, 'author');
  return [
    fromProfile(profile.author, mainOptions(settings), 'PACKSEAL_KEY_PASSWORD'),
    ...profileDistributors(profile, distributorOptions(settings)),
  ];
}

/** The keys of `countersign`, which leaves a profile's author alone. */
export function countersigningSources(settings: KeySettings): KeySources {
  const profile = profileOf(settings);
  if (!profile) return [mainKey(settings)];
  // Here the options of the main key are a distributor's, so they come before the variables.
  const { cert: distributorCert, keyPassword: distributorKeyPassword } = settings;
  const given = distributorOptions({ ...settings, distributorCert, distributorKeyPassword });
  const [first, ...others] = profileDistributors(profile, given);
  if (!first) throw lacking(profile, 'distributor');
  return [first, ...others];
}
