import { html } from './html.js';
import { page, type Page } from './page.js';

export interface Posting {
  readonly title: string;
  /** The caller has checked that the fields may go there. */
  readonly address: string;
  readonly fields: Readonly<Record<string, string | undefined>>;
  readonly note?: string;
  /** The recipient may show the page in a frame, so it has no button. */
  readonly isFramed?: boolean;
}

// A click while the post is under way would send a one-time message twice.
const SUBMIT =
  'for (const b of document.querySelectorAll("button")) b.disabled = true; document.forms[0].submit();';

/** The page that carries a message to another site: by script, or by a button without one. */
export function postingPage({ title, address, fields, note, isFramed }: Posting): Page {
  if (!/^https?:\/\//i.test(address)) throw new TypeError('An address must be http or https.');
  const inputs = Object.entries(fields).map(
    ([name, value]) =>
      value !== undefined && html`<input type="hidden" name="${name}" value="${value}" />`,
  );
  return page({
    title,
    body: html`<h1>${title}</h1>
      <form method="post" action="${address}">
        ${inputs} ${note && html`<p>${note}</p>`}
        ${!isFramed && html`<button type="submit">Continue</button>`}
      </form>`,
    script: SUBMIT,
    // The recipient may answer with a redirect to anywhere.
    formAction: 'any',
    framedBy: isFramed ? [address] : [],
  });
}
