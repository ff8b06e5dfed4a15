import { html, type Html } from '#markup';
import type { AccountContent } from '../frame/layout.js';
import { row } from '../frame/parts.js';
import { ACCOUNT_PATH } from '../frame/paths.js';
import type { ShownConsent } from './grants.js';

export interface ConsentsView {
  /** Absent if the directory did not say which they are. */
  readonly own: readonly ShownConsent[] | undefined;
  readonly isSynced: boolean;
  readonly forAll: readonly ShownConsent[];
  readonly ticket: string;
}

function consentRow({ clientName, permissions }: ShownConsent, action?: Html): Html {
  const items = permissions.map(
    ({ title, resourceName }) => html`<li><bdi>${title}</bdi> (<bdi>${resourceName}</bdi>)</li>`,
  );
  return row(
    clientName,
    html`<ul>
      ${items}
    </ul>`,
    action,
  );
}

function ownRow(consent: ShownConsent): Html {
  const hidden = html`<span class="visually-hidden"> consent to ${consent.clientName}</span>`;
  const button = html`<button type="submit" name="id" value="${consent.clientId}" class="secondary">
    Withdraw${hidden}
  </button>`;
  return consentRow(consent, button);
}

function ownConsents({ own, isSynced, ticket }: ConsentsView): Html {
  if (!own) {
    return html`<p class="alert error" id="problem">
      Your own consents cannot be read just now. Try again shortly.
    </p>`;
  }
  const behind = html`<p class="alert warning" id="behind">
    The latest changes have not reached sign-in yet, so a consent that was just withdrawn may still
    be in force.
  </p>`;
  const list = html`<form method="post" action="${ACCOUNT_PATH.consents}">
      <input type="hidden" name="ticket" value="${ticket}" />
      <ul id="own-consents" class="rows">
        ${own.map(ownRow)}
      </ul>
    </form>
    <p class="muted">
      Once you withdraw a consent, the application must ask for it again. Access that it already
      holds can last another hour, and it keeps whatever it has read.
    </p>`;
  return html`${!isSynced && behind} ${own.length > 0 ? list : html`<p>You have given none.</p>`}`;
}

export function consentsContent(view: ConsentsView): AccountContent {
  const forAll = html`<h2>Given by an administrator</h2>
    <p>These are for everyone in your organisation, so only an administrator can withdraw them.</p>
    <ul id="administrators-consents" class="rows">
      ${view.forAll.map((consent) => consentRow(consent))}
    </ul>`;
  return {
    section: 'consents',
    body: html`<p>A consent lets an application do certain things in your name.</p>
      <h2>Given by you</h2>
      ${ownConsents(view)} ${view.forAll.length > 0 && forAll}`,
  };
}
