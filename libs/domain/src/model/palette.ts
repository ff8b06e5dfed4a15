/** The colours, each `#rrggbb`, that a tenant's one colour gives its pages in one colour scheme. */
export interface Palette {
  /** Behind the card. */
  readonly page: string;
  /** Text that stands on `page`. */
  readonly onPage: string;
  /** Links and buttons, on the card. */
  readonly accent: string;
}

const [BLACK, WHITE] = ['#000000', '#ffffff'];
/** Of each scheme's surfaces in the pages' stylesheet, the one on which text is hardest to read. */
const [LIGHT_SURFACE, DARK_SURFACE] = ['#f2f4f8', '#222a38'];
const DARK_PAGE = '#0f131a';
/** WCAG asks for 4.5. The rest allows for a button that brightens under the pointer. */
const ACCENT_CONTRAST = 5.5;
const STEPS = 50;

function channelsOf(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

function mix(from: string, to: string, share: number): string {
  const goal = channelsOf(to);
  const mixed = channelsOf(from).map((each, at) => each + ((goal[at] ?? 0) - each) * share);
  return `#${mixed.map((each) => Math.round(each).toString(16).padStart(2, '0')).join('')}`;
}

function luminanceOf(colour: string): number {
  const [red = 0, green = 0, blue = 0] = channelsOf(colour)
    .map((channel) => channel / 255)
    .map((share) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** WCAG 2's contrast ratio, from 1 to 21. */
export function contrastOf(one: string, other: string): number {
  const ratio = (luminanceOf(one) + 0.05) / (luminanceOf(other) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

/** The nearest shade, on the way to black or white, that can be read on the surface. */
function readable(colour: string, surface: string, towards: string): string {
  for (let step = 0; step < STEPS; step++) {
    const shade = mix(colour, towards, step / STEPS);
    if (contrastOf(shade, surface) >= ACCENT_CONTRAST) return shade;
  }
  return towards;
}

/** On any colour, either black or white has a contrast of more than 4.5. */
function withText(page: string, accent: string): Palette {
  const onPage = contrastOf(page, WHITE) >= contrastOf(page, BLACK) ? WHITE : BLACK;
  return { page, onPage, accent };
}

export function palettesOf(colour: string): { readonly light: Palette; readonly dark: Palette } {
  return {
    light: withText(colour, readable(colour, LIGHT_SURFACE, BLACK)),
    dark: withText(mix(colour, DARK_PAGE, 0.75), readable(colour, DARK_SURFACE, WHITE)),
  };
}
