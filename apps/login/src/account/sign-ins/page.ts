import type { ServicePrincipal } from '#domain';
import { html, type Html } from '#markup';
import type { SignInRecord } from '#storage';
import type { AccountContent } from '../frame/layout.js';
import { row, time } from '../frame/parts.js';
import { ACCOUNT_PATH } from '../frame/paths.js';

const STEPS: Partial<Record<SignInRecord['protocol'], string>> = {
  password: 'Password',
  second_factor: 'Second factor',
  passkey: 'Passkey',
  account: 'Your account',
  upstream: "Your organisation's sign-in service",
};

const CAUSES: Readonly<Record<string, string>> = {
  AADSTS50126: 'Wrong password',
  AADSTS500121: 'Not accepted',
  AADSTS50053: 'Too many wrong tries',
  AADSTS50057: 'Account disabled',
  AADSTS50105: 'Not assigned to you',
  AADSTS53003: 'Blocked by a policy',
  AADSTS50076: 'Second factor needed',
  AADSTS65001: 'Consent needed',
  AADSTS65004: 'Consent declined',
};

function signInRow(record: SignInRecord, principals: readonly ServicePrincipal[]): Html {
  const { protocol, appId, at, ipAddress, outcome, code = '' } = record;
  const application = principals.find((each) => each.appId === appId)?.displayName;
  const result =
    outcome === 'success'
      ? html`<span class="badge success">Succeeded</span>`
      : html`<span class="badge error">${CAUSES[code] ?? 'Failed'}</span>`;
  const details = html`${time(at)}${ipAddress && `, from ${ipAddress}`}${code && ` (${code})`}`;
  return row(STEPS[protocol] ?? application ?? 'An application', details, result);
}

export function signInsContent(
  records: readonly SignInRecord[],
  principals: readonly ServicePrincipal[],
): AccountContent {
  const { methods, sessions } = ACCOUNT_PATH;
  const list = html`<p>
      These are your latest. If one that succeeded was not you,
      <a href="${methods}">change how you sign in</a>,
      <a href="${sessions}">end your other sessions</a> and tell your administrator.
    </p>
    <ul id="sign-ins" class="rows">
      ${records.map((record) => signInRow(record, principals))}
    </ul>`;
  return {
    section: 'signIns',
    body: html`${records.length > 0 ? list : html`<p>None is on record.</p>`}
      <p class="muted">A sign-in can take a few seconds to appear.</p>`,
  };
}
