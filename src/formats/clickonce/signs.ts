// Tells a ClickOnce manifest from other XML, without loading the format's code.
import { extname, join } from 'node:path';
import type { InputFile } from '../../archive/files/input-file.ts';
import { PacksealError, warning } from '../../core/errors.ts';
import { DEFAULT_LIMITS } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { glance } from '../../xml/encoding.ts';

/** ClickOnce opens these by their names, so no other XML may pass a check in their place. */
export const DEPLOYMENT_EXTENSIONS = ['.application', '.vsto', '.xbap'];

/** Enough for the start of a deployment manifest that is saved under some other name. */
const HEAD_BYTES = 16 << 10;

const COMMENT = /<!--.*?(-->|$)/gs;
const FIRST_ELEMENT = /<(?![?!])(?:[^\s<>:]+:)?([^\s<>/]+)/;

/** A side-by-side manifest has the same root and extension, but none of these elements. */
const TELLING_ELEMENT = /<([^\s<>:]+:)?(deployment|entryPoint|publisherIdentity)[\s/>]/;

function looksLikeManifest(text: string): boolean {
  return FIRST_ELEMENT.exec(text)?.[1] === 'assembly' && TELLING_ELEMENT.test(text);
}

const SIGNATURE_ELEMENT = /<([^\s<>:]+:)?Signature[\s>]/;

/** `publisherIdentity` is signed content, so no ClickOnce signature can be stripped of it. */
const CLICKONCE_SIGNING = /publisherIdentity|StrongNameSignature/;

/** Whether a manifest has been signed as plain XML, and not in ClickOnce's way. */
export function hasPlainSignature(file: InputFile): boolean {
  const text = glance(file.read(0, DEFAULT_LIMITS.xmlSize));
  if (!SIGNATURE_ELEMENT.test(text) || CLICKONCE_SIGNING.test(text)) return false;
  return looksLikeManifest(text.replace(COMMENT, ''));
}

export function plainSignatureWarning(path: string): Problem {
  return warning(
    'clickonce-plain-signature',
    `${path} is a ClickOnce manifest with a plain XML signature. ClickOnce refuses that, and the ` +
      `files that it lists were not checked. Sign it again with ${option('replace')}.`,
  );
}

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
  return looksLikeManifest(text);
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
