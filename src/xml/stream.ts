import { checkLimit, type Limits } from '../core/limits.ts';
import { HEAD_BYTES } from './encoding.ts';
import { type XmlHandler, XmlReader } from './reader.ts';

/**
 * Parses a document of any size in flat memory. `produce` passes its bytes to the sink, in pieces
 * of any size. The size limit then applies to each single node.
 */
export function readXmlStream(
  file: string,
  limits: Limits,
  handler: Required<XmlHandler>,
  produce: (sink: (chunk: Buffer) => void) => void,
): void {
  let bytesSinceNode = 0;
  const reader = new XmlReader(file, limits, {
    node(child, parent) {
      bytesSinceNode = 0;
      handler.node(child, parent);
    },
    close: (element) => handler.close(element),
  });
  const write = (bytes: Buffer, last: boolean): void => {
    checkLimit(limits, 'xmlSize', bytesSinceNode, `The size of one node of ${file}`, file);
    bytesSinceNode += bytes.length;
    reader.write(bytes, last);
  };

  // The first pieces are held back until they are sure to hold the XML declaration.
  let held = Buffer.alloc(0);
  let started = false;
  produce((chunk) => {
    if (started) {
      write(chunk, false);
      return;
    }
    held = Buffer.concat([held, chunk]);
    if (held.length < HEAD_BYTES) return;
    write(held, false);
    held = Buffer.alloc(0);
    started = true;
  });
  write(held, true);
}
