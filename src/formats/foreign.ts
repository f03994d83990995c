// ZIP packages whose consumers check another kind of signature. They are told by their content.
import { basename } from 'node:path';
import type { Archive } from '../archive/archive.ts';
import { PacksealError } from '../core/errors.ts';
import { option } from '../core/spelling.ts';
import { glance } from '../xml/encoding.ts';

export interface ForeignKind {
  /** With its article. */
  noun: string;
  /** What signs and verifies it. */
  tools: string;
  recognises(archive: Archive): boolean;
  /** The name of the entry that holds its own signature. */
  signature?: RegExp;
}

function hasEntry({ names }: Archive, pattern: RegExp): boolean {
  return names.some((name) => pattern.test(name));
}

const APPX_SIGNATURE = /^AppxSignature\.p7x$/i;
const NUGET_SIGNATURE = /^\.signature\.p7s$/;
const AUTHENTICODE_TOOLS = 'SignTool, osslsigncode or jsign';

/** These have content types, and so would pass for Open Packaging. */
const LIKE_OPEN_PACKAGING: readonly ForeignKind[] = [
  {
    noun: 'an MSIX or APPX bundle',
    tools: AUTHENTICODE_TOOLS,
    recognises: (archive) => hasEntry(archive, /^AppxMetadata\/AppxBundleManifest\.xml$/i),
    signature: APPX_SIGNATURE,
  },
  {
    noun: 'an MSIX or APPX package',
    tools: AUTHENTICODE_TOOLS,
    recognises: (archive) => hasEntry(archive, /^Appx(Manifest|BlockMap)\.xml$/i),
    signature: APPX_SIGNATURE,
  },
  {
    noun: 'a NuGet package',
    tools: '`dotnet nuget sign` and `dotnet nuget verify`, or dotnet/sign for a key in a cloud',
    recognises: (archive) => hasEntry(archive, /^[^/]+\.nuspec$/i),
    signature: NUGET_SIGNATURE,
  },
];

/** OpenDocument began the custom of naming a ZIP's media type in its first entry. */
function hasMediaType(archive: Archive, prefix: string): boolean {
  return archive.has('mimetype') && glance(archive.read('mimetype')).includes(prefix);
}

const OTHERS: readonly ForeignKind[] = [
  {
    noun: 'an OpenDocument file',
    tools: 'LibreOffice',
    recognises: (archive) => hasMediaType(archive, 'application/vnd.oasis.opendocument.'),
  },
  {
    noun: 'an EPUB',
    tools: 'a tool for EPUB signatures, which few reading systems check',
    recognises: (archive) => hasMediaType(archive, 'application/epub+zip'),
  },
  {
    noun: 'an ASiC container',
    tools: 'an eIDAS tool such as DSS',
    recognises: (archive) => hasMediaType(archive, 'application/vnd.etsi.asic-'),
  },
  {
    noun: 'an Adobe extension (ZXP)',
    tools: 'ZXPSignCmd',
    recognises: (archive) =>
      hasMediaType(archive, 'application/vnd.adobe.air-ucf-package') ||
      hasEntry(archive, /^(CSXS\/manifest\.xml|[^/]+\.mxi)$/i),
  },
  {
    noun: 'an Android package (APK)',
    tools: 'apksigner',
    recognises: (archive) => archive.has('AndroidManifest.xml'),
  },
  {
    noun: 'an Android app bundle',
    tools: 'jarsigner',
    recognises: (archive) => archive.has('BundleConfig.pb'),
  },
  {
    noun: 'a Java archive (JAR)',
    tools: 'jarsigner',
    recognises: (archive) => hasEntry(archive, /^META-INF\/MANIFEST\.MF$|\.class$/),
  },
];

export function hasOwnSignature({ signature }: ForeignKind, archive: Archive): boolean {
  return signature !== undefined && hasEntry(archive, signature);
}

/** For a package with content types. A VSIX may carry such a manifest as one of its files. */
export function foreignOpenPackaging(archive: Archive): ForeignKind | undefined {
  const kind = LIKE_OPEN_PACKAGING.find((candidate) => candidate.recognises(archive));
  if (!kind || hasOwnSignature(kind, archive)) return kind;
  return hasEntry(archive, /^extension\.vsixmanifest$/i) ? undefined : kind;
}

/** For a package that no format recognises. */
export function foreignKind(archive: Archive): ForeignKind | undefined {
  return [...LIKE_OPEN_PACKAGING, ...OTHERS].find((kind) => kind.recognises(archive));
}

export function foreignPackage(kind: ForeignKind, path: string, archive: Archive): PacksealError {
  const scheme = hasOwnSignature(kind, archive)
    ? 'and has a signature of that scheme, which packseal does not check and would break'
    : 'whose signature scheme packseal does not write or check';
  return new PacksealError(
    LIKE_OPEN_PACKAGING.includes(kind) ? 'foreign-package' : 'unknown-format',
    `${basename(path)} is ${kind.noun}, ${scheme}. Use ${kind.tools}. ` +
      `To vouch for the file as it is, sign it with ${option('detached')}.`,
  );
}
