import { html, type Html } from '#markup';
import type { AccountContent } from '../frame/layout.js';
import { confirmationForm, row, rowLink, time } from '../frame/parts.js';
import { ACCOUNT_PATH, pathWithId } from '../frame/paths.js';
import type { ShownSession } from './own-sessions.js';

/** Stands for every session but this browser's, in place of one's id. */
export const ALL_OTHERS = 'others';

const nameOf = ({ session }: ShownSession): string => session.browserKind ?? 'An unknown browser';

function sessionRow(shown: ShownSession, action?: Html): Html {
  const { startedAt, ipAddress } = shown.session;
  const names = shown.applicationNames.map((name, i) => html`${i > 0 && ', '}<bdi>${name}</bdi>`);
  const details = html`Since ${time(startedAt)}${ipAddress && `, from ${ipAddress}`}
  ${names.length > 0 && html`<br />Used for ${names}`}`;
  return row(nameOf(shown), details, action);
}

function otherRow(shown: ShownSession): Html {
  const { sid } = shown.session;
  const url = pathWithId(ACCOUNT_PATH.endSessions, sid);
  return sessionRow(shown, rowLink(`end-${sid}`, url, 'End', `the session: ${nameOf(shown)}`));
}

function otherSessions(others: readonly ShownSession[], total: number): Html {
  if (total === 0) return html`<p>You are signed in nowhere else.</p>`;
  const url = pathWithId(ACCOUNT_PATH.endSessions, ALL_OTHERS);
  return html`<ul id="other-sessions" class="rows">
      ${others.map(otherRow)}
    </ul>
    ${total > others.length && html`<p class="muted">These are the newest ${others.length} of ${total}.</p>`}
    <p><a id="end-others" class="button" href="${url}">End all other sessions</a></p>`;
}

export function sessionsContent(
  own: ShownSession,
  others: readonly ShownSession[],
  total: number,
): AccountContent {
  return {
    section: 'sessions',
    body: html`<p>A session lets a browser open your applications without signing in again.</p>
      <h2>This browser</h2>
      <ul id="own-session" class="rows">
        ${sessionRow(own)}
      </ul>
      <h2>Other browsers</h2>
      ${otherSessions(others, total)}`,
  };
}

/** Without `shown`, it asks about all other sessions. */
export function endingContent(ticket: string, shown?: ShownSession): AccountContent {
  const { endSessions: action, sessions: cancelPath, consents, methods } = ACCOUNT_PATH;
  const id = shown?.session.sid ?? ALL_OTHERS;
  const button = shown ? 'End session' : 'End all other sessions';
  return {
    section: 'sessions',
    title: shown ? 'End this session?' : 'End all other sessions?',
    body: html`${
        shown &&
        html`<ul class="rows">
          ${sessionRow(shown)}
        </ul>`
      }
      <p>
        ${shown ? 'That browser' : 'Every other browser'} will have to sign in again before it can
        open another application.
      </p>
      <p class="alert warning" id="limits">
        Applications that are open there may stay signed in. Only some can be told that the session
        has ended. One that may act while you are away keeps that access.
      </p>
      <p>
        If someone else has used your account, also <a href="${methods}">change how you sign in</a>,
        <a href="${consents}">withdraw your consents</a> and tell your administrator, who can end
        all such access.
      </p>
      ${confirmationForm({ action, ticket, id, button, cancelPath })}`,
  };
}
