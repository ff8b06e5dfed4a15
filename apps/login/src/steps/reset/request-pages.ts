import { html, page, type Html, type Page } from '#markup';
import { GO_ON_PATH } from '../../flow/continue.controller.js';
import { FORGET_POST_SCRIPT, type LoginRequest } from '../../flow/login-request.js';
import { problemAlert, type Problem } from '../../flow/problem.js';
import { LINK_MINUTES } from './reset-links.js';

export const SEND_LINK_PATH = '/login/send-link';

export interface RequestView {
  readonly login: LoginRequest;
  readonly ticket: string;
  readonly name?: string;
  readonly problem?: Problem;
}

function backToSignIn({ login, ticket }: RequestView): Html {
  return html`<form method="post" action="${GO_ON_PATH}" data-entry="${login.entryPath}">
    <input type="hidden" name="ticket" value="${ticket}" />
    <button id="back-to-sign-in" class="link">Back to sign-in</button>
  </form>`;
}

export function forgotPage(view: RequestView): Page {
  const { login, ticket, name, problem } = view;
  return page({
    title: 'Forgot your password?',
    body: html`<h1>Forgot your password?</h1>
      <p>Give your user name to get a link at the mail address that your account has.</p>
      ${problemAlert(problem)}
      <form method="post" action="${SEND_LINK_PATH}" data-entry="${login.entryPath}">
        <input type="hidden" name="ticket" value="${ticket}" />
        <label for="account">User name</label>
        <input
          id="account"
          name="account"
          type="text"
          value="${name}"
          placeholder="name@example.test"
          inputmode="email"
          autocomplete="username"
          autocapitalize="none"
          spellcheck="false"
          ${problem && html`aria-describedby="problem"`}
          required
          autofocus
        />
        <button type="submit">Send a link</button>
      </form>
      ${backToSignIn(view)}`,
    script: FORGET_POST_SCRIPT,
    formAction: 'self',
  });
}

/** This page is the same for every name, and is shown before any mail has been sent. */
export function askedPage(view: RequestView): Page {
  return page({
    title: 'Check your mail',
    body: html`<h1>Check your mail</h1>
      <p>
        If <strong><bdi>${view.name}</bdi></strong> is an account whose password can be reset by
        mail, a link should arrive within a few minutes. It works for ${LINK_MINUTES} minutes.
      </p>
      <p class="muted">
        If nothing comes, check the name and your spam folder, and then ask your administrator. Not
        every account can be reset this way, and each gets only a few links an hour.
      </p>
      ${backToSignIn(view)}`,
    script: FORGET_POST_SCRIPT,
    formAction: 'self',
  });
}

export function notOfferedPage(): Page {
  return page({
    title: 'Ask your administrator',
    body: html`<h1>Ask your administrator</h1>
      <p>A password cannot be reset by mail here. Your administrator can set a new one.</p>`,
  });
}
