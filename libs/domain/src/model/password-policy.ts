const CHARACTER_CLASSES = [/\p{Ll}/u, /\p{Lu}/u, /\p{Nd}/u, /[^\p{Ll}\p{Lu}\p{Nd}]/u];
const LONGEST = 256;
const SHORTEST_PASSPHRASE = 15;

/** The rule for a password that an administrator or a script sets, which is Entra ID's. */
export function meetsPasswordRule(password: string): boolean {
  const classes = CHARACTER_CLASSES.filter((pattern) => pattern.test(password)).length;
  return password.length >= 8 && password.length <= LONGEST && classes >= 3;
}

export const PASSWORD_RULE =
  'Use 15 or more characters of any kind, such as a few unrelated words. From 8 will do with three of: lower case, upper case, digits, symbols.';

/** A person who chooses their own password may also use a long one of any characters. */
export function meetsChosenPasswordRule(password: string): boolean {
  const isPassphrase = [...password.trim()].length >= SHORTEST_PASSPHRASE;
  return meetsPasswordRule(password) || (isPassphrase && password.length <= LONGEST);
}

/** Without the characters that are easily mistaken for each other. */
const LEGIBLE = 'abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789';

/** A password that can be read off a screen and typed, of about 116 bits. */
export function randomPassword(randomInt: (below: number) => number): string {
  const block = (): string =>
    Array.from({ length: 5 }, () => LEGIBLE[randomInt(LEGIBLE.length)]).join('');
  for (;;) {
    const password = Array.from({ length: 4 }, block).join('-');
    if (meetsPasswordRule(password)) return password;
  }
}
