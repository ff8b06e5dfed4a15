import type { User } from '#domain';
import { html, page, type Html, type Page } from '#markup';
import type { Notice } from './notices.js';
import { ACCOUNT_PATH } from './paths.js';

const SECTIONS = {
  applications: 'Applications',
  methods: 'Sign-in methods',
  sessions: 'Sessions',
  consents: 'Consents',
  signIns: 'Sign-ins',
} as const;

type Section = keyof typeof SECTIONS;

// The first line keeps a reload from posting a form again, or from repeating a notice.
const SCRIPT = `
history.replaceState(null, '', document.querySelector('nav').dataset.path);
for (const time of document.querySelectorAll('time')) {
  time.textContent = new Date(time.dateTime).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' });
}
`;

export interface AccountFrame {
  readonly user: Pick<User, 'displayName' | 'userPrincipalName'>;
  /** The path at which a browser opens this page. */
  readonly path: string;
  readonly signOutUrl: string;
  readonly notice?: Notice;
}

export interface AccountContent {
  readonly section: Section;
  /** The title of a page below the section's first, which takes the section's name. */
  readonly title?: string;
  readonly body: Html;
}

function navigation(path: string, { section, title }: AccountContent): Html {
  const links = (Object.keys(SECTIONS) as Section[]).map((each) => {
    const current = each === section && html`aria-current="${title ? 'true' : 'page'}"`;
    return html`<a href="${ACCOUNT_PATH[each]}" ${current}>${SECTIONS[each]}</a>`;
  });
  return html`<nav class="tabs" aria-label="Your account" data-path="${path}">${links}</nav>`;
}

export function accountPage(frame: AccountFrame, content: AccountContent): Page {
  const { user, path, signOutUrl, notice } = frame;
  const title = content.title ?? SECTIONS[content.section];
  return page({
    title: `${title} - Your account`,
    wide: true,
    body: html`<div class="row">
        <p id="user">
          <strong><bdi>${user.displayName}</bdi></strong
          ><br />
          <bdi class="muted">${user.userPrincipalName}</bdi>
        </p>
        <a id="sign-out" class="button secondary" href="${signOutUrl}">Sign out</a>
      </div>
      ${navigation(path, content)}
      <h1>${title}</h1>
      ${notice && html`<p id="notice" class="alert ${notice.tone}" role="status">${notice.text}</p>`}
      ${content.body}`,
    script: SCRIPT,
    formAction: 'self',
  });
}
