import { Injectable } from '@nestjs/common';
import { meetsChosenPasswordRule } from '#domain';
import { Accounts, type Account } from '#sign-in';
import { isCommon, isOwnName, type PasswordOwnerNames } from './guessable-passwords.js';

let commonPasswords: Promise<ReadonlySet<string>> | undefined;

async function loadCommonPasswords(): Promise<ReadonlySet<string>> {
  const { dictionary } = await import('@zxcvbn-ts/language-common');
  return new Set(dictionary['passwords-common']);
}

/** Says why a person may not choose this password, whatever their present one is. */
export async function weaknessOf(
  password: string,
  owner: PasswordOwnerNames,
): Promise<string | undefined> {
  if (password.length > 256) return 'That password is longer than the limit of 256 characters.';
  if (/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/u.test(password)) {
    return 'That password has a character that cannot be typed, such as a tab. Leave it out.';
  }
  if (!meetsChosenPasswordRule(password)) {
    return 'That password is not allowed. Follow the rule below.';
  }
  const common = await (commonPasswords ??= loadCommonPasswords());
  if (isOwnName(password, owner, common)) {
    return "That password is too close to your own or your organisation's name. Try a few unrelated words.";
  }
  return isCommon(password, common)
    ? 'That password is too common, even with digits or symbols added. Try a few unrelated words.'
    : undefined;
}

/** The one check of a password that a person chooses, on whichever page. */
@Injectable()
export class ChosenPasswords {
  constructor(private readonly accounts: Accounts) {}

  /**
   * Returns the message to show, or nothing if the password will do. The answer tells whether the
   * password is the present one, so the caller must already know who the user is.
   */
  async objection(
    account: Account,
    password: string,
    confirmation = '',
  ): Promise<string | undefined> {
    if (password !== confirmation) return 'The two passwords differ.';
    const weakness = await weaknessOf(password, account.user);
    if (weakness) return weakness;
    const isOld = await this.accounts.isPassword(account, password);
    return isOld ? 'The new password must differ from the old one.' : undefined;
  }
}
