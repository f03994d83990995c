// What sets the kinds of Open Packaging file apart.
import { kindOf, officeExpects, officeNeverSigns } from './office-kinds.ts';
import type { OpcPackage } from './package.ts';
import type { Relationship } from './relationships.ts';
import type { PresetName } from './signs.ts';
import { CONTENT_TYPE } from './vocabulary.ts';

export interface Preset {
  folder: string;
  origin: string;
  signatureId: string | undefined;
  /** `office` adds Office's Object and XAdES properties, and names and types its signature parts as Office does. */
  flavour: 'office' | 'dotnet';
  certificates: 'embedded' | 'parts';
  /** With `bytes` the origin and its relationships are signed too, so that a second signature would break the first. */
  relationships: 'bytes' | 'by-type' | 'by-id';
  /** The consumer that refuses ECDSA, if there is one. */
  rsaOnly?: string;
  codeSigning?: true;
  /** The content type of parts that are canonicalized before they are digested. */
  canonicalizes?: string;
  /** Whether every part and relationship must be covered. */
  total?: true;
  /** Whether a part is left unsigned when only such relationships lead to it. `type` is its content type. */
  leavesOut?(relationship: Relationship, type: string | undefined): boolean;
  /** Whether a relationship and its target must be signed, or may well not be. Otherwise a gap is a warning. */
  expects?(
    relationship: Relationship,
    type: string | undefined,
  ): 'required' | 'optional' | undefined;
}

const MODEL_TYPE =
  /^http:\/\/schemas\.microsoft\.com\/3dmanufacturing\/.*\/(3dmodel|3dtexture|printticket)$/i;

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
    codeSigning: true,
    total: true,
  },
  hlkx: { ...opc, certificates: 'parts', rsaOnly: 'The Hardware Lab Kit', total: true },
  '3mf': {
    ...opc,
    canonicalizes: CONTENT_TYPE.model,
    expects: ({ type }) => (MODEL_TYPE.test(type) ? 'required' : undefined),
  },
  office: {
    folder: '/_xmlsignatures/',
    origin: 'origin.sigs',
    signatureId: 'idPackageSignature',
    flavour: 'office',
    certificates: 'embedded',
    relationships: 'by-id',
    leavesOut: officeNeverSigns,
    expects: officeExpects,
  },
};

/** The stricter presets come first, so that nothing added to a package can loosen the rules that it is held to. */
export function detectPreset(
  pkg: OpcPackage,
  rootRelationships: readonly Relationship[],
): PresetName {
  if (pkg.parts.find('/extension.vsixmanifest')) return 'vsix';
  if (
    pkg.parts.find('/hck/data/PackageInfo.xml') ??
    rootRelationships.some(({ type }) => type.includes('/windows/kits/hardware/'))
  )
    return 'hlkx';
  if (rootRelationships.some((relationship) => kindOf(relationship) === 'officedocument'))
    return 'office';
  return rootRelationships.some(({ type }) => MODEL_TYPE.test(type)) ? '3mf' : 'opc';
}

const OFFICE_EXTENSIONS = { '/word/': '.docx', '/xl/': '.xlsx', '/ppt/': '.pptx' };

export function extensionFor(pkg: OpcPackage, name: PresetName): string {
  if (name !== 'office') return name === 'opc' ? '.zip' : `.${name}`;
  return (
    Object.entries(OFFICE_EXTENSIONS).find(([folder]) =>
      pkg.partNames.some((part) => part.startsWith(folder)),
    )?.[1] ?? '.zip'
  );
}
