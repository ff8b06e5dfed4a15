/** Markup in exclusive canonical form: the bytes that a signature covers. */
export class Xml {
  constructor(readonly canonical: string) {}

  /**
   * The same markup for sending. Canonical text holds raw line feeds, which a browser's form would
   * turn into CRLF; as character references they, and tabs, reach the other parser unchanged.
   */
  get wire(): string {
    return this.canonical.replaceAll('\n', reference).replaceAll('\t', reference);
  }

  /** The same element with one more child, which follows `after`, or else comes last. */
  with(child: Xml, after?: Xml): Xml {
    const { canonical } = this;
    const at = after ? canonical.indexOf(after.canonical) : canonical.lastIndexOf('</');
    if (at < 0) throw new RangeError('The element to follow is not there.');
    const end = at + (after?.canonical.length ?? 0);
    return new Xml(canonical.slice(0, end) + child.canonical + canonical.slice(end));
  }
}

export type XmlContent = Xml | string | false | undefined | readonly XmlContent[];
export type XmlAttributes = Readonly<Record<string, string | undefined>>;

const REFERENCES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
};
const SPECIAL_IN_TEXT = /[&<>\r]/g;
const SPECIAL_IN_ATTRIBUTE = /[&<"\t\n\r]/g;

// What XML 1.0 forbids, and the three line ends on which parsers disagree.
const UNWRITABLE = /[^\t\n\r\x20-\x84\x86-\u2027\u202A-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

// Most text is printable ASCII with none of `"&<>`, which needs no further look.
const PLAIN = /^[ !#-%'-;=?-~]*$/;

export function isWritable(text: string): boolean {
  return !UNWRITABLE.test(text);
}

function reference(character: string): string {
  return REFERENCES[character] ?? character;
}

function escape(text: string, special: RegExp): string {
  if (PLAIN.test(text)) return text;
  const unwritable = UNWRITABLE.exec(text)?.[0];
  if (unwritable !== undefined) {
    const code = unwritable.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    throw new RangeError(`The character U+${code} cannot be written in signed XML.`);
  }
  return text.replace(special, reference);
}

function render(content: XmlContent): string {
  if (!content) return '';
  if (typeof content === 'string') return escape(content, SPECIAL_IN_TEXT);
  if (content instanceof Xml) return content.canonical;
  let markup = '';
  for (const item of content) markup += render(item);
  return markup;
}

function rank(name: string): number {
  if (name.startsWith('xmlns')) return 0;
  return name.includes(':') ? 2 : 1;
}

function canonicalOrder(a: string, b: string): number {
  return rank(a) - rank(b) || (a < b ? -1 : 1);
}

/**
 * Escapes content and values; names are the caller's constants. The result is canonical as long as
 * the caller declares each namespace on exactly the outermost elements that use it, and an element's
 * prefixed attributes share one prefix.
 */
export function element(name: string, attributes: XmlAttributes, ...content: XmlContent[]): Xml {
  let tag = name;
  const keys = Object.keys(attributes);
  for (const key of keys.length > 1 ? keys.sort(canonicalOrder) : keys) {
    const value = attributes[key];
    if (value !== undefined) tag += ` ${key}="${escape(value, SPECIAL_IN_ATTRIBUTE)}"`;
  }
  return new Xml(`<${tag}>${render(content)}</${name}>`);
}
