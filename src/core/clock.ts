import { usage } from './errors.ts';

/** The time that SOURCE_DATE_EPOCH fixes for a reproducible build, if it is set. */
export function sourceDate(): Date | undefined {
  const seconds = process.env.SOURCE_DATE_EPOCH?.trim();
  if (!seconds) return undefined;
  if (!/^\d{1,11}$/.test(seconds)) {
    throw usage(
      'SOURCE_DATE_EPOCH is not a whole number of seconds. Set it to the Unix time of the ' +
        'last commit.',
    );
  }
  return new Date(Number(seconds) * 1000);
}

/** `2026-01-31T12:00:00Z`. */
export function isoSeconds(time: Date): string {
  return time.toISOString().replace(/\.\d+Z$/, 'Z');
}

const DAY = String.raw`(?<day>\d{4}-\d\d-\d\d)`;
const CLOCK = String.raw`(?<clock>\d\d:\d\d(?::\d\d(?:\.\d+)?)?)`;
const ZONE = String.raw`(?<zone>Z|[+-]\d\d:?\d\d)`;
const DATE_TIME = new RegExp(`^${DAY}(?:[T ]${CLOCK} ?${ZONE}?)?$`, 'i');

/** Reads an ISO 8601 date or time, as UTC unless it names a zone. */
export function parseTime(text: string): Date | undefined {
  const { day, clock = '00:00', zone = 'Z' } = DATE_TIME.exec(text.trim())?.groups ?? {};
  if (!day) return undefined;
  const time = new Date(`${day}T${clock}${zone.toUpperCase()}`);
  if (Number.isNaN(time.getTime())) return undefined;
  // JavaScript takes 31 February for a day in March.
  const dayExists = new Date(day).toISOString().startsWith(day);
  return dayExists ? time : undefined;
}
