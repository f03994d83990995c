// Integers and times, read strictly. These throw plain errors.
import { asBuffer } from '../../core/bytes.ts';
import { type Span, spanAt, TAG } from './der.ts';

const ZERO = 0x30;
const DOT = 0x2e;
const ZULU = 0x5a;
const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

type TimeFields = Record<
  'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'millisecond',
  number
>;

/** The value of an INTEGER's content octets. */
export function integerOf(content: Uint8Array | ArrayBuffer): bigint {
  const bytes = asBuffer(content);
  if (bytes.length === 0) throw new Error('a number is empty');
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x${bytes.toString('hex')}`));
}

/** The content octets of the INTEGER whose magnitude is these big-endian bytes. */
export function unsignedInteger(magnitude: Uint8Array): ArrayBuffer {
  const start = magnitude.findIndex((byte) => byte !== 0);
  const digits = start < 0 ? Uint8Array.of(0) : magnitude.subarray(start);
  const looksNegative = (digits[0] ?? 0) >= 0x80;
  return Uint8Array.from(looksNegative ? [0, ...digits] : digits).buffer;
}

/** Whether an INTEGER has a byte at all, and does not start with one that adds nothing. */
export function isDerInteger(bytes: Buffer, { contentStart, contentEnd }: Span): boolean {
  const length = contentEnd - contentStart;
  if (length < 2) return length === 1;
  const firstNineBits = bytes.readUInt16BE(contentStart) >> 7;
  return firstNineBits !== 0 && firstNineBits !== 0x1ff;
}

export function isTime(tag: number | undefined): boolean {
  return tag === TAG.utcTime || tag === TAG.generalizedTime;
}

/** The number that `count` decimal digits spell, or NaN if they are not all digits. */
function digitsAt(bytes: Buffer, start: number, count: number): number {
  let number = 0;
  for (let at = start; at < start + count; at++) {
    const digit = (bytes[at] ?? 0) - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    number = number * 10 + digit;
  }
  return number;
}

/** RFC 5280 4.1.2.5: a UTCTime has two digits for the years from 1950 to 2049. */
function yearOf(bytes: Buffer, { tag, contentStart }: Span): number {
  if (tag === TAG.generalizedTime) return digitsAt(bytes, contentStart, 4);
  const year = digitsAt(bytes, contentStart, 2);
  return year + (year < 50 ? 2000 : 1900);
}

/** Reads what follows the seconds: a Z, after the fraction that RFC 3161 2.4.2 allows, if any. */
function millisecondsOf(bytes: Buffer, start: number, end: number): number {
  if (start >= end || bytes[end - 1] !== ZULU) return NaN;
  if (end - start === 1) return 0;
  const fraction = bytes.toString('latin1', start + 1, end - 1);
  if (bytes[start] !== DOT || !/^\d+$/.test(fraction)) return NaN;
  return Number(fraction.slice(0, 3).padEnd(3, '0'));
}

function daysIn(year: number, month: number): number {
  if (month !== 2) return DAYS_IN_MONTH[month - 1] ?? 0;
  const isLeapYear = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return isLeapYear ? 29 : 28;
}

/** The fields of a UTCTime or a GeneralizedTime. Throws for a day that the calendar lacks. */
export function checkTime(bytes: Buffer, span: Span): TimeFields {
  const monthAt = span.contentStart + (span.tag === TAG.utcTime ? 2 : 4);
  const year = yearOf(bytes, span);
  const month = digitsAt(bytes, monthAt, 2);
  const day = digitsAt(bytes, monthAt + 2, 2);
  const hour = digitsAt(bytes, monthAt + 4, 2);
  const minute = digitsAt(bytes, monthAt + 6, 2);
  const second = digitsAt(bytes, monthAt + 8, 2);
  const millisecond = millisecondsOf(bytes, monthAt + 10, span.contentEnd);
  const isRealDay = year >= 0 && day >= 1 && day <= daysIn(year, month);
  const isRealClock = hour < 24 && minute < 60 && second < 60 && millisecond >= 0;
  if (!isTime(span.tag) || !isRealDay || !isRealClock) throw new Error('a time is malformed');
  return { year, month, day, hour, minute, second, millisecond };
}

export function timeOf(bytes: Buffer, span = spanAt(bytes)): Date {
  const { year, month, day, hour, minute, second, millisecond } = checkTime(bytes, span);
  // Date.UTC would take a year below 100 for one of the twentieth century.
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  date.setUTCHours(hour, minute, second, millisecond);
  return date;
}
