// The privileges that an app asks for, held against the level of its distributor's certificate.
import { warning } from '../../../core/errors.ts';
import type { Problem } from '../../../core/report.ts';
import { attribute, childElements, select, textOf, type XmlElement } from '../../../xml/tree.ts';
import { TIZEN_LEVELS, type TizenLevel } from './authorities.ts';
import {
  NATIVE_PRIVILEGES,
  type RestrictedPrivileges,
  SAMSUNG_PRIVILEGES,
  WEB_PRIVILEGES,
} from './privilege-levels.ts';

const TIZEN_WIDGETS = /^http:\/\/tizen\.org\/ns\/widgets\/?$/;
const TIZEN_PREFIX = 'http://tizen.org/privilege/';
const SAMSUNG_PREFIX = 'http://developer.samsung.com/privilege/';

function listedLevel(name: string, list: RestrictedPrivileges): TizenLevel {
  if (list.platform.includes(name)) return 'platform';
  if (list.partner.includes(name)) return 'partner';
  return 'public';
}

/** `tizenList` is the one for this kind of app. */
function neededLevel(privilege: string, tizenList: RestrictedPrivileges): TizenLevel {
  if (privilege.startsWith(TIZEN_PREFIX)) {
    return listedLevel(privilege.slice(TIZEN_PREFIX.length), tizenList);
  }
  if (!privilege.startsWith(SAMSUNG_PREFIX)) return 'public';
  if (privilege.endsWith('.partner')) return 'partner';
  return listedLevel(privilege.slice(SAMSUNG_PREFIX.length), SAMSUNG_PRIVILEGES);
}

/** The level that each privilege of a config.xml or a tizen-manifest.xml needs. */
function requestedPrivileges(root: XmlElement): Map<string, TizenLevel> {
  const levels = new Map<string, TizenLevel>();
  const add = (name: string, list: RestrictedPrivileges): void => {
    levels.set(name.trim(), neededLevel(name.trim(), list));
  };
  for (const element of childElements(root)) {
    if (element.local !== 'privilege' || !TIZEN_WIDGETS.test(element.uri)) continue;
    add(attribute(element, 'name') ?? '', WEB_PRIVILEGES);
  }
  for (const element of select(root, root.uri, 'privileges', 'privilege')) {
    // A manifest marks with `type="wgt"` what the web part of a hybrid app asks for.
    const isWeb = attribute(element, 'type') === 'wgt';
    add(textOf(element), isWeb ? WEB_PRIVILEGES : NATIVE_PRIVILEGES);
  }
  return levels;
}

/** Warns of each privilege in `documents` that lies above the level that signature1.xml grants. */
export function checkPrivileges(
  documents: ReadonlyMap<string, XmlElement>,
  granted: TizenLevel,
): Problem[] {
  const problems: Problem[] = [];
  for (const [file, root] of documents) {
    for (const [privilege, needed] of requestedPrivileges(root)) {
      if (TIZEN_LEVELS.indexOf(needed) <= TIZEN_LEVELS.indexOf(granted)) continue;
      const message =
        `${file} asks for ${privilege}, which needs the ${needed} level, but the certificate of ` +
        `signature1.xml has the ${granted} level, so the install will fail. ` +
        `Drop the privilege, or sign with a ${needed} distributor certificate.`;
      problems.push(warning('tizen-privilege', message, file));
    }
  }
  return problems;
}
