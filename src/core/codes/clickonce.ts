import type { CodeTable } from './table.ts';

export const clickOnceCodes = {} as const satisfies CodeTable;
