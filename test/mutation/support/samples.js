// One freshly signed package of every format, each of which passes a strict check.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { afterAll } from 'vitest';
import { DEPLOYMENT, publishFolder, VERSION } from '../../support/clickonce.js';
import { authority, issue } from '../../support/keys.js';
import { as, makeFolder, OPC, sign, verify } from '../../support/packages.js';
import { scratch } from '../../support/paths.js';
import { startTsa } from '../../support/responders.js';
import { makeZip, readZip, TIZEN, WIDGET, zipBytes } from '../../support/zip.js';

const ca = authority();
const author = issue('Author', { issuer: ca });
const store = issue('Store', { issuer: ca });
const tsa = await startTsa();

const stamped = { timestamp: tsa.url };
const twice = { distributorKey: store.key, distributorCert: store.chain };
const ORDER = '<order xmlns="urn:shop">\n<amount currency="EUR">1000</amount><note/>\n</order>';
const ASSERTION =
  '<Assertion xmlns="urn:oasis:names:tc:SAML:2.0:assertion" ID="_1">' +
  '<Issuer>idp</Issuer><Subject><NameID>me@example.org</NameID></Subject></Assertion>';

/** With its copy in the version's folder, the deployment manifest would be held byte for byte. */
function publishFiles() {
  const { folder, at } = publishFolder();
  rmSync(at(`${VERSION}/${DEPLOYMENT}`));
  return readFolder(folder);
}

/** A package is a ZIP called `name`, or else a folder in which `input` is what gets verified. */
const RECIPES = {
  widget: { name: 'a.wgt', files: WIDGET, options: { ...twice, ...stamped } },
  tizen: { name: 'a.wgt', files: TIZEN, options: twice },
  'widget-manifest': {
    name: 'a.wgt',
    files: WIDGET,
    options: { ...twice, format: 'widget-manifest' },
  },
  vsix: { name: 'a.vsix', files: OPC.vsix, options: stamped },
  office: { name: 'a.docx', files: OPC.office, options: { ...twice, ...stamped }, isOffice: true },
  hlkx: { name: 'a.hlkx', files: OPC.hlkx, options: twice },
  '3mf': { name: 'a.3mf', files: OPC['3mf'] },
  opc: { name: 'a.zip', files: OPC.opc, options: twice },
  pqx: { name: 'a.pqx', files: OPC.pqx },
  clickonce: { input: DEPLOYMENT, files: publishFiles(), options: stamped },
  xml: { input: 'a.xml', files: { 'a.xml': ORDER }, options: stamped },
  'xml, as SAML': { input: 'a.xml', files: { 'a.xml': ASSERTION } },
  'xml, detached': { input: 'a.txt', files: { 'a.txt': 'text' }, options: { detached: true } },
};

function readFolder(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  const paths = entries
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path)]));
}

async function signCopy({ name, input, options }, files, limits) {
  const path = input ? join(makeFolder(files), input) : makeZip(files, name);
  return { path, ...(await sign(path, { ...as(author), ...options, limits })) };
}

async function signedFiles(recipe, files) {
  const { path, pkg, problems } = await signCopy(recipe, files);
  if (pkg.status !== 'signed') throw new Error(problems.map(({ message }) => message).join('\n'));
  return recipe.input ? readFolder(dirname(path)) : readZip(path);
}

/** The same package in its next version, where one signed file has changed. */
function nextVersion(files) {
  const isSigned = (name) => !/^(docProps|customXml)/.test(name);
  const name = Object.keys(files).findLast(isSigned);
  const text = String(files[name]);
  const endTag = /<\/[\w:]+>$/;
  return { ...files, [name]: endTag.test(text) ? text.replace(endTag, '<new/>$&') : `${text} ` };
}

export const SAMPLES = {};
for (const [format, recipe] of Object.entries(RECIPES)) {
  const files = await signedFiles(recipe, recipe.files);
  const donor = await signedFiles(recipe, nextVersion(recipe.files));
  SAMPLES[format] = { ...recipe, unsigned: recipe.files, files, donor };
}
afterAll(() => tsa.close());

export const signWithin = (sample, limits) => signCopy(sample, sample.unsigned, limits);

const workplace = scratch();

/** It stops at a clash of names, as between a file and a folder. */
function writeFolder(files) {
  const folder = join(workplace, 'folder');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  try {
    for (const [name, bytes] of Object.entries(files)) {
      const path = join(folder, name);
      mkdirSync(name.endsWith('/') ? path : dirname(path), { recursive: true });
      if (!name.endsWith('/')) writeFileSync(path, bytes);
    }
  } catch (error) {
    if (!['EEXIST', 'EISDIR', 'ENOTDIR'].includes(error.code)) throw error;
  }
  return folder;
}

/**
 * Runs a strict verify that trusts the root in any role, and so demands as little as it can. The
 * result also has the `files` as they were stored.
 */
export async function strictly(sample, files, limits) {
  const options = { trust: ca.root, trustTimestamp: tsa.root, strict: true, limits };
  if (sample.input) {
    const folder = writeFolder(files);
    const { detached } = sample.options ?? {};
    const result = await verify(join(folder, sample.input), { ...options, detached });
    return { ...result, files: readFolder(folder) };
  }
  const path = join(workplace, sample.name);
  writeFileSync(path, zipBytes(files));
  return { ...(await verify(path, options)), files };
}
