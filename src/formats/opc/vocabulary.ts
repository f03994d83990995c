// The names that the Open Packaging Conventions define (ECMA-376 part 2, annex F).
import {
  C14N_10,
  C14N_10_COMMENTS,
  DS,
  PACKAGE_HASHES,
  type Profile,
} from '../../xmldsig/algorithms.ts';

const P = 'http://schemas.openxmlformats.org/package/2006';

/** With no line break after it, which Microsoft's verifier refuses in a signature. */
export const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

export const RELATIONSHIPS_NS = `${P}/relationships`;
export const CONTENT_TYPES_NS = `${P}/content-types`;
export const SIGNATURE_NS = `${P}/digital-signature`;
export const RELATIONSHIP_TRANSFORM = `${P}/RelationshipTransform`;
export const COMPATIBILITY_NS = 'http://schemas.openxmlformats.org/markup-compatibility/2006';

export const CONTENT_TYPES_PART = '/[Content_Types].xml';
/** Stands for the package where a relationship's source is expected. */
export const ROOT = '/';

export const RELATIONSHIP = {
  origin: `${P}/relationships/digital-signature/origin`,
  signature: `${P}/relationships/digital-signature/signature`,
  certificate: `${P}/relationships/digital-signature/certificate`,
};

export const CONTENT_TYPE = {
  origin: 'application/vnd.openxmlformats-package.digital-signature-origin',
  signature: 'application/vnd.openxmlformats-package.digital-signature-xmlsignature+xml',
  certificate: 'application/vnd.openxmlformats-package.digital-signature-certificate',
  relationships: 'application/vnd.openxmlformats-package.relationships+xml',
  model: 'application/vnd.ms-package.3dmanufacturing-3dmodel+xml',
};

/** M6.17, M6.19 and M6.34. LibreOffice also signs with ECDSA. */
export const OPC_PROFILE: Profile = {
  noun: 'an Open Packaging signature',
  canonicalizations: [C14N_10, C14N_10_COMMENTS],
  keyTypes: ['rsa', 'dsa', 'ecdsa'],
  hashes: PACKAGE_HASHES,
  // Microsoft's tools carry a timestamp in an Object that is not signed.
  workings: {
    namespaces: { ds: DS, opc: SIGNATURE_NS },
    allowed: { 'ds:Object': 'opc:TimeStamp', 'opc:TimeStamp': 'opc:Comment opc:EncodedTime' },
  },
};
