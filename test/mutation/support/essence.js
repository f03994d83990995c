// A model of docs/unsigned-edits.md: what is left of a package once all is taken away that the
// listed edits can change. It shares no code with the product. Comments name the list's rows.
import { X509Certificate } from 'node:crypto';
import { posix } from 'node:path';
import { OFFICE, P } from '../../support/packages.js';
import { isSignatureFile } from './edits.js';
import { isBlank, isValue, parse } from './tree.js';

const TYPES = '[Content_Types].xml';
const SIGNATURE_FOLDER = /^(_xmlsignatures|package\/services\/digital-signature)\//i;

/** Key information, and the wrappers of a timestamp. */
const HELPERS = new Set(
  `KeyInfo KeyName KeyValue RSAKeyValue Modulus Exponent X509Data X509Certificate X509CRL
   RetrievalMethod Object QualifyingProperties UnsignedProperties UnsignedSignatureProperties
   SignatureTimeStamp CanonicalizationMethod EncapsulatedTimeStamp TimeStamp Timestamp Comment
   EncodedTime`.split(/\s+/),
);
const HELPER_TEXTS =
  /^(KeyName|Modulus|Exponent|X509C\w+|Encapsulated\w+|Timestamp|Comment|Encoded\w+)$/;
const HELPER_ATTRIBUTES = /^(Id|Target|Algorithm)$/;

/** Document properties. */
const OFFICE_UNSIGNED = new Set([
  `${P}/relationships/metadata/core-properties`,
  `${P}/relationships/metadata/thumbnail`,
  ...['extended-properties', 'custom-properties', 'customXml', 'customXmlProps', 'presProps'].map(
    (name) => `${OFFICE}/${name}`,
  ),
]);

/** Whether an element holds only what helps to check a signature. A bare Object does not. */
function isHelper({ kind, local, attributes, children }) {
  if (kind !== 'element' || !HELPERS.has(local)) return false;
  if (local === 'Object' && children.every(isBlank)) return false;
  const fits = (name) => HELPER_ATTRIBUTES.test(name) || local === 'RetrievalMethod';
  const holds = (node) =>
    isBlank(node) ||
    node.kind === 'comment' ||
    (isValue(node) ? HELPER_TEXTS.test(local) : isHelper(node));
  return Object.keys(attributes).every(fits) && children.every(holds);
}

/** XML spelling. Comments and CDATA count where they divide a value. */
function contentOf(children) {
  const content = [];
  const hasValue = children.some(isValue);
  for (const node of children) {
    const last = content.at(-1);
    if (node.kind === 'comment' && !hasValue) continue;
    if (node.kind === 'text' && last?.kind === 'text' && (isBlank(node) || isBlank(last))) {
      content[content.length - 1] = { kind: 'text', value: last.value + node.value };
    } else if (node.kind !== 'text' || node.value) content.push(node);
  }
  return content;
}

const UNSIGNED_WRAPPERS = /^(Signature|SignatureValue|KeyInfo|QualifyingProperties|RelData)$/;

function shapeOf(node, inWrapper = false) {
  if (node.kind !== 'element') return `${node.kind} ${node.value}`;
  const holdsXades = node.children.some(({ local }) => local === 'QualifyingProperties');
  const wraps =
    node.local === 'Signature' || (inWrapper && (holdsXades || UNSIGNED_WRAPPERS.test(node.local)));
  const attributes = Object.entries(node.attributes)
    .filter(([name]) => !wraps || !HELPER_ATTRIBUTES.test(name))
    .sort();
  let children = contentOf(node.children);
  if (wraps) children = children.filter((child) => !isBlank(child) && !isHelper(child));
  if (node.local === 'SignatureValue') {
    const decoded = (child) => Buffer.from(child.value ?? '', 'base64').toString('hex');
    return [
      node.uri,
      node.local,
      attributes,
      children.map((child) => [child.kind, decoded(child)]),
    ];
  }
  return [node.uri, node.name, attributes, children.map((child) => shapeOf(child, wraps))];
}

function documentShape({ children }) {
  const content = children.filter((node) => node.kind !== 'comment' && !isBlank(node));
  return JSON.stringify(content.map((node) => shapeOf(node)));
}

