import { invalidFilter, type Token } from './filter-tokens.js';
import { quoted } from './query-error.js';
import type { Literal, ScalarType } from './tree.js';

const GUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const DATE_TIME =
  /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d)(?::(\d\d)(?:\.(\d{1,12}))?)?(Z|[+ -]\d\d:\d\d))?$/i;

const EXPECTED: Readonly<Record<ScalarType, string>> = {
  string: 'text in single quotes',
  exact: 'text in single quotes',
  guid: 'a GUID',
  boolean: 'true or false, without quotes',
  integer: 'a whole number, without quotes',
  dateTime: 'a date such as 2024-05-31, or a time with its offset such as 2024-05-31T09:30:00Z',
};

function timeOf(text: string): string | undefined {
  const [, date, minutes = '00:00', seconds = '00', fraction = '', zone = 'Z'] =
    DATE_TIME.exec(text) ?? [];
  if (!date) return undefined;
  const local = `${date}T${minutes}:${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}`;
  // `Date` would take 30 February for a day in March.
  if (new Date(`${local}Z`).toJSON() !== `${local}Z`) return undefined;
  const time = new Date(local + zone.toUpperCase().replace(' ', '+')).toJSON() as string | null;
  // Years outside 0000 to 9999 get a sign, and would not sort as text.
  return time && /^\d/.test(time) ? time : undefined;
}

function valueOf({ kind, text }: Token, type: ScalarType): Literal | undefined {
  if (kind === 'name') {
    const word = text.toLowerCase();
    if (word === 'null') return null;
    return type === 'boolean' && ['true', 'false'].includes(word) ? word === 'true' : undefined;
  }
  if (type === 'guid') return GUID.test(text) ? text.toLowerCase() : undefined;
  if (type === 'dateTime') return timeOf(text);
  if (type === 'integer') return /^-?\d{1,15}$/.test(text) ? String(Number(text)) : undefined;
  return kind === 'string' && type !== 'boolean' ? text : undefined;
}

export function isLiteral({ kind, text }: Token): boolean {
  return (
    kind === 'string' || kind === 'value' || (kind === 'name' && /^(null|true|false)$/i.test(text))
  );
}

export function literalOf(token: Token, property: string, type: ScalarType): Literal {
  const value = valueOf(token, type);
  if (value !== undefined) return value;
  throw invalidFilter(
    `${quoted(property)} takes ${EXPECTED[type]}, ` +
      `but position ${token.position} has ${quoted(token.text)}.`,
  );
}
