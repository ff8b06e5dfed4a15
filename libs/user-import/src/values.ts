import { invalid, Refusal } from '#domain';
import { readingsOfDate, type DateOrder } from '#files';
import { password, USER_PROPERTIES } from '#schema';
import { plainText, type UserField } from '#sheets';
import { labelOf, type Target } from './columns.js';

export const DATES: readonly Target[] = ['employeeHireDate', 'employeeLeaveDateTime'];
const LISTS: readonly Target[] = ['businessPhones', 'otherMails'];

const YES = /^(true|yes|y|1|active|enabled)$/i;
const NO = /^(false|no|n|0|inactive|disabled)$/i;

/** A spreadsheet's error, or a long number of which it has kept only the first digits. */
const SPOILT =
  /^(#(N\/A|REF!|NAME\?|VALUE!|DIV\/0!|NUM!|NULL!|SPILL!|CALC!|ERROR!|#{2,})|\d[.,]\d+E\+\d+)$/i;
const LONGEST_QUOTE = 60;

export function quoted(text: string): string {
  return `"${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE).toWellFormed()}…` : text}"`;
}

/** The text of a cell, without what a spreadsheet or a paste has put around it. */
export function cleaned(cell: string): string {
  return plainText(cell.replace(/[\u200b\ufeff]/g, '').trim())
    .trim()
    .replace(/\r\n?/g, '\n')
    .normalize();
}

/** `mailto:a@b.example` and `Ada <a@b.example>` both give the address. */
export function addressIn(text: string): string {
  return /<([^<>@]+@[^<>@]+)>$/.exec(text)?.[1] ?? text.replace(/^mailto:/i, '');
}

/** The order of day and month, if some of a file's dates show it and none says otherwise. */
export function dateOrderIn(dates: readonly string[]): DateOrder | undefined {
  const sure = dates.map(readingsOfDate).filter((readings) => readings.length === 1);
  const [order, another] = new Set(sure.flatMap(([reading]) => reading?.order ?? []));
  return another ? undefined : order;
}

function dateOf(text: string, order: DateOrder | undefined): string {
  const all = readingsOfDate(text);
  const [first, second] = all.filter((each) => !order || !each.order || each.order === order);
  if (first && !second) return first.moment;
  if (first)
    throw invalid(
      `it may be ${first.spelt} or ${second?.spelt}. Write it in that form, or say whether the day comes first.`,
    );
  if (all.length > 0)
    throw invalid(`its ${order === 'dmy' ? 'day' : 'month'} does not come first.`);
  // A workbook counts its days from 1900 or from 1904, and CSV does not say which.
  if (/^\d{5}([.,]\d+)?$/.test(text))
    throw invalid('it is a count of days. Format the column as dates, and save the sheet again.');
  throw invalid('it must be a date with a whole year, such as 2030-12-31.');
}

function flagOf(text: string): boolean {
  if (!YES.test(text) && !NO.test(text)) throw invalid('it must be yes or no.');
  return YES.test(text);
}

export type Property = Exclude<UserField, 'manager'>;

function checkUnspoilt(text: string): void {
  if (SPOILT.test(text)) throw invalid('a spreadsheet has spoilt it. Type it again, as text.');
}

function valueOf(target: Property | 'blocked', text: string, order?: DateOrder): unknown {
  checkUnspoilt(text);
  if (target === 'blocked') return !flagOf(text);
  if (target === 'accountEnabled') return flagOf(text);
  if (DATES.includes(target)) return dateOf(text, order);
  const items = (): string[] =>
    text
      .split(/[;\n]/)
      .map((item) => item.trim())
      .filter(Boolean);
  const given = LISTS.includes(target) ? items() : target === 'mail' ? addressIn(text) : text;
  return USER_PROPERTIES[target].read(given, target);
}

function naming<Value>(what: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw invalid(
      `${what}: ${error.message.replace(/^Invalid value specified for property '.+?': /, '')}`,
    );
  }
}

/** A cell's value as Graph takes it, checked by the directory's own rules. It throws a `Refusal`. */
export function readValue(target: Property | 'blocked', text: string, order?: DateOrder): unknown {
  return naming(`${labelOf(target)} ${quoted(text)}`, () => valueOf(target, text, order));
}

/** With a domain after it, an error such as `#REF!` would be a valid user name. */
export function checkUserNameCell(text: string): void {
  naming(`${labelOf('userPrincipalName')} ${quoted(text)}`, () => checkUnspoilt(text));
}

/** Unlike `readValue`, it does not quote the cell when it refuses it. */
export function readPassword(text: string): string {
  return naming(labelOf('password'), () => password.read(text, 'password'));
}
