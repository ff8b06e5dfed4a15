import { html, page, type Page } from '#markup';
import { GO_ON_PATH } from '../../flow/continue.controller.js';
import { FORGET_POST_SCRIPT, type LoginRequest } from '../../flow/login-request.js';

export function recoveryCodesPage(
  login: LoginRequest,
  ticket: string,
  codes: readonly string[],
): Page {
  const file = `data:text/plain,${encodeURIComponent(`${codes.join('\n')}\n`)}`;
  return page({
    title: 'Save your recovery codes',
    body: html`<h1>Save your recovery codes</h1>
      <p>
        If you lose your device, type one of these where you are asked for a code. Each works once.
      </p>
      <ul id="recovery-codes">
        ${codes.map((code) => html`<li><code>${code}</code></li>`)}
      </ul>
      <p><a id="download" href="${file}" download="recovery-codes.txt">Save them as a file</a></p>
      <p class="alert warning">Keep them somewhere safe. They will not be shown again.</p>
      <form method="post" action="${GO_ON_PATH}" data-entry="${login.entryPath}">
        <input type="hidden" name="ticket" value="${ticket}" />
        <button type="submit">I have saved them</button>
      </form>`,
    script: FORGET_POST_SCRIPT,
    formAction: 'self',
  });
}
