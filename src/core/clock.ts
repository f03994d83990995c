import { usage } from './errors.ts';

/** The time that SOURCE_DATE_EPOCH fixes for a reproducible build, if it is set. */
export function sourceDate(): Date | undefined {
  const seconds = process.env.SOURCE_DATE_EPOCH?.trim();
  if (!seconds) return undefined;
  if (!/^\d{1,11}$/.test(seconds)) {
    throw usage(
      'SOURCE_DATE_EPOCH is not a whole number of seconds. Set it as `git log -1 --format=%ct` prints it.',
    );
  }
  return new Date(Number(seconds) * 1000);
}

/** `2026-01-31T12:00:00Z`. */
export function isoSeconds(time: Date): string {
  return time.toISOString().replace(/\.\d+Z$/, 'Z');
}

const DATE_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i;

/** Reads an ISO 8601 date or time, as UTC unless it names a zone. Days that do not exist are not read. */
export function parseTime(text: string): Date | undefined {
  const [, day, clock = '00:00', zone = 'Z'] = DATE_TIME.exec(text.trim()) ?? [];
  const time = new Date(`${day ?? ''}T${clock}${zone.toUpperCase()}`);
  if (!day || Number.isNaN(time.getTime())) return undefined;
  return new Date(day).toISOString().startsWith(day) ? time : undefined;
}
