const CHARACTER_CLASSES = [/\p{Ll}/u, /\p{Lu}/u, /\p{Nd}/u, /[^\p{Ll}\p{Lu}\p{Nd}]/u];

export const PASSWORD_RULE =
  'A password has 8 to 256 characters, with three of: lower case, upper case, digits, symbols.';

export function meetsPasswordRule(password: string): boolean {
  const classes = CHARACTER_CLASSES.filter((pattern) => pattern.test(password)).length;
  return password.length >= 8 && password.length <= 256 && classes >= 3;
}
