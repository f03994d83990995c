// Edits that someone could make to a signed package. `files` maps names to bytes. Each edit takes
// `pick`, which chooses from a list, and returns the new files, or undefined if it does not apply.
import { OFFICE, P } from '../../support/packages.js';
import { DS } from '../../support/xml-templates.js';
import { mutate } from './bytes.js';
import { parse } from './tree.js';

const TYPES = '[Content_Types].xml';
const XADES = 'http://uri.etsi.org/01903/v1.3.2#';

// prettier-ignore
const NEW_NAMES = [
  'setup.exe', 'a.xml', 'noextension', '.hidden', 'js/more.js', 'empty/', 'signature01.xml',
  'Signature1.xml', 'signature7.xml', 'sub/signature1.xml', 'signature.xml', 'META-INF/a.SF',
  'docProps/app.xml', 'docProps/custom.xml', 'docProps/thumbnail.jpeg', 'docProps/a.exe',
  'customXml/item2.xml', 'customXml/a.bin', 'word/vbaProject.bin', 'word/header1.xml', '_rels/a.exe',
  '_rels/missing.rels', '[trash]/0000.dat', '_xmlsignatures/a.exe', '_xmlsignatures/sig9.xml',
  'package/services/digital-signature/a.exe', 'package/services/digital-signature/certificate/a.cer',
  'package/services/digital-signature/xml-signature/a.psdsxs',
];

const NEW_CONTENT = ['MZ code', '', '<data/>', `<Relationships xmlns="${P}/relationships"/>`];

// prettier-ignore
const RELATIONSHIP_TYPES = [
  `${OFFICE}/customXml`, `${OFFICE}/customXmlProps`, `${OFFICE}/extended-properties`,
  `${OFFICE}/custom-properties`, `${OFFICE}/officeDocument`, `${OFFICE}/attachedTemplate`,
  `${OFFICE}/oleObject`, `${OFFICE}/presProps`, `${P}/relationships/metadata/core-properties`,
  `${P}/relationships/metadata/thumbnail`, `${P}/relationships/digital-signature/origin`,
  `${P}/relationships/digital-signature/signature`, `${P}/relationships/digital-signature/certificate`,
  'http://schemas.microsoft.com/office/2006/relationships/vbaProject',
  'urn:x/relationships/customXml', `${OFFICE}/CUSTOMXML`,
];

// prettier-ignore
const CONTENT_TYPES = [
  'application/xml', 'application/x-msdownload', 'image/jpeg', 'application/vnd.ms-office.vbaProject',
  'application/vnd.openxmlformats-package.core-properties+xml',
  'application/vnd.openxmlformats-package.digital-signature-certificate',
];

const unsignedProperty = (markup) =>
  `<Object xmlns="${DS}"><QualifyingProperties xmlns="${XADES}" Target="#a"><UnsignedProperties>` +
  `<UnsignedSignatureProperties>${markup}</UnsignedSignatureProperties>` +
  '</UnsignedProperties></QualifyingProperties></Object>';

// prettier-ignore
const MARKUP = [
  'text', ' ', '<!--note-->', '<?target data?>', '<![CDATA[]]>', '<price>0</price>',
  '<price xmlns="urn:other">0</price>', '<Object/>', '<Object Id="new">text</Object>',
  '<Object><Manifest/></Object>', '<Object><SignatureProperties/></Object>', '<KeyInfo/>',
  '<KeyName>name</KeyName>', '<MgmtData>text</MgmtData>', '<RetrievalMethod URI="#a"/>',
  '<X509Data/>', '<X509CRL>AAAA</X509CRL>', '<X509Certificate>AAAA</X509Certificate>',
  `<Signature xmlns="${DS}"/>`, unsignedProperty('<ArchiveTimeStamp/>'),
  unsignedProperty('<CounterSignature>text</CounterSignature>'), unsignedProperty('<price>0</price>'),
  `<Object><TimeStamp xmlns="${P}/digital-signature"><Comment>text</Comment></TimeStamp></Object>`,
];

const ATTRIBUTES = ['price="0"', 'Id="new"', 'xml:lang="en"', 'xmlns:new="urn:new"', 'URI="a"'];

