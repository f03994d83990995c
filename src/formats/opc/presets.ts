// What sets the kinds of Open Packaging file apart.
import { attempt } from '../../core/errors.ts';
import { isMainDocument, officeAlwaysSigns } from './office/kinds.ts';
import type { OpcPackage } from './package/package.ts';
import type { Relationship } from './package/relationships.ts';
import { fileOf } from './part-names.ts';
import { isConnector, type PresetName } from './signs.ts';
import { CONTENT_TYPE, ROOT } from './vocabulary.ts';

export interface Preset {
  /** Where the signatures' own parts go, and the name of the origin there. */
  folder: string;
  origin: string;
  signatureId: string | undefined;
  /**
   * `office` adds Office's Object and XAdES properties, names and types the signatures' parts as
   * Office does, and lets the parts stay unsigned that Office leaves out.
   */
  flavour: 'office' | 'dotnet';
  certificates: 'embedded' | 'parts';
  /** With `bytes` the list of signatures is signed too, so a second one would break the first. */
  relationships: 'bytes' | 'by-type' | 'by-id';
  /** The consumer that refuses ECDSA, if there is one. */
  rsaOnly?: string;
  /** Visual Studio wants a code-signing certificate, SHA-256 and a timestamp. */
  forVisualStudio?: true;
  /** Whether the consumer is told whom to trust by the SHA-1 thumbprint of a certificate. */
  trustsByThumbprint?: true;
  /** The content type of parts that are canonicalized before they are digested. */
  canonicalizes?: string;
  /** Whether every part and relationship must be covered. */
  total?: true;
  /** Whether such a relationship must be covered, with its target. Any other gap is a warning. */
  requires?(relationship: Relationship): boolean;
}

const MODEL_RELATIONSHIP =
  /^http:\/\/schemas\.microsoft\.com\/3dmanufacturing\/.*\/(3dmodel|3dtexture|printticket)$/i;

function isPartOfAModel({ type }: Relationship): boolean {
  return MODEL_RELATIONSHIP.test(type);
}

const opc: Preset = {
  folder: '/package/services/digital-signature/',
  origin: 'origin.psdsor',
  signatureId: 'SignatureIdValue',
  flavour: 'dotnet',
  certificates: 'embedded',
  relationships: 'by-type',
};

export const PRESETS: Record<PresetName, Preset> = {
  opc,
  vsix: {
    ...opc,
    origin: 'origin.psdor',
    signatureId: undefined,
    relationships: 'bytes',
    rsaOnly: 'Visual Studio',
    forVisualStudio: true,
    total: true,
  },
  hlkx: { ...opc, certificates: 'parts', rsaOnly: 'The Hardware Lab Kit', total: true },
  pqx: { ...opc, rsaOnly: 'Power BI', trustsByThumbprint: true, total: true },
  '3mf': { ...opc, canonicalizes: CONTENT_TYPE.model, requires: isPartOfAModel },
  office: {
    folder: '/_xmlsignatures/',
    origin: 'origin.sigs',
    signatureId: 'idPackageSignature',
    flavour: 'office',
    certificates: 'embedded',
    relationships: 'by-id',
    requires: officeAlwaysSigns,
  },
};

/**
 * Each preset demands that what identifies it is signed. So whatever is added to a signed package
 * to have it held to looser rules makes it invalid under those rules.
 */
export function detectPreset(pkg: OpcPackage): PresetName {
  const fromRoot = attempt([], () => pkg.relationshipsFrom(ROOT)) ?? [];
  if (pkg.parts.find('/extension.vsixmanifest')) return 'vsix';
  if (pkg.parts.find('/hck/data/PackageInfo.xml')) return 'hlkx';
  if (fromRoot.some(({ type }) => type.includes('/windows/kits/hardware/'))) return 'hlkx';
  if (fromRoot.some(isMainDocument)) return 'office';
  if (fromRoot.some(isPartOfAModel)) return '3mf';
  return isConnector({ names: pkg.partNames.map(fileOf) }) ? 'pqx' : 'opc';
}

/** XPS is the one kind whose parts are meant to be stored in pieces. */
export function isXps(pkg: OpcPackage): boolean {
  return pkg.relationshipsFrom(ROOT).some(({ type }) => type.endsWith('/fixedrepresentation'));
}

const OFFICE_EXTENSIONS = {
  '/word/': '.docx',
  '/xl/': '.xlsx',
  '/ppt/': '.pptx',
  '/visio/': '.vsdx',
};

/** For a package that is made from a folder. */
export function extensionFor(pkg: OpcPackage, name: PresetName): string {
  if (name === 'opc') return '.zip';
  if (name !== 'office') return `.${name}`;
  for (const [folder, extension] of Object.entries(OFFICE_EXTENSIONS)) {
    if (pkg.partNames.some((part) => part.startsWith(folder))) return extension;
  }
  return '.zip';
}
