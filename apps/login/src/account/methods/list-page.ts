import {
  endOfPass,
  hasSecondFactor,
  methodsOf,
  MOST_PASSKEYS,
  usablePassOf,
  type AccessPass,
  type Authenticator,
  type Passkey,
  type User,
} from '#domain';
import { html, type Html } from '#markup';
import type { CurrentUser } from '#sign-in';
import type { AccountContent } from '../frame/layout.js';
import { row, rowLink, time } from '../frame/parts.js';
import { ACCOUNT_PATH, pathWithId } from '../frame/paths.js';

const FEW_CODES = 3;

/** A method that its user can remove. Recovery codes go only with the last second factor. */
export type Removable = Authenticator | Passkey | AccessPass;

export function nameOf(method: Removable): string {
  if (method.kind === 'passkey')
    return /passkey/i.test(method.displayName)
      ? method.displayName
      : `Passkey: ${method.displayName}`;
  return method.kind === 'totp' ? 'Authenticator app' : 'Temporary access pass';
}

function removeLink(method: Removable): Html {
  const url = pathWithId(ACCOUNT_PATH.removeMethod, method.id);
  return rowLink(`remove-${method.id}`, url, 'Remove', nameOf(method));
}

function passwordRow({ user, federation }: CurrentUser): Html {
  if (federation)
    return row('Password', "You change it at your organisation's own sign-in service.");
  if (!user.sealedPasswordHash) return row('Password', 'You have none.');
  const link = rowLink('change-password', ACCOUNT_PATH.password, 'Change', 'password');
  return row('Password', 'Changing it signs you out of other browsers.', link);
}

function authenticatorRow(user: User): Html {
  const [app] = methodsOf(user, 'totp');
  const verb = app ? 'Replace' : 'Add';
  const link = rowLink('add-authenticator', ACCOUNT_PATH.authenticator, verb, 'authenticator app');
  if (!app)
    return row('Authenticator app', 'An app on your phone that shows six-digit codes.', link);
  const actions = html`<div class="actions">${link} ${removeLink(app)}</div>`;
  return row(nameOf(app), html`Added ${time(app.createdDateTime)}`, actions);
}

function passkeyRows(user: User, isOffered: boolean): Html[] {
  const passkeys = methodsOf(user, 'passkey');
  const rows = passkeys.map((key) =>
    row(nameOf(key), html`Added ${time(key.createdDateTime)}`, removeLink(key)),
  );
  if (!isOffered || passkeys.length >= MOST_PASSKEYS) return rows;
  const link = rowLink('add-passkey', ACCOUNT_PATH.passkey, 'Add', 'a passkey');
  const name = passkeys.length > 0 ? 'Another passkey' : 'Passkey';
  return [...rows, row(name, 'Your fingerprint, face, screen lock or security key.', link)];
}

function recoveryCodesRow(user: User): Html {
  const left = methodsOf(user, 'recovery-code')[0]?.sealedDigests.length ?? 0;
  const advice =
    left <= FEW_CODES ? 'Make new ones now.' : 'Each works once, if you lose your device.';
  return row(
    'Recovery codes',
    html`<span id="codes-left">${left} left</span>. ${advice}`,
    rowLink('new-codes', ACCOUNT_PATH.recoveryCodes, 'Replace', 'recovery codes'),
  );
}

export function methodsContent(
  current: CurrentUser,
  { now, offersPasskeys }: { readonly now: number; readonly offersPasskeys: boolean },
): AccountContent {
  const { user } = current;
  const pass = usablePassOf(user, now);
  return {
    section: 'methods',
    body: html`<p>These are the ways in which you show that it is you.</p>
      <ul id="methods" class="rows">
        ${passwordRow(current)} ${authenticatorRow(user)} ${passkeyRows(user, offersPasskeys)}
        ${hasSecondFactor(user) && recoveryCodesRow(user)}
        ${pass && row(nameOf(pass), html`Works until ${time(endOfPass(pass))}`, removeLink(pass))}
      </ul>`,
  };
}
