import { methodsOf, type AuthenticationMethod, type MethodKind, type User } from '#domain';
import type { Mail } from '#platform';

/** Who set the password: its user, its user with a link by mail, or someone else. */
export type PasswordSetter = 'user' | 'link' | 'administrator';

const PASSWORD_SET: Record<PasswordSetter, string> = {
  user: 'Your password was changed.',
  link: 'Your password was reset with a link that was sent by mail.',
  administrator: 'An administrator set a new password.',
};

const ADDED: Record<MethodKind, string> = {
  totp: 'An authenticator app was added.',
  passkey: 'A passkey was added.',
  'recovery-code': 'New recovery codes were created.',
  'access-pass': 'An administrator created a temporary access pass.',
};

const REMOVED: Record<MethodKind, string> = {
  totp: 'An authenticator app was removed.',
  passkey: 'A passkey was removed.',
  'recovery-code': 'Your earlier recovery codes no longer work.',
  'access-pass': 'A temporary access pass was removed.',
};

function onlyIn(one: User, other: User): AuthenticationMethod[] {
  const others = new Set(other.authenticationMethods?.map(({ id }) => id));
  return one.authenticationMethods?.filter(({ id }) => !others.has(id)) ?? [];
}

function codeUsed(before: User, after: User): string[] {
  const [had] = methodsOf(before, 'recovery-code');
  const [has] = methodsOf(after, 'recovery-code');
  if (!has || has.id !== had?.id || has.sealedDigests.length >= had.sealedDigests.length) return [];
  return [`A recovery code was used. You have ${has.sealedDigests.length} left.`];
}

/**
 * Tells a user what has changed in how they sign in, if anything has. Apart from the user name it has
 * no text that a tenant chose, and it has no link, so that it cannot be turned into a lure.
 */
export function noticeOf(
  before: User,
  after: User,
  { setter, time }: { readonly setter: PasswordSetter; readonly time: string },
): Pick<Mail, 'subject' | 'text'> | undefined {
  const password =
    before.sealedPasswordHash === after.sealedPasswordHash ? [] : [PASSWORD_SET[setter]];
  const methods = [
    ...onlyIn(after, before).map(({ kind }) => ADDED[kind]),
    ...onlyIn(before, after).map(({ kind }) => REMOVED[kind]),
    ...codeUsed(before, after),
  ];
  const changes = [...password, ...methods];
  if (changes.length === 0) return undefined;
  const when = `${time.slice(0, 10)} at ${time.slice(11, 16)} UTC`;
  return {
    subject: methods.length > 0 ? 'Your sign-in methods have changed' : 'Your password has changed',
    text: [
      `This happened to the account ${after.userPrincipalName} on ${when}:`,
      changes.map((change) => `- ${change}`).join('\n'),
      'If you expected this, there is nothing to do. If not, tell your administrator at once, because someone else may have your account.\n',
    ].join('\n\n'),
  };
}
