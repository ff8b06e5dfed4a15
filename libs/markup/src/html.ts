/** Markup that is safe to send. Only the `html` template makes one. */
export class Html {
  readonly #markup: string;

  constructor(markup: string) {
    this.#markup = markup;
  }

  toString(): string {
    return this.#markup;
  }
}

/** `false`, `null` and `undefined` render nothing, so `${failed && html`…`}` works. */
export type HtmlValue = Html | string | number | false | null | undefined | readonly HtmlValue[];

// A raw CR would be folded into LF by the browser's parser.
const SPECIAL = ['&', '<', '>', '"', "'", '\r'];

/** On a token, with hundreds of each, a pass for each character beats one that calls back. */
function escape(text: string): string {
  if (!SPECIAL.some((character) => text.includes(character))) return text;
  return text
    .replace(/&/g, '&amp;')
    .replace(/</g, '&lt;')
    .replace(/>/g, '&gt;')
    .replace(/"/g, '&quot;')
    .replace(/'/g, '&#39;')
    .replace(/\r/g, '&#13;');
}

function render(value: HtmlValue): string {
  if (value === false || value == null) return '';
  if (value instanceof Html) return value.toString();
  if (Array.isArray(value)) return value.map(render).join('');
  return escape(String(value));
}

/**
 * Escapes every value for element content or a quoted attribute. It does not vet URLs: check the
 * scheme of anything that goes into `href` or `action`.
 */
export function html(literals: TemplateStringsArray, ...values: readonly HtmlValue[]): Html {
  return new Html(literals.reduce((markup, text, i) => markup + render(values[i - 1]) + text));
}
