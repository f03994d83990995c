import type { CodeTable } from './table.ts';

export const innerCodes = {} as const satisfies CodeTable;
