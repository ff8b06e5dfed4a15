import { html, page, type Html, type Page } from '#markup';
import type { ConsentQuestion, Publisher, Question, ShownPermission } from '#sign-in';
import { FORGET_POST_SCRIPT, type LoginRequest } from '../../flow/login-request.js';
import { problemAlert, type Problem } from '../../flow/problem.js';

export const QUESTION_PATH = '/login/consent';

export interface QuestionView {
  readonly login: LoginRequest;
  readonly question: Question;
  readonly ticket: string;
  readonly username: string;
  readonly problem?: Problem;
}

function publisherLine({ name, domain, isUsersOwn }: Publisher): Html {
  const who = html`<strong><bdi>${name}</bdi></strong> (${domain})`;
  return isUsersOwn
    ? html`<p id="publisher">It is registered by your organisation, ${who}.</p>`
    : html`<p id="publisher" class="alert warning">
        It is registered by another organisation, ${who}. Go on only if you trust them.
      </p>`;
}

function permissionItem(permission: ShownPermission): Html {
  const { title, description, value, resourceName, holderName, isAppRole } = permission;
  return html`<li>
    <bdi>${title}</bdi>${isAppRole && ', with nobody signed in'}
    ${description && html`<br /><span class="muted"><bdi>${description}</bdi></span>`} <br /><span
      class="muted"
    >
      ${value !== title && html`<code>${value}</code>`} on <bdi>${resourceName}</bdi>${
        holderName && html`, through <bdi>${holderName}</bdi>`
      }
    </span>
  </li>`;
}

function reach({ forSelf, forAll }: ConsentQuestion): Html | undefined {
  if (!forAll) return undefined;
  return forSelf
    ? html`<label>
        <input type="checkbox" name="forAllUsers" value="true" />
        Consent for everyone in your organisation
      </label>`
    : html`<p class="alert">
        This is for everyone in your organisation. None of them will be asked again.
      </p>`;
}

function formOf({ login, ticket }: QuestionView, controls: Html): Html {
  return html`<form method="post" action="${QUESTION_PATH}" data-entry="${login.entryPath}">
    <input type="hidden" name="ticket" value="${ticket}" />
    ${controls}
  </form>`;
}

function consentBody(view: QuestionView, question: ConsentQuestion, application: Html): Html {
  return html`<h1>Permissions requested</h1>
    <p>${application} asks for permission to:</p>
    <ul id="permissions">
      ${question.permissions.map(permissionItem)}
    </ul>
    ${publisherLine(question.publisher)} ${problemAlert(view.problem)}
    ${formOf(
      view,
      html`${reach(question)}
        <div class="actions">
          <button type="submit" name="consent" value="accept">Accept</button>
          <button type="submit" name="consent" value="decline" class="secondary">Decline</button>
        </div>`,
    )}`;
}

function confirmBody(view: QuestionView, application: Html): Html {
  return html`<h1>Sign in on another device?</h1>
    <p>${application} will be signed in as you on the device that showed the code.</p>
    ${publisherLine(view.question.publisher)}
    <p class="alert warning">
      Go on only if that device is in front of you. If someone sent you the code, they would get
      your account.
    </p>
    ${formOf(
      view,
      html`<div class="actions">
        <button type="submit" name="confirm" value="yes">Continue</button>
        <button type="submit" name="cancel" value="yes" class="secondary">Cancel</button>
      </div>`,
    )}`;
}

export function questionPage(view: QuestionView): Page {
  const { login, question, username } = view;
  const name = login.applicationName ?? 'An application';
  const application = html`<strong id="application"><bdi>${name}</bdi></strong>`;
  const isConsent = question.kind === 'consent';
  return page({
    title: isConsent ? 'Permissions requested' : 'Sign in on another device',
    body: html`${isConsent ? consentBody(view, question, application) : confirmBody(view, application)}
      <p class="muted">
        You are signed in as <bdi>${username}</bdi>.
        <a id="another-account" href="${question.anotherAccountUrl}">Use another account</a>
      </p>`,
    script: FORGET_POST_SCRIPT,
    formAction: 'self',
  });
}
