/** Values for the properties that Graph requires of a new user, worked out from the user's names. */
export function userDefaults(
  userPrincipalName: string,
  { givenName, surname }: { readonly givenName?: unknown; readonly surname?: unknown } = {},
): object {
  const [alias] = userPrincipalName.split('@');
  const fullName = [givenName, surname].filter((name) => typeof name === 'string').join(' ');
  return { accountEnabled: true, displayName: fullName || alias, mailNickname: alias };
}
