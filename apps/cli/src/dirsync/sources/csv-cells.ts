import { ATTRIBUTES, rangeOf } from './attributes.js';
import type { Value } from './entry.js';

const MEMBER_LISTS: readonly string[] = ATTRIBUTES.members;
const OTHER_LISTS: readonly string[] = ATTRIBUTES.lists;
const NAMES: readonly string[] = ATTRIBUTES.dn;

/** What `Export-Csv` writes in place of a property that has several values. */
const TYPE_NAME = /^(Microsoft\.ActiveDirectory\.Management\.\w+|System\.\w+\[\])$/;

/** An X.400 address, such as `X400:c=US;a= ;p=Corp;s=Example;`, has semicolons of its own. */
const ITEM = / *x400:(?:[\w.-]+=[^;\n]*;?)+|(?:[^;\n\\]+|\\;?)+/gi;

/** csvde writes binary values, and text beyond ASCII, as `X'…'`. */
function decoded(text: string): Value {
  const hex = /^X'([\da-f]+)'$/i.exec(text)?.[1];
  return hex && hex.length % 2 === 0 ? Buffer.from(hex, 'hex') : text;
}

/** csvde doubles backslashes, as in `CN=Example\\, Ada`. Read literally, that is no name at all. */
function undoubled(name: string): string {
  const isDoubled = /(?<!\\)\\\\([,+](?! *[\w.-]+=)|["<>;])/.test(name);
  return isDoubled ? name.replaceAll('\\\\', '\\') : name;
}

export function isMemberList(attribute: string): boolean {
  return MEMBER_LISTS.includes(attribute) || rangeOf(attribute) !== undefined;
}

/** A cell's values, or undefined if the export left them out. */
export function valuesIn(cell: string, attribute: string): Value[] | undefined {
  if (TYPE_NAME.test(cell)) return undefined;
  const items = (): string[] => (cell.match(ITEM) ?? []).map((item) => item.trim());
  if (isMemberList(attribute)) {
    return items().filter(Boolean).map(undoubled).map(decoded);
  }
  if (OTHER_LISTS.includes(attribute)) {
    return items().map((item) => decoded(item.replaceAll('\\;', ';')));
  }
  return [decoded(NAMES.includes(attribute) ? undoubled(cell) : cell)];
}