const RENAMINGS = [
  (name) => name.toUpperCase(),
  (name) => name.replace(/[a-z](?=[^/]*$)/, (letter) => letter.toUpperCase()),
  (name) => name.replace(/[a-z](?=[^/]*$)/, (letter) => `%${letter.charCodeAt(0).toString(16)}`),
  (name) => name.replace(/\d+(?=\D*$)/, (digits) => String(BigInt(digits) + 1n)),
  (name) => name.replace('author-signature', 'signature2'),
  (name) => name.replaceAll('/', '\\'),
  (name) => name.split('/').at(-1),
  (name) => decodeURIComponent(name),
  (name) => `${name}/[0].last.piece`,
  (name) => `${name}.exe`,
  (name) => `${name}.deploy`,
  (name) => name.replace(/\.deploy$/, ''),
  (name) => `./${name}`,
  (name) => `sub/${name}`,
];

export const isSignatureFile = (name) =>
  /^(author-)?signature(|[1-9]\d*)\.xml$|^_xmlsignatures\/sig\d+\.xml$|\.psdsxs$/.test(name);

const namesOf = (files) => Object.keys(files);
const withFile = (files, name, content) => ({ ...files, [name]: Buffer.from(content) });

function without(files, name) {
  return Object.fromEntries(Object.entries(files).filter(([other]) => other !== name));
}

function renamed(files, name, newName) {
  const entries = Object.entries(files);
  return Object.fromEntries(entries.map(([old, data]) => [old === name ? newName : old, data]));
}

function replaceIn(files, name, pattern, replacement) {
  return name in files
    ? withFile(files, name, String(files[name]).replace(pattern, replacement))
    : files;
}

function withType(files, name, type) {
  const others = new RegExp(`<Override [^>]*PartName="/${name.replace(/\W/g, '\\$&')}"[^>]*>`);
  const override = `<Override PartName="/${name}" ContentType="${type}"/>`;
  return replaceIn(replaceIn(files, TYPES, others, ''), TYPES, '</Types>', `${override}$&`);
}

/** Adds a relationship to a relationships part, or to a new one for any part. */
function withRelationship(files, pick, target) {
  const existing = namesOf(files).filter((name) => name.endsWith('.rels'));
  const fresh = pick(namesOf(files)).replace(/[^/]*$/, '_rels/$&.rels');
  const name = pick([...existing, '_rels/.rels', fresh]);
  const empty = Buffer.from(`<Relationships xmlns="${P}/relationships"></Relationships>`);
  const added = `<Relationship Id="added" Type="${pick(RELATIONSHIP_TYPES)}" ${target}/>`;
  return replaceIn({ [name]: empty, ...files }, name, '</Relationships>', `${added}$&`);
}

const cut = (text, from, to, added = '') => text.slice(0, from) + added + text.slice(to);
const markupOf = (text, { start, end }) => text.slice(start, end);

/** Makes an edit of one element's markup into an edit of any XML file. */
function inXml(change, where = () => true) {
  return (files, pick) => {
    const name = pick(namesOf(files).filter((item) => where(item) && parse(files[item])));
    if (!name) return undefined;
    const { text, elements } = parse(files[name]);
    // Names are picked first, so that the many References do not crowd out the rest.
    const local = pick([...new Set(elements.map((element) => element.local))]);
    const element = pick(elements.filter((candidate) => candidate.local === local));
    const changed = change({ text, element, elements, pick });
    return changed === undefined ? undefined : withFile(files, name, changed);
  };
}

function insert(text, element, markup, pick) {
  const { name, contentStart, contentEnd, end } = element;
  if (contentEnd === undefined) return cut(text, end - 2, end, `>${markup}</${name}>`);
  const inText = element.children[0]?.kind === 'text' ? [contentStart + 1] : [];
  const at = pick([contentStart, contentEnd, end, ...inText]);
  return cut(text, at, at, markup);
}

function move({ text, element, pick }) {
  const rest = cut(text, element.start, element.end);
  const target = pick(parse(Buffer.from(rest))?.elements ?? []);
  return target && insert(rest, target, markupOf(text, element), pick);
}

