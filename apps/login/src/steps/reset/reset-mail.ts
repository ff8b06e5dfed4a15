import { hasSecondFactor, type User } from '#domain';
import type { Mail } from '#platform';
import { LINK_MINUTES } from './reset-links.js';

/** Anyone can cause this message, so it holds nothing that they typed. */
export function resetMail(user: User, url: string): Pick<Mail, 'subject' | 'text'> {
  const factor = hasSecondFactor(user) ? ' You will also need your second factor.' : '';
  return {
    subject: 'Reset your password',
    text: [
      `Someone asked to reset the password of ${user.userPrincipalName}. If that was you, choose a new one here:`,
      url,
      `The link works once, for ${LINK_MINUTES} minutes. Do not pass it on.${factor}`,
      'If you did not ask, there is nothing to do. Your password has not been changed.\n',
    ].join('\n\n'),
  };
}
