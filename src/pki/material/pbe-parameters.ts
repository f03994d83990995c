// The parameters of password-based encryption, for which there is no schema package.
import { AsnPropTypes, OctetString } from '@peculiar/asn1-schema';
import { AlgorithmIdentifier } from '@peculiar/asn1-x509';
import { defineSchema } from '../encoding/schema.ts';

/** RFC 7292 appendix C. */
export class Pkcs12PbeParameters {
  salt!: OctetString;
  iterations!: number;
}
defineSchema(Pkcs12PbeParameters, {
  salt: { type: OctetString },
  iterations: { type: AsnPropTypes.Integer },
});

/** RFC 8018 A.4. */
export class Pbes2Parameters {
  keyDerivationFunc!: AlgorithmIdentifier;
  encryptionScheme!: AlgorithmIdentifier;
}
defineSchema(Pbes2Parameters, {
  keyDerivationFunc: { type: AlgorithmIdentifier },
  encryptionScheme: { type: AlgorithmIdentifier },
});

/** RFC 8018 A.2. */
export class Pbkdf2Parameters {
  salt!: OctetString;
  iterationCount!: number;
  keyLength?: number;
  prf?: AlgorithmIdentifier;
}
defineSchema(Pbkdf2Parameters, {
  salt: { type: OctetString },
  iterationCount: { type: AsnPropTypes.Integer },
  keyLength: { type: AsnPropTypes.Integer, optional: true },
  prf: { type: AlgorithmIdentifier, optional: true },
});
