/**
 * The table of parts that only one option needs. Each brings libraries that would lengthen the
 * start of every run; docs/architecture.md has the cost.
 */
export const PARTS = {
  patterns: () => import('../inputs/expand.ts'),
  exclude: () => import('../inputs/exclusions.ts'),
  inner: () => import('../inner/inner-files.ts'),
};
