import { methodsOf } from '#domain';
import { html } from '#markup';
import { isFirstFactor, type SignedInUser } from '#sign-in';
import type { AccountContent } from '../frame/layout.js';
import { confirmationForm } from '../frame/parts.js';
import { ACCOUNT_PATH } from '../frame/paths.js';
import { nameOf, type Removable } from './list-page.js';

const cancelPath = ACCOUNT_PATH.methods;

function consequencesOf(method: Removable, { user, federation, session }: SignedInUser): string[] {
  const others = methodsOf(user, 'totp', 'passkey').filter(({ id }) => id !== method.id);
  const canSignIn =
    federation ?? user.sealedPasswordHash ?? others.find(({ kind }) => kind === 'passkey');
  const staysSignedIn = session.proofs.some(
    (proof) => isFirstFactor(proof) && proof.methodId !== method.id,
  );
  return [
    method.kind !== 'access-pass' &&
      others.length === 0 &&
      'It is your only second factor, so your recovery codes go with it. Your organisation may ask you to add another.',
    !staysSignedIn && 'You signed in with it, so you will be signed out.',
    !canSignIn && 'You will have no way to sign in until an administrator gives you one.',
  ].filter((each) => each !== false);
}

export function removalContent(
  method: Removable,
  signedIn: SignedInUser,
  ticket: string,
): AccountContent {
  const action = ACCOUNT_PATH.removeMethod;
  return {
    section: 'methods',
    title: 'Remove this method?',
    body: html`<p>
        <strong><bdi>${nameOf(method)}</bdi></strong> will stop working at once.
      </p>
      ${consequencesOf(method, signedIn).map((text) => html`<p class="alert warning">${text}</p>`)}
      ${confirmationForm({ action, ticket, id: method.id, button: 'Remove', cancelPath })}`,
  };
}

export function newCodesContent(ticket: string): AccountContent {
  const action = ACCOUNT_PATH.recoveryCodes;
  return {
    section: 'methods',
    title: 'Make new recovery codes?',
    body: html`<p>The codes that you have now will stop working. The new ones are shown once.</p>
      ${confirmationForm({ action, ticket, button: 'Make new codes', cancelPath })}`,
  };
}
