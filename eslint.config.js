import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** What each folder of src/ may import, besides core/. See docs/architecture.md. */
const layers = {
  action: ['operations', 'init', 'archive', 'network'],
  cli: ['operations'],
  operations: ['formats', 'signers', 'xmldsig', 'pki', 'archive', 'network', 'init'],
  formats: ['xmldsig', 'xml', 'pki', 'archive'],
  signers: ['pki', 'network'],
  xmldsig: ['xml', 'pki'],
  xml: [],
  pki: ['network'],
  init: [],
  network: [],
  archive: [],
  core: [],
};

function layerRules([layer, allowed]) {
  const banned = Object.keys(layers).filter(
    (other) => ![layer, 'core', ...allowed].includes(other),
  );
  const patterns = [
    { regex: `^(\\.\\./)+(${banned.join('|')})/`, message: 'Imports point down the layers.' },
  ];
  if (layer !== 'action')
    patterns.push({ regex: '^@(actions|octokit)/', message: 'Only action/ knows GitHub.' });
  const printing = ['exit', 'exitCode', 'stdout', 'stderr'].map((property) => ({
    object: 'process',
    property,
  }));
  const front = layer === 'action' || layer === 'cli';
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      ...(front
        ? {}
        : { 'no-console': 'error', 'no-restricted-properties': ['error', ...printing] }),
    },
  };
}

export default defineConfig(
  { ignores: ['dist/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{src,scripts,bench}/**/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  Object.entries(layers).map(layerRules),
);
