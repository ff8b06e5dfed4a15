import { hashSource } from './content-security-policy.js';
import { html, Html } from './html.js';

/** Each colour is `#rrggbb`. */
interface Colours {
  readonly page: string;
  readonly onPage: string;
  readonly accent: string;
}

/** What surrounds a page's card, and says whose page it is. */
export interface Look {
  readonly name?: string;
  readonly applicationName?: string;
  readonly logoPath?: string;
  /** Where the logo is, if the page may be on another origin. */
  readonly logoOrigin?: string;
  readonly palettes?: { readonly light: Colours; readonly dark: Colours };
  /** Plain text, under the card. */
  readonly notice?: string;
}

function rule({ page, onPage, accent }: Colours): string {
  if (![page, onPage, accent].every((colour) => /^#[\da-f]{6}$/.test(colour))) {
    throw new TypeError("A page's colour must be #rrggbb.");
  }
  return `:root { --page: ${page}; --on-page: ${onPage}; --accent: ${accent}; }`;
}

/** A second style element, which sets three of the stylesheet's variables. */
export function styleOf({ palettes }: Look): { element: Html; hash: string } | undefined {
  if (!palettes) return undefined;
  const rules = `${rule(palettes.light)} @media (prefers-color-scheme: dark) { ${rule(palettes.dark)} }`;
  return { element: new Html(`<style>${rules}</style>`), hash: hashSource(rules) };
}

export function headerOf(look: Look): Html {
  const { name = 'Tenantry', applicationName, logoPath, logoOrigin = '' } = look;
  // The logo has no text of its own, because the name stands beside it.
  return html`<header>
    ${logoPath && html`<img id="logo" src="${logoOrigin + logoPath}" alt="" />`}
    <div>
      <bdi id="brand">${name}</bdi>
      ${applicationName && html`<small>Signing in to <bdi>${applicationName}</bdi></small>`}
    </div>
  </header>`;
}

export function footerOf({ notice }: Look): Html | undefined {
  return notice ? html`<footer dir="auto">${notice}</footer>` : undefined;
}
