// Before signing: refuse what a consumer would refuse later.
import { PacksealError, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { listSome } from '../../core/text.ts';
import type { Identity } from '../../pki/signing/identity.ts';
import { allowsPurpose } from '../../pki/signing/preflight.ts';
import { glance } from '../../xml/encoding.ts';
import { badContentTypes } from './content-types.ts';
import { isTrash, type OpcPackage } from './package.ts';
import { partNameFault, sourceOf } from './part-names.ts';
import type { Preset } from './presets.ts';
import { CONTENT_TYPE } from './vocabulary.ts';

export function checkIdentity({ keyType, certificate }: Identity, preset: Preset): void {
  if (preset.rsaOnly && keyType !== 'rsa')
    throw new PacksealError(
      'key-refused-by-consumer',
      `${preset.rsaOnly} refuses ECDSA signatures. Sign with an RSA key.`,
    );
  if (preset.codeSigning && !allowsPurpose(certificate, 'code-signing')) {
    const message = `The certificate ${certificate.subject} is not for code signing, so Visual Studio would refuse it. Use a code-signing certificate.`;
    throw new PacksealError('key-refused-by-consumer', message);
  }
}

/** VS Code shares the file extension, but checks a signature that its marketplace makes and keeps outside the package. */
export function vsCodeExtension(pkg: OpcPackage): PacksealError | undefined {
  const manifest = pkg.parts.find('/extension.vsixmanifest');
  const targetsCode =
    manifest !== undefined &&
    /Id\s*=\s*["']Microsoft\.VisualStudio\.Code["']/.test(glance(pkg.parts.read(manifest)));
  if (!targetsCode && !pkg.parts.find('/extension/package.json')) return undefined;
  const message =
    'This is a VS Code extension, and VS Code uses another scheme: its marketplace signs what you publish. To vouch for the file yourself, sign it with --detached.';
  return new PacksealError('vs-code-extension', message);
}

function checkNames(parts: readonly string[]): void {
  const bad = parts.filter((part) => partNameFault(part)).map((part) => part.slice(1));
  if (bad[0] === undefined) return;
  const others = bad.length > 1 ? ` Nor does it allow ${listSome(bad.slice(1))}.` : '';
  throw new PacksealError(
    'bad-part-name',
    `Open Packaging does not allow the name ${bad[0]}: it ${partNameFault(`/${bad[0]}`) ?? ''}.${others}`,
    { file: bad[0] },
  );
}

/** LibreOffice miscounts white space between relationships, and refuses a correct signature over a part that has any. */
export function compactRelationships(pkg: OpcPackage): void {
  for (const part of pkg.partNames.filter((name) => sourceOf(name) !== undefined)) {
    const relationships = pkg.relationshipsIn(part);
    if (relationships.strayMarkup)
      pkg.put(
        part,
        relationships.compacted(),
        pkg.types.typeOf(part) ?? CONTENT_TYPE.relationships,
      );
  }
}

/** Checks every part's name and content type, and adds the Defaults whose intent is plain. */
export function prepareParts(pkg: OpcPackage): Problem[] {
  const parts = pkg.partNames.filter((part) => !isTrash(part));
  checkNames(parts);
  for (const { name } of pkg.types.overrides.values()) {
    if (partNameFault(name.replace(/\P{ASCII}/gu, 'x')))
      throw badContentTypes(
        `has an Override for "${name}", which is not a part name, so consumers cannot open the package. Correct it`,
      );
  }
  const problems: Problem[] = [];
  const untyped: string[] = [];
  for (const part of parts) {
    if (pkg.types.typeOf(part)) continue;
    const type =
      pkg.types.intendedTypeOf(part) ??
      (sourceOf(part) === undefined ? undefined : CONTENT_TYPE.relationships);
    if (!type) untyped.push(part.slice(1));
    else {
      pkg.ensureType(part, type);
      problems.push(
        warning(
          'content-type-added',
          `No Default matched the extension of ${part.slice(1)}, so one for ${type} was added.`,
          part.slice(1),
        ),
      );
    }
  }
  if (untyped.length > 0) {
    const message = `[Content_Types].xml gives no content type to ${listSome(untyped)}. Add a Default or an Override, or leave the file out with --exclude.`;
    throw new PacksealError('bad-content-types', message, { file: untyped[0] });
  }
  return problems;
}
