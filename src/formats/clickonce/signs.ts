// Tells a ClickOnce manifest from other XML, without loading the format's code.
import { extname, join } from 'node:path';
import type { InputFile } from '../../archive/files/input-file.ts';
import { PacksealError } from '../../core/errors.ts';
import { DEFAULT_LIMITS } from '../../core/limits.ts';
import { glance } from '../../xml/encoding.ts';

/** ClickOnce opens these by their names, so no other XML may pass a check in their place. */
export const DEPLOYMENT_EXTENSIONS = ['.application', '.vsto', '.xbap'];

/** Enough for the start of a deployment manifest that is saved under some other name. */
const HEAD_BYTES = 16 << 10;

const COMMENT = /<!--.*?(-->|$)/gs;
const FIRST_ELEMENT = /<(?![?!])(?:[^\s<>:]+:)?([^\s<>/]+)/;

/** A side-by-side manifest has the same root and extension, but none of these elements. */
const TELLING_ELEMENT = /<([^\s<>:]+:)?(deployment|entryPoint|publisherIdentity)[\s/>]/;

/**
 * Whether an XML file is to be read as a deployment or application manifest. One that has only a
 * detached signature beside it is not: that signature is plain XML's to check.
 */
export function isClickOnceManifest(file: InputFile, signatureBeside: boolean): boolean {
  const extension = extname(file.path).toLowerCase();
  const isNamedAsDeployment = DEPLOYMENT_EXTENSIONS.includes(extension);
  // A file with such a name is read whole, since a long comment could hide its telling part.
  const isNamedAsManifest = isNamedAsDeployment || extension === '.manifest';
  const length = isNamedAsManifest ? DEFAULT_LIMITS.xmlSize : HEAD_BYTES;
  const text = glance(file.read(0, length)).replace(COMMENT, '');
  if (signatureBeside && !text.includes('publisherIdentity')) return false;
  if (isNamedAsDeployment) return true;
  return FIRST_ELEMENT.exec(text)?.[1] === 'assembly' && TELLING_ELEMENT.test(text);
}

/** Users try the folder first, but it holds older versions too. `names` are those of its files. */
export function refusePublishFolder(path: string, names: readonly string[]): void {
  const manifest = names
    .filter((name) => !name.includes('/'))
    .find((name) => DEPLOYMENT_EXTENSIONS.includes(extname(name).toLowerCase()));
  if (manifest === undefined) return;
  throw new PacksealError(
    'unknown-format',
    `${path} is a ClickOnce publish folder. Name its deployment manifest, ${join(path, manifest)}.`,
  );
}
