import type { User } from '#domain';

export type PasswordOwnerNames = Pick<
  User,
  'userPrincipalName' | 'displayName' | 'givenName' | 'surname'
>;

/** More digits and symbols than this around a word count as a secret of their own. */
const LONGEST_DRESSING = 8;
const SHORTEST_WORD = 4;
const RUNS = [
  'abcdefghijklmnopqrstuvwxyz',
  '1234567890',
  'qwertyuiopasdfghjklzxcvbnm',
  '1q2w3e4r5t6y7u8i9o0p',
  '1qaz2wsx3edc4rfv5tgb6yhn7ujm',
].flatMap((run) => [run.repeat(3), [...run].reverse().join('').repeat(3)]);
const LOOKALIKES: Readonly<Record<string, string>> = {
  '@': 'a',
  '4': 'a',
  '3': 'e',
  '!': 'i',
  '0': 'o',
  $: 's',
  '5': 's',
  '7': 't',
};

function plain(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

/** The text as it is, and with look-alikes read as letters. The digit 1 can be either of two. */
function readingsOf(text: string): string[] {
  const read = text.replace(/[@43!0$57]/g, (character) => LOOKALIKES[character] ?? character);
  return [text, read.replaceAll('1', 'i'), read.replaceAll('1', 'l')];
}

/** The text with any number of the digits and symbols at its two ends taken off. */
function coresOf(text: string): string[] {
  const before = Math.min(/^\P{L}*/u.exec(text)?.[0].length ?? 0, LONGEST_DRESSING);
  const after = /\P{L}*$/u.exec(text)?.[0].length ?? 0;
  const cores: string[] = [];
  for (let start = 0; start <= before; start++) {
    for (let cut = 0; cut <= Math.min(after, LONGEST_DRESSING - start); cut++) {
      cores.push(text.slice(start, text.length - cut));
    }
  }
  const counted = text.replace(/0?123456789?0?\P{L}{0,2}$/u, '');
  return [...cores, counted].filter((core) => core.length >= SHORTEST_WORD);
}

/** The shortest text of which this one is two or more copies, perhaps with spaces between them. */
function repeatedUnitOf(text: string): string | undefined {
  const joined = text.replaceAll(' ', '');
  const length = (joined + joined).indexOf(joined, 1);
  return length < joined.length ? joined.slice(0, length) : undefined;
}

/** Whether the password is a common one, perhaps repeated, or dressed up as in `P@ssword1!`. */
export function isCommon(password: string, common: ReadonlySet<string>): boolean {
  const isKnown = (text: string): boolean =>
    common.has(text) || RUNS.some((run) => run.includes(text));
  return coresOf(plain(password))
    .flatMap(readingsOf)
    .some((reading) => {
      const unit = repeatedUnitOf(reading);
      const repeats = unit !== undefined && (unit.length <= SHORTEST_WORD || isKnown(unit));
      return repeats || isKnown(reading);
    });
}

/** Whether little but a common word is left once the user's and their domain's names are taken out. */
export function isOwnName(
  password: string,
  { userPrincipalName, displayName, givenName, surname }: PasswordOwnerNames,
  common: ReadonlySet<string>,
): boolean {
  const words = plain([userPrincipalName, displayName, givenName, surname, 'tenantry'].join(' '))
    .split(/\P{L}+/u)
    .filter((word) => word.length >= 3)
    .sort((a, b) => b.length - a.length);
  return coresOf(plain(password))
    .flatMap(readingsOf)
    .some((reading) => {
      const rest = words.reduce((text, word) => text.replaceAll(word, ''), reading);
      const secret = rest.replace(/[\s.@_-]/g, '');
      return rest !== reading && (secret.length < SHORTEST_WORD || common.has(secret));
    });
}
