import { html, type Html, type PageOptions } from '#markup';
import type { Account, Accounts, Change } from './accounts.js';

/** Reads the page again each second, and swaps in the part that can change. */
const KEEP_CURRENT = `
const [live, notice] = ['live', 'unreachable'].map((id) => document.getElementById(id));
async function refresh() {
  try {
    const text = await (await fetch('/')).text();
    const fresh = new DOMParser().parseFromString(text, 'text/html').getElementById('live');
    if (!fresh.isEqualNode(live)) live.replaceChildren(...fresh.childNodes);
    notice.textContent = '';
  } catch {
    notice.textContent ||= 'The application does not answer, so this may be out of date.';
  }
  setTimeout(refresh, 1000);
}
refresh();
`;

function accountRow({ userName, displayName, title, active }: Account): Html {
  return html`<li class="row">
    <p>
      <strong>${displayName ?? userName}</strong>${title && `, ${title}`}<br />
      <span class="muted">${userName}</span>
    </p>
    <span class="badge ${active ? 'success' : 'error'}">${active ? 'Active' : 'Disabled'}</span>
  </li>`;
}

function changeRow({ at, userName, what }: Change): Html {
  return html`<li class="row">
    <p>${what} ${userName}</p>
    <span class="muted">${at.toISOString().slice(11, 19)} UTC</span>
  </li>`;
}

function listOf(id: string, rows: readonly Html[]): Html {
  if (rows.length === 0) return html`<p class="muted">There are none yet.</p>`;
  return html`<ul id="${id}" class="rows">
    ${rows}
  </ul>`;
}

export function accountsPage(accounts: Accounts): PageOptions {
  return {
    title: 'Accounts',
    wide: true,
    script: KEEP_CURRENT,
    connect: 'self',
    body: html`<h1>Accounts</h1>
      <p>
        Nobody types accounts into this application. Tenantry sends them over SCIM, and this page
        shows each change as it arrives.
      </p>
      <p id="unreachable" role="status"></p>
      <div id="live">
        ${listOf('accounts', accounts.all().map(accountRow))}
        <h2>Latest changes</h2>
        ${listOf('changes', accounts.changes.map(changeRow))}
      </div>`,
  };
}
