import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';

interface Manifest {
  name: string;
  version: string;
  license?: string;
  author?: string | { name: string };
}

function noticeOf(folder: string): { title: string; text: string } {
  const { name, version, license, author } = JSON.parse(
    readFileSync(join(folder, 'package.json'), 'utf8'),
  ) as Manifest;
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0 && !license) throw new Error(`${name} states no licence.`);
  const texts = files
    .sort()
    .map((file) => readFileSync(join(folder, file), 'utf8').replaceAll('\r\n', '\n').trim());
  const by = author ? `, by ${typeof author === 'string' ? author : author.name}` : '';
  return {
    title: `${name} ${version} (${license ?? 'see below'})`,
    text:
      texts.join('\n\n') ||
      `Licensed under ${license ?? ''}${by}. The package ships no licence file.`,
  };
}

/** The licence of every package that has code in the bundle. Packages with the same text share one copy. */
export function licencesOf({ outputs }: Metafile): string {
  const inputs = Object.values(outputs).flatMap((output) =>
    Object.entries(output.inputs).filter(([, input]) => input.bytesInOutput > 0),
  );
  const folders = new Set(
    inputs.flatMap(([path]) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const titlesByText = new Map<string, Set<string>>();
  for (const { title, text } of [...folders].sort().map(noticeOf))
    titlesByText.set(text, (titlesByText.get(text) ?? new Set<string>()).add(title));
  const sections = [...titlesByText].map(
    ([text, titles]) => `${[...titles].join('\n')}\n\n${text}\n`,
  );
  return [
    'This folder bundles the packages below. The licences of the PKCS#11 addon are in native/source.\n',
    ...sections,
  ].join(`\n${'='.repeat(80)}\n\n`);
}
