// XML Signature on its own: in an XML document, or detached beside any file.
import type { FileSource } from '../file-source.ts';
import type { Format } from '../format.ts';
import { DetachedFormat } from './detached.ts';
import { DocumentFormat } from './document.ts';

/** Which signatures count: those inside the document, the one beside it, or all of them. */
export type XmlSignatures = 'own' | 'detached' | 'both';

export function openXmlFormat(source: FileSource, signatures: XmlSignatures): Format {
  if (signatures === 'detached') return new DetachedFormat(source);
  return new DocumentFormat(source, signatures === 'both');
}
