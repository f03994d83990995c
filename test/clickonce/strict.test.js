// Any edit of a signed publish folder fails a strict run, or is listed in docs/unsigned-edits.md.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { APPLICATION, DEPLOYMENT, publishFolder, snapshot, VERSION } from '../support/clickonce.js';
import { issue } from '../support/keys.js';
import { as, sign, verify } from '../support/packages.js';

const runs = {
  numRuns: Number(process.env.PACKSEAL_MUTATIONS ?? 150),
  seed: Number(process.env.PACKSEAL_SEED ?? 1),
};

const publisher = issue('Publisher');
const { folder, at, deployment } = publishFolder();
await sign(deployment, as(publisher));
// With its copy there, the deployment manifest is held byte for byte, which would prove little.
rmSync(at(`${VERSION}/${DEPLOYMENT}`));
const signed = snapshot(folder);

async function passes() {
  const { report, errors } = await verify(deployment, { trust: publisher.cert, strict: true });
  expect(errors).not.toContain('internal-error');
  return report.ok;
}

async function passesWith(name, text) {
  writeFileSync(at(name), text, 'latin1');
  return passes().finally(() => writeFileSync(at(name), signed[name], 'latin1'));
}

const INSERTIONS = ['<x/>', '<Object/>', 'text', ' ', '<!--c-->', '<?p?>', '&#13;', '\0'];
const ATTRIBUTES = [' a="b"', ' Id="i"', ' xmlns:u="urn:u"', ' xmlns="urn:u"', ' xml:lang="en"'];

/** Each start tag, with where its name ends, where it ends, and where its element ends. */
function elementsOf(text) {
  return [...text.matchAll(/<([\w:]+)[^>]*>/g)].map(({ 0: tag, 1: name, index: start }) => {
    const inside = start + tag.length;
    const end = tag.endsWith('/>') ? inside : text.indexOf(`</${name}>`, inside) + name.length + 3;
    return { start, afterName: start + name.length + 1, inside, end };
  });
}

const spliced = (text, from, to, part = '') => text.slice(0, from) + part + text.slice(to);

function editsOf(text) {
  const position = fc.nat(text.length - 1);
  const element = fc.constantFrom(...elementsOf(text));
  const [insertion, attribute] = [INSERTIONS, ATTRIBUTES].map((list) => fc.constantFrom(...list));
  const whole = ({ start, end }) => text.slice(start, end);
  const edit = (parts, apply) => fc.tuple(...parts).map((values) => apply(...values));
  return fc
    .oneof(
      edit([position, fc.constantFrom(...'Aa0 /=')], (i, to) => spliced(text, i, i + 1, to)),
      edit([position], (i) => spliced(text, i, i + 1)),
      edit([element, insertion], ({ inside }, part) => spliced(text, inside, inside, part)),
      edit([element, attribute], ({ afterName }, part) =>
        spliced(text, afterName, afterName, part),
      ),
      edit([element], ({ start, end }) => spliced(text, start, end)),
      edit([element, element], (one, { end }) => spliced(text, end, end, whole(one))),
    )
    .filter((edited) => edited !== text);
}

/** A manifest as xmllint canonicalizes it, less what a signature's workings may differ in. */
function meaningOf(text) {
  const input = Buffer.from(text, 'latin1');
  const canonical = String(execFileSync('xmllint', ['--exc-c14n', '-'], { input }));
  const [content, signature] = canonical.replace(/<!--.*?-->/gs, '').split(/(?=<Signature )(.*)/s);
  const workings = signature
    .replace(/ Id="[^"]*"|\s|&#xD;/g, '')
    .replace(/(<X509Certificate>[^<]*<\/X509Certificate>)\1/, '$1')
    .replace(/[\w+/]{4,}=+(?=<)/g, (value) => Buffer.from(value, 'base64').toString('base64'));
  return [content.trim(), workings];
}

it('the folder passes as it is', async () => {
  expect(await passes()).toBe(true);
});

it('an edit of the deployment manifest passes only if it means the same', async () => {
  const original = signed[DEPLOYMENT];
  const meaning = meaningOf(original);
  const property = fc.asyncProperty(editsOf(original), async (edited) => {
    if (await passesWith(DEPLOYMENT, edited)) expect(meaningOf(edited)).toEqual(meaning);
  });
  await fc.assert(property, runs);
});

it('no edit of the application manifest passes', async () => {
  const fails = async (edited) => !(await passesWith(APPLICATION, edited));
  await fc.assert(fc.asyncProperty(editsOf(signed[APPLICATION]), fails), { ...runs, numRuns: 30 });
});

it("no file of the version's folder can be changed, removed or added", async () => {
  for (const name of Object.keys(signed).filter((path) => path.startsWith(VERSION))) {
    expect(await passesWith(name, `${signed[name]} `)).toBe(false);
    rmSync(at(name));
    expect(await passes()).toBe(false);
    writeFileSync(at(name), signed[name], 'latin1');
  }
  mkdirSync(at(`${VERSION}/.new`));
  writeFileSync(at(`${VERSION}/.new/x.dll`), '');
  expect(await passes()).toBe(false);
  rmSync(at(`${VERSION}/.new`), { recursive: true });
  expect(await passes()).toBe(true);
});
