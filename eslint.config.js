import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { noCircles } from './scripts/lint/no-circles.js';

/** What each folder of src/ may import, besides core/. See docs/architecture.md. */
const LAYERS = {
  action: ['operations', 'init', 'archive', 'network'],
  cli: ['operations', 'network'],
  operations: ['formats', 'signers', 'init', 'xmldsig', 'xml', 'pki', 'archive', 'network'],
  formats: ['xmldsig', 'xml', 'pki', 'archive'],
  signers: ['pki', 'network'],
  init: ['signers'],
  xmldsig: ['xml', 'pki'],
  xml: [],
  pki: ['network'],
  archive: [],
  network: [],
  core: [],
};

/** The only files that load other code lazily. */
const TABLES = [
  'src/formats/detect.ts',
  'src/signers/stores.ts',
  'src/pki/on-demand.ts',
  'src/operations/options/parts.ts',
  'src/cli/commands.ts',
  'src/cli/main.ts',
  'src/action/publishing/targets.ts',
];

/** The files whose text is about the command line, and so may spell its flags. */
const ABOUT_FLAGS = ['src/cli/**', 'src/core/codes/**', 'src/init/**', 'src/operations/demo.ts'];

const FLAG = String.raw`/(^|[\s(])--[a-z]{2}/`;
const SPELLED_FLAG = {
  selector: `Literal[value=${FLAG}], TemplateElement[value.cooked=${FLAG}]`,
  message: 'Name an option with option(), so that each front spells it in its own way.',
};
const LAZY_IMPORT = {
  selector: 'ImportExpression',
  message: 'Lazy imports stand in the tables that eslint.config.js lists.',
};

const PRINTING = ['exit', 'exitCode', 'stdout', 'stderr'];
const SILENCE = {
  'no-console': 'error',
  'no-restricted-properties': [
    'error',
    ...PRINTING.map((property) => ({ object: 'process', property })),
  ],
};

function layerRules([layer, allowed]) {
  const reachable = [layer, 'core', ...allowed];
  const banned = Object.keys(LAYERS).filter((other) => !reachable.includes(other));
  const patterns = [
    { regex: `^(\\.\\./)+(${banned.join('|')})/`, message: 'Imports point down the layers.' },
  ];
  if (layer !== 'action') {
    patterns.push({ regex: '^@(actions|octokit)/', message: 'Only action/ knows GitHub.' });
  }
  const isFront = layer === 'action' || layer === 'cli';
  return {
    files: [`src/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }], ...(isFront ? {} : SILENCE) },
  };
}

function banSyntax(files, ...bans) {
  return { files, rules: { 'no-restricted-syntax': bans.length > 0 ? ['error', ...bans] : 'off' } };
}

export default defineConfig(
  { ignores: ['dist/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{src,scripts,bench}/**/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    plugins: { packseal: { rules: { 'no-circles': noCircles } } },
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'packseal/no-circles': 'error',
      'max-len': ['error', { code: 100, ignoreUrls: true, ignorePattern: '^import ' }],
      'no-nested-ternary': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  Object.entries(LAYERS).map(layerRules),
  banSyntax(['src/**'], SPELLED_FLAG, LAZY_IMPORT),
  banSyntax(ABOUT_FLAGS, LAZY_IMPORT),
  banSyntax(TABLES, SPELLED_FLAG),
);
