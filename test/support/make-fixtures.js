// Signs one small package of each format into a new folder of fixtures/, with keys that are then thrown away.
// Usage: npx node test/support/make-fixtures.js FOLDER. A folder that has been released is never made again.
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import setup from './scratch-setup.js';

const cleanUp = setup();
const { publishFolder } = await import('./clickonce.js');
const { issue } = await import('./keys.js');
const { as, OPC, sign } = await import('./packages.js');
const { TIZEN, WIDGET, zipBytes } = await import('./zip.js');

const folder = process.argv[2];
mkdirSync(folder);
const century = { from: -1, to: 36_500 };
const root = issue('packseal fixture root', { ...century, ca: true });
const ca = issue('packseal fixture CA', { ...century, ca: true, issuer: root });
const author = issue('packseal fixture author', { ...century, issuer: ca });
const distributor = issue('packseal fixture distributor', { ...century, issuer: ca });
copyFileSync(root.cert, join(folder, 'root.pem'));

const inputs = {
  'widget.wgt': zipBytes(WIDGET),
  'tizen.wgt': zipBytes(TIZEN),
  'widget-manifest.wgt': zipBytes(WIDGET),
  'vsix.vsix': zipBytes(OPC.vsix),
  'office.docx': zipBytes(OPC.office),
  'hlkx.hlkx': zipBytes(OPC.hlkx),
  '3mf.3mf': zipBytes(OPC['3mf']),
  'opc.zip': zipBytes(OPC.opc),
  'pqx.pqx': zipBytes(OPC.pqx),
  'xml.xml':
    '<bom xmlns="http://cyclonedx.org/schema/bom/1.5" version="1">\n  <components><component type="library"><name>a</name></component></components>\n</bom>\n',
  'xml.txt': 'Signed by the file beside this one.\n',
};
for (const [name, content] of Object.entries(inputs)) {
  const [format, path] = [name.split('.')[0], join(folder, name)];
  const second = ['vsix', 'pqx', 'xml'].includes(format)
    ? {}
    : { distributorKey: distributor.key, distributorCert: distributor.chain };
  writeFileSync(path, content);
  const { errors } = await sign(path, {
    ...as(author),
    ...second,
    format,
    detached: name === 'xml.txt',
  });
  if (errors.length > 0) throw new Error(`${name}: ${errors.join(', ')}`);
}
const output = join(folder, 'clickonce/');
const { errors } = await sign(publishFolder().deployment, { ...as(author), output });
if (errors.length > 0) throw new Error(`clickonce: ${errors.join(', ')}`);
cleanUp();
