import {
  contentSecurityPolicy,
  hashSource,
  type Permissions,
  type Sources,
} from './content-security-policy.js';
import { html, Html } from './html.js';
import { footerOf, headerOf, styleOf, type Look } from './look.js';
import { STYLESHEET } from './stylesheet.js';

export interface PageOptions extends Permissions {
  readonly title: string;
  /** The card's content, starting with its `h1`. stylesheet.ts lists the classes. */
  readonly body: Html;
  /** The name above the card. Default: Tenantry. */
  readonly brand?: string;
  /** A card wide enough for tables. */
  readonly wide?: boolean;
  /** Constant source text, run after the body. Pass it values through `data-` attributes. */
  readonly script?: string;
  /** Reloads the page, or goes to `url`, without JavaScript. */
  readonly refresh?: { readonly seconds: number; readonly url?: string };
}

interface Rendered {
  readonly document: string;
  readonly contentSecurityPolicy: string;
  /** Everything to send with the document: `reply.headers(page.headers).send(page.document)`. */
  readonly headers: Readonly<Record<string, string>>;
}

// Plain strings, because a formatter re-indents `html` templates and the hashes cover every byte.
const STYLE = new Html(`<style>${STYLESHEET}</style>`);
const STYLE_HASH = hashSource(STYLESHEET);

interface InlineScript {
  readonly element: Html;
  readonly hash: string;
}

/** Scripts are constants, so there are few. */
const scripts = new Map<string, InlineScript>();

function inlineScript(script: string): InlineScript {
  const known = scripts.get(script);
  if (known) return known;
  if (/<\/script|<!--|\r/i.test(script)) {
    throw new TypeError('An inline script cannot hold "</script", "<!--" or a carriage return.');
  }
  const made = { element: new Html(`<script>${script}</script>`), hash: hashSource(script) };
  scripts.set(script, made);
  return made;
}

function refreshElement({ seconds, url }: NonNullable<PageOptions['refresh']>): Html {
  const content = url === undefined ? seconds : `${seconds}; url=${url}`;
  return html`<meta http-equiv="refresh" content="${content}" />`;
}

function withLogo({ logoOrigin = 'self' }: Look, images: Sources = []): Sources {
  return [logoOrigin, ...[images].flat()];
}

function render(options: PageOptions, look: Look): Rendered {
  const { title, body, wide, refresh } = options;
  const script = options.script ? inlineScript(options.script) : undefined;
  const colours = styleOf(look);
  const document = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        ${refresh && refreshElement(refresh)}
        <title>${title}</title>
        ${STYLE}${colours?.element}
      </head>
      <body class="${wide && 'wide'}">
        ${headerOf(look)}
        <main>${body}</main>
        ${footerOf(look)}${script?.element}
      </body>
    </html>`;
  const policy = contentSecurityPolicy(
    { style: colours ? `${STYLE_HASH} ${colours.hash}` : STYLE_HASH, script: script?.hash },
    look.logoPath ? { ...options, images: withLogo(look, options.images) } : options,
  );
  return {
    document: document.toString(),
    contentSecurityPolicy: policy,
    headers: {
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': policy,
      'cache-control': 'no-store',
      // Not no-referrer, which makes browsers send "Origin: null" with the page's own forms.
      'referrer-policy': 'same-origin',
      'x-content-type-options': 'nosniff',
    },
  };
}

/** A whole document, and the policy that allows exactly its style and script. It is written when first read. */
export class Page implements Rendered {
  #rendered: Rendered | undefined;

  constructor(
    private readonly options: PageOptions,
    private readonly look: Look,
  ) {}

  get document(): string {
    return this.rendered.document;
  }

  get contentSecurityPolicy(): string {
    return this.rendered.contentSecurityPolicy;
  }

  get headers(): Rendered['headers'] {
    return this.rendered.headers;
  }

  /** The same card, in other surroundings. */
  inLook(look: Look): Page {
    return new Page(this.options, look);
  }

  private get rendered(): Rendered {
    return (this.#rendered ??= render(this.options, this.look));
  }
}

export function page(options: PageOptions): Page {
  return new Page(options, { name: options.brand });
}
