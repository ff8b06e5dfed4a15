import { html, type Html } from '#markup';
import type { AccountContent } from '../frame/layout.js';
import { MOST_APPLICATIONS } from './assigned-apps.js';

export interface Tile {
  readonly name: string;
  readonly url: string;
}

function tile({ name, url }: Tile): Html {
  return html`<li>
    <a href="${url}">
      <strong><bdi>${name}</bdi></strong>
    </a>
  </li>`;
}

export function applicationsContent(
  tiles: readonly Tile[],
  isCut: boolean,
  hint?: Html,
): AccountContent {
  const list =
    tiles.length > 0
      ? html`<p>Your organisation has assigned these to you.</p>
          <ul id="applications" class="tiles">
            ${tiles.map(tile)}
          </ul>`
      : html`<p>
          No application is listed for you. You can still open one at its own address, and sign in
          there.
        </p>`;
  const cut = html`<p class="muted">
    You are assigned to more than ${MOST_APPLICATIONS} applications, so some are not shown.
  </p>`;
  return { section: 'applications', body: html`${hint} ${list} ${isCut && cut}` };
}