/** The items of a relationships part or of the content types, and any markup that is no item. */
function itemsOf(bytes, names) {
  const document = parse(bytes);
  if (!document) return { items: [], foreign: [String(bytes)] };
  const [root] = document.elements;
  const isSpelling = (node) => isBlank(node) || ['comment', 'instruction'].includes(node.kind);
  const isItem = (node) =>
    node.local in names &&
    node.uri === root.uri &&
    node.children.every(isSpelling) &&
    Object.keys(node.attributes).every((name) => names[node.local].includes(name));
  const nodes = [...document.children.filter((node) => node !== root), ...root.children];
  return {
    items: nodes.filter(isItem).map(({ attributes }) => attributes),
    foreign: [
      ...Object.keys(root.attributes),
      ...nodes.filter((node) => !isItem(node) && !isSpelling(node)).map((node) => shapeOf(node)),
    ],
  };
}

function isCertificate(bytes) {
  try {
    return new X509Certificate(bytes).raw.equals(bytes);
  } catch {
    return false;
  }
}

/** Returns what each part of an Open Packaging file amounts to, by name. */
function partsOf(files, isOffice) {
  const types = itemsOf(files[TYPES], {
    Default: ['Extension', 'ContentType'],
    Override: ['PartName', 'ContentType'],
  });
  const same = (a, b) => a?.toLowerCase() === b.toLowerCase();
  const typeOf = (name) =>
    (
      types.items.find(({ PartName }) => same(PartName, `/${name}`)) ??
      types.items.find(({ Extension }) => same(Extension, name.split('.').at(-1)))
    )?.ContentType;
  // Content types.
  const parts = { [TYPES]: types.foreign };
  const properties = new Set();

  for (const name of Object.keys(files).filter((item) => /\.rels$/i.test(item))) {
    const { items, foreign } = itemsOf(files[name], {
      Relationship: ['Id', 'Type', 'Target', 'TargetMode'],
    });
    const kept = [];
    for (const { Id, Type, Target, TargetMode = 'Internal' } of items) {
      const target = posix.resolve('/', name, '../..', Target).slice(1);
      const inside = TargetMode === 'Internal';
      // Whole signatures.
      if (inside && Type.startsWith(`${P}/relationships/digital-signature/`)) continue;
      if (inside && isOffice && OFFICE_UNSIGNED.has(Type)) properties.add(target.toLowerCase());
      else kept.push([Id, Type, Target, TargetMode].join(' '));
    }
    // Relationships.
    if (kept.length + foreign.length > 0) parts[name] = [kept.sort(), foreign];
  }

  for (const [name, bytes] of Object.entries(files)) {
    if (name === TYPES || /\.rels$/i.test(name)) continue;
    if (SIGNATURE_FOLDER.test(name) && (bytes.length === 0 || isCertificate(bytes))) continue;
    if (properties.has(name.toLowerCase()) && /^\s*</.test(bytes)) continue;
    if (isOffice && name.startsWith('[trash]/') && bytes.length === 0) continue;
    const model = name.endsWith('.model') && parse(bytes);
    parts[name] = [typeOf(name), model ? documentShape(model) : bytes.toString('hex')];
  }
  return parts;
}

/** The signed content of a sample's files, and the signatures over it. */
export function essenceOf(sample, allFiles) {
  // ZIP metadata.
  let entries = Object.entries(allFiles).filter(
    ([name, data]) => !name.endsWith('/') || data.length,
  );
  // Files beside.
  if (sample.input) entries = entries.filter(([name]) => name in sample.files);

  const inPackage = (name) =>
    !sample.input && (isSignatureFile(name) || SIGNATURE_FOLDER.test(name));
  const isSignature = ([name, bytes]) =>
    inPackage(name) && parse(bytes)?.elements[0].local === 'Signature';
  const signatures = entries.filter(isSignature).map(([, bytes]) => documentShape(parse(bytes)));
  const files = Object.fromEntries(entries.filter((entry) => !isSignature(entry)));
  if (TYPES in files) return { signatures, content: partsOf(files, sample.isOffice) };

  const content = Object.entries(files).map(([name, bytes]) => {
    const document = sample.input && parse(bytes);
    const holdsSignature = document?.elements?.some(({ local }) => local === 'Signature');
    return [name, holdsSignature ? documentShape(document) : bytes.toString('hex')];
  });
  return { signatures, content: Object.fromEntries(content) };
}
