// Small packages of each kind, and shortcuts for running the bundled library on them.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratch, shared } from './paths.js';
import { digestReport, library } from './run.js';
import { makeZip } from './zip.js';

export const lib = await library();
const viewed = (operation) => async (input, options) =>
  digestReport(await operation(input, options));
export const [sign, countersign, verify, inspect, unsign] = [
  lib.sign,
  lib.countersign,
  lib.verify,
  lib.inspect,
  lib.unsign,
].map(viewed);
export const intact = (input, options) => verify(input, { integrityOnly: true, ...options });

/** The library options for an identity that `issue` made. */
export const as = ({ key, chain }) => ({ key, cert: chain });

/** Zips and signs files, and resolves to the path. */
export async function signedZip(files, identity, options = {}, name = 'app.wgt') {
  const path = makeZip(files, name);
  const { pkg, problems } = await sign(path, { ...as(identity), ...options });
  if (pkg.status !== 'signed') throw new Error(problems.map(({ message }) => message).join('\n'));
  return path;
}

export function makeFolder(files) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The rows of a corpus's expected.tsv. */
export function corpusRows(name) {
  const folder = join(shared, 'corpus', name);
  const rows = readFileSync(join(folder, 'expected.tsv'), 'utf8').trim().split('\n').slice(1);
  return rows
    .map((row) => row.split('\t'))
    .map(([file, expected, third = '']) => ({
      file,
      expected,
      third,
      folder,
      path: join(folder, file),
    }));
}

export const P = 'http://schemas.openxmlformats.org/package/2006';
export const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

export function contentTypes(defaults, overrides = {}) {
  const all = { rels: 'application/vnd.openxmlformats-package.relationships+xml', ...defaults };
  const items = [
    ...Object.entries(all).map(
      ([name, type]) => `<Default Extension="${name}" ContentType="${type}"/>`,
    ),
    ...Object.entries(overrides).map(
      ([name, type]) => `<Override PartName="${name}" ContentType="${type}"/>`,
    ),
  ];
  return `<?xml version="1.0" encoding="UTF-8"?><Types xmlns="${P}/content-types">${items.join('')}</Types>`;
}

/** Each item is `[type, target, more attributes]`. */
export function relationships(...items) {
  const elements = items.map(
    ([type, target, more = ''], index) =>
      `<Relationship Id="rId${index + 1}" Type="${type}" Target="${target}" ${more}/>`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?><Relationships xmlns="${P}/relationships">${elements.join('')}</Relationships>`;
}

export const OPC = {
  vsix: {
    '[Content_Types].xml': contentTypes(
      { vsixmanifest: 'text/xml', dll: 'application/octet-stream' },
      { '/LICENSE': 'text/plain' },
    ),
    'extension.vsixmanifest': '<PackageManifest Version="2.0.0"/>',
    'lib/my%20tool.dll': 'MZ',
    LICENSE: 'MIT',
  },
  hlkx: {
    '[Content_Types].xml': contentTypes({ xml: 'text/xml' }),
    '_rels/.rels': relationships([
      'http://microsoft.com/schemas/windows/kits/hardware/2010/packageinfo',
      '/hck/data/PackageInfo.xml',
    ]),
    'hck/data/PackageInfo.xml': '<PackageInfo/>',
  },
  office: {
    '[Content_Types].xml': contentTypes(
      { xml: 'application/xml', bin: 'application/vnd.ms-office.vbaProject' },
      {
        '/word/document.xml':
          'application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml',
      },
    ),
    '_rels/.rels': relationships(
      [`${OFFICE}/officeDocument`, 'word/document.xml'],
      [`${P}/relationships/metadata/core-properties`, 'docProps/core.xml'],
    ),
    'word/document.xml': '<document/>',
    'word/_rels/document.xml.rels': relationships(
      [`${OFFICE}/styles`, 'styles.xml'],
      [`${OFFICE}/hyperlink`, 'https://example.org/?a=1&amp;b=2', 'TargetMode="External"'],
      [`${OFFICE}/customXml`, '../customXml/item1.xml'],
    ),
    'word/styles.xml': '<styles/>',
    'customXml/item1.xml': '<data/>',
    'docProps/core.xml': '<coreProperties/>',
  },
  '3mf': {
    '[Content_Types].xml': contentTypes({
      model: 'application/vnd.ms-package.3dmanufacturing-3dmodel+xml',
    }),
    '_rels/.rels': relationships([
      'http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel',
      '/3D/3dmodel.model',
    ]),
    '3D/3dmodel.model':
      '<?xml version="1.0"?>\n<!-- a box --><model unit=\'millimeter\' xml:lang="en"><build/></model>',
  },
  pqx: {
    '[Content_Types].xml': contentTypes({ pq: 'application/x-ms-m', resx: 'text/xml' }),
    'Connector.pq': 'section Connector;',
    'resources.resx': '<root/>',
  },
  opc: {
    '[Content_Types].xml': contentTypes({ txt: 'text/plain' }),
    '_rels/.rels': relationships(['urn:example:main', '/main.txt']),
    'main.txt': 'main',
  },
};
