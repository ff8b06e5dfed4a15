import { html, type Html, type HtmlValue } from '#markup';

/** A time in UTC. With JavaScript, the page puts it into the reader's own time zone. */
export function time(at: number | string): Html {
  const iso = new Date(at).toISOString();
  return html`<time datetime="${iso}">${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC</time>`;
}

/** One entry of a list with the class `rows`. */
export function row(name: HtmlValue, details: HtmlValue, action?: HtmlValue): Html {
  return html`<li class="row">
    <div>
      <strong><bdi>${name}</bdi></strong>
      <div class="muted">${details}</div>
    </div>
    ${action}
  </li>`;
}

/** A link in a row. Screen readers hear `object` too, since several links have the same verb. */
export function rowLink(id: string, url: string, verb: string, object: HtmlValue): Html {
  const hidden = html`<span class="visually-hidden"> ${object}</span>`;
  return html`<a id="${id}" class="button secondary" href="${url}">${verb}${hidden}</a>`;
}

export interface Confirmation {
  readonly action: string;
  readonly ticket: string;
  readonly id?: string;
  readonly button: string;
  readonly cancelPath: string;
  readonly fields?: Html;
}

export function confirmationForm(confirmation: Confirmation): Html {
  const { action, ticket, id, button, cancelPath, fields } = confirmation;
  return html`<form method="post" action="${action}" class="narrow">
    <input type="hidden" name="ticket" value="${ticket}" />
    ${id && html`<input type="hidden" name="id" value="${id}" />`} ${fields}
    <div class="actions">
      <button type="submit">${button}</button>
      <a id="cancel" class="button secondary" href="${cancelPath}">Cancel</a>
    </div>
  </form>`;
}
