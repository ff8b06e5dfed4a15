import { KEPT_AS_TEXT } from '#sheets';
import { ATTRIBUTES, isMemberList } from '../entries/attributes.js';
import type { Value } from '../entries/entry.js';

const OTHER_LISTS: readonly string[] = ATTRIBUTES.lists;
const NAMES: readonly string[] = ATTRIBUTES.dn;

/** Distinguished names that were joined with a space, a comma or a bar. */
const NEXT_NAME = /(,DC=[\w-]{1,63})[ ,|]{1,3}(?=(CN|uid)=)/gi;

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

export function valuesIn(cell: string, attribute: string): Value[] {
  const itemsIn = (text: string): string[] => (text.match(ITEM) ?? []).map((item) => item.trim());
  if (isMemberList(attribute)) {
    return itemsIn(cell.replace(NEXT_NAME, '$1;')).filter(Boolean).map(undoubled).map(decoded);
  }
  if (OTHER_LISTS.includes(attribute)) {
    return itemsIn(cell).map((item) => decoded(item.replaceAll('\\;', ';')));
  }
  return [
    decoded(NAMES.includes(attribute) ? undoubled(cell) : cell.replace(KEPT_AS_TEXT, '$1$2')),
  ];
}