function changeAttribute({ text, element, pick }) {
  const tag = text.slice(element.start, element.contentStart);
  const match = pick([...tag.matchAll(/ ([\w:]+)="([^"]*)"/g)]);
  if (!match) return undefined;
  const [whole, name, value] = match;
  const values = [`${value}x`, value.toUpperCase(), `/${value}`, 'https://example.org/a'];
  const replacement = pick(['', ` ${name}='${value}'`, ` ${name}="${pick(values)}"`]);
  const at = element.start + match.index;
  return cut(text, at, at + whole.length, replacement);
}

const addMarkup = ({ text, element, pick }) => insert(text, element, pick(MARKUP), pick);

/** The edits by name. `donor` is another package of the same kind, by the same signers. */
export const EDITS = {
  'add a file': (files, pick) => withFile(files, pick(NEW_NAMES), pick(NEW_CONTENT)),
  'remove a file': (files, pick) => without(files, pick(namesOf(files))),
  'rewrite a file': (files, pick) => withFile(files, pick(namesOf(files)), pick(NEW_CONTENT)),
  'copy a file': (files, pick) => withFile(files, pick(NEW_NAMES), files[pick(namesOf(files))]),

  'rename a file'(files, pick) {
    const name = pick(namesOf(files));
    return renamed(files, name, pick(RENAMINGS)(name));
  },

  'rename a file, and all that names it'(files, pick) {
    const name = pick(namesOf(files));
    const newName = pick(RENAMINGS)(name);
    const [oldBase, newBase] = [name, newName].map((path) => path.split('/').at(-1));
    let result = renamed(files, name, newName);
    for (const other of namesOf(result).filter(
      (item) => item === TYPES || item.endsWith('.rels'),
    )) {
      result = replaceIn(result, other, `${oldBase}"`, `${newBase}"`);
    }
    return result;
  },

  'swap two files'(files, pick) {
    const [first, second] = [pick(namesOf(files)), pick(namesOf(files))];
    return { ...files, [first]: files[second], [second]: files[first] };
  },

  'move a file to the end'(files, pick) {
    const name = pick(namesOf(files));
    return withFile(without(files, name), name, files[name]);
  },

  'take a file from another package'(files, pick, donor) {
    const name = pick(namesOf(donor));
    return withFile(files, pick([name, pick(namesOf(files))]), donor[name]);
  },

  'damage bytes'(files, pick, donor, damage) {
    const name = pick(namesOf(files));
    return withFile(files, name, mutate(files[name], damage, /<|URI=/g));
  },

  'remove a signature, and what leads to it'(files, pick) {
    const name = pick(namesOf(files).filter(isSignatureFile));
    if (!name) return undefined;
    const base = name.split('/').at(-1);
    let result = without(without(files, name), name.replace(base, `_rels/${base}.rels`));
    for (const other of namesOf(result).filter(
      (item) => item === TYPES || item.endsWith('.rels'),
    )) {
      result = replaceIn(result, other, new RegExp(`<\\w+ [^>]*${base}"[^>]*>`), '');
    }
    return pick([result, { ...result, [name]: files[name] }]);
  },

  'swap two signatures'(files, pick) {
    const [first, second] = namesOf(files).filter(isSignatureFile);
    return second && pick([{ ...files, [first]: files[second], [second]: files[first] }]);
  },

  'add a part, with its type and a relationship'(files, pick) {
    if (!(TYPES in files)) return undefined;
    const name = pick(NEW_NAMES);
    const added = withType(withFile(files, name, pick(NEW_CONTENT)), name, pick(CONTENT_TYPES));
    return withRelationship(added, pick, `Target="/${name}"`);
  },

  'add a relationship'(files, pick) {
    if (!(TYPES in files)) return undefined;
    const outside = 'Target="https://example.org/a" TargetMode="External"';
    const targets = [outside, 'Target="/missing.xml"', `Target="/${pick(namesOf(files))}"`];
    return withRelationship(files, pick, pick(targets));
  },

  'change a content type'(files, pick) {
    if (!(TYPES in files)) return undefined;
    return withType(files, pick([...namesOf(files), 'missing.xml']), pick(CONTENT_TYPES));
  },

  'add markup': inXml(addMarkup),
  'add markup to a signature': inXml(addMarkup, isSignatureFile),
  'remove an element': inXml(({ text, element }) => cut(text, element.start, element.end)),
  'move an element': inXml(move),
  'change an attribute': inXml(changeAttribute),

  'move a Signature element': inXml(({ elements, ...rest }) => {
    const element = rest.pick(elements.slice(1).filter(({ local }) => local === 'Signature'));
    return element && move({ ...rest, element });
  }),

  'repeat an element': inXml(({ text, element }) =>
    cut(text, element.end, element.end, markupOf(text, element)),
  ),

  'add an attribute': inXml(({ text, element, pick }) => {
    const at = element.start + `<${element.name}`.length;
    return cut(text, at, at, ` ${pick(ATTRIBUTES)}`);
  }),

  'replace a text': inXml(({ text, element, pick }) => {
    const { contentStart, contentEnd } = element;
    return contentEnd && cut(text, contentStart, contentEnd, pick(['', 'AAAA']));
  }),
};
