// Tizen Studio's profiles.xml, which names the keys of an author and of up to two distributors.
// It holds passwords, so no message quotes more of it than the names of profiles and key files.
import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileError, messageOf, PacksealError } from '../../core/errors.ts';
import { checkLimit, DEFAULT_LIMITS } from '../../core/limits.ts';
import { option } from '../../core/spelling.ts';
import { listSome } from '../../core/text.ts';
import { parseXml } from '../../xml/parse.ts';
import { attribute, select, type XmlElement } from '../../xml/tree.ts';

/** One key of a profile. The paths that it holds are made absolute. */
export interface ProfileKey {
  /** How messages name it. */
  label: string;
  file: string;
  /** The files of its issuer's and its root's certificates, as far as the profile names them. */
  authorities: string[];
  /** The password in one of the forms that passwords.ts knows. */
  storedPassword: string;
  /** The path of profiles.xml. */
  profile: string;
}

export interface Profile {
  name: string;
  author: ProfileKey | undefined;
  distributors: ProfileKey[];
}

/** The values of a `profileitem`'s attribute `distributor`, in order. */
const PLACES = ['author key', 'distributor key', 'second distributor key'];

export function badProfile(message: string): PacksealError {
  return new PacksealError('bad-tizen-profile', message);
}

/** A relative path starts at the `profile`'s file. One from Windows has backslashes. */
export function pathFrom(profile: string, path: string): string {
  const slashed = path.trim().replaceAll('\\', '/');
  // A path with a drive is absolute on every system, so a message shows it as it was written.
  return /^[a-z]:\//i.test(slashed) ? path.trim() : resolve(dirname(profile), slashed);
}

/** A value that names no file may be the file's content, passwords and all, so it is not shown. */
function readBytes(path: string): Buffer {
  try {
    checkLimit(DEFAULT_LIMITS, 'xmlSize', statSync(path).size, `The size of ${path}`);
    return readFileSync(path);
  } catch (error) {
    const isPath = /^[^<\n]*\.xml$/i.test(path);
    const label = isPath ? `${option('profile')} ${path}` : `the file of ${option('profile')}`;
    throw fileError('read', label, error);
  }
}

function readRoot(path: string): XmlElement {
  const bytes = readBytes(path);
  try {
    return parseXml(bytes, path, DEFAULT_LIMITS).root;
  } catch (error) {
    if (!(error instanceof PacksealError)) throw error;
    // The parser's own words could quote a piece of a password.
    const place = / at line \d+/.exec(messageOf(error))?.[0] ?? '';
    throw badProfile(
      `${path} is not well-formed XML${place}. Give Tizen Studio's profiles.xml; ` +
        'in a password, write & as &amp;, < as &lt; and " as &quot;.',
    );
  }
}

function nameOf(profile: XmlElement): string {
  return attribute(profile, 'name') ?? '';
}

/** The profile that was asked for, or else the active one, or else the only one. */
function chooseProfile(root: XmlElement, path: string, asked: string | undefined): XmlElement {
  const profiles = select(root, root.uri, 'profile');
  const [first] = profiles;
  if (root.local !== 'profiles' || !first) {
    throw badProfile(
      `${path} holds no signing profile. Give Tizen Studio's profiles.xml, ` +
        'which lies in tizen-studio-data/profile.',
    );
  }
  const wanted = asked ?? attribute(root, 'active') ?? '';
  if (wanted === '' && profiles.length === 1) return first;
  const profile = profiles.find((candidate) => nameOf(candidate) === wanted);
  if (profile) return profile;
  const lack = wanted === '' ? 'no active profile' : `no profile named "${wanted}"`;
  const names = profiles.map((candidate) => `"${nameOf(candidate)}"`);
  throw badProfile(
    `${path} has ${lack}. Choose with ${option('profile-name')} from ${listSome(names, 20)}.`,
  );
}

/** Studio writes an item with an empty `key` for a place that is not used. */
function keyOf(
  item: XmlElement | undefined,
  label: string,
  profile: string,
): ProfileKey | undefined {
  const value = (name: string): string => (item && attribute(item, name)) ?? '';
  if (value('key').trim() === '') return undefined;
  const authorities = [value('ca'), value('rootca')].filter((path) => path.trim() !== '');
  return {
    label,
    file: pathFrom(profile, value('key')),
    authorities: authorities.map((path) => pathFrom(profile, path)),
    storedPassword: value('password'),
    profile,
  };
}

/** Reads the profile of this name, or the active one. It opens none of the files that it names. */
export function readProfile(path: string, asked: string | undefined): Profile {
  const profile = chooseProfile(readRoot(path), path, asked);
  const name = nameOf(profile);
  const items = select(profile, profile.uri, 'profileitem');
  const [author, ...distributors] = PLACES.map((place, number) => {
    // An item with no number has the place of its position.
    const item = items.find((candidate, position) => {
      return Number(attribute(candidate, 'distributor') ?? position) === number;
    });
    return keyOf(item, `${option('profile')} "${name}", ${place}`, path);
  });
  return { name, author, distributors: distributors.filter((key) => key !== undefined) };
}
