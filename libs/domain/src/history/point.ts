import { invalid } from '../deciders/refusal.js';
import { parseDuration } from '../duration.js';

/** A moment in a log: just after the event at a position, or a time in milliseconds. */
export type Point = { readonly position: number } | { readonly time: number };

const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:[.,](\d{1,9}))? ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

function offsetOf(zone: string): string {
  if (zone.toUpperCase() === 'Z') return 'Z';
  return `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`;
}

/** Reads a position or an ISO time. A time must name its zone, since the server's may be any. */
export function parsePoint(written: string): Point {
  const text = written.trim();
  if (/^\d{1,15}$/.test(text)) return { position: Number(text) };
  const [, date, minutes, seconds = ':00', fraction = '', zone] = ISO_TIME.exec(text) ?? [];
  if (!date) {
    throw invalid(
      `'${text.slice(0, 60)}' is not a point in the log. Give a position, such as 120, or an ISO time, such as 2026-03-01T09:30:00Z.`,
    );
  }
  const local = `${date}T${minutes ?? '00:00'}${seconds}`;
  // Date.parse would take 30 February for a day in March.
  const isReal = new Date(`${local}Z`).toJSON()?.startsWith(local);
  const milliseconds = fraction.padEnd(3, '0').slice(0, 3);
  const time = Date.parse(`${local}.${milliseconds}${offsetOf(zone ?? 'Z')}`);
  if (!isReal || Number.isNaN(time)) throw invalid(`There is no such time as '${text}'.`);
  if (!zone) {
    const missing = minutes ? 'its time zone' : 'a time of day and its zone';
    throw invalid(`'${text}' is ambiguous. Add ${missing}, as in ${local}Z or ${local}+01:00.`);
  }
  return { time };
}

/**
 * Turns an age, such as `30m`, into an ISO time, and leaves any other text as it is. A client does
 * this once, so that every page and every request of one question is about the same moment.
 */
export function withoutAge(text: string, now: number): string {
  const age = /^\s*\d+\s*$/.test(text) ? undefined : parseDuration(text);
  return age === undefined ? text : new Date(now - age).toISOString();
}

/**
 * Turns a bare date into the end of that day in UTC, or into now if that is earlier, and leaves any
 * other text as it is. Only a question may guess so: a rollback must be told its moment.
 */
export function withoutBareDate(text: string, now: number): string {
  const end = `${text.trim()}T23:59:59.999Z`;
  // Date would take 30 February for a day in March.
  if (new Date(end).toJSON() !== end) return text;
  return new Date(Math.min(Date.parse(end), now)).toISOString();
}
