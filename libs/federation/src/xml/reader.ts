import { DOMParser, type Element } from '@xmldom/xmldom';
import { quote } from '../errors.js';
import { LIMITS } from '../limits.js';

/** The message completes "The document …". */
export class XmlError extends Error {
  override readonly name = 'XmlError';

  constructor(
    readonly reason: 'too-large' | 'malformed',
    message: string,
  ) {
    super(message);
  }
}

/** Every element at or below `root`, with the limits enforced on the way. */
export function descendants(root: Element, depth = 1, found: Element[] = []): Element[] {
  if (depth > LIMITS.xmlDepth) {
    throw new XmlError('too-large', `nests deeper than ${LIMITS.xmlDepth} elements`);
  }
  if (root.attributes.length > LIMITS.xmlAttributesPerElement) {
    throw new XmlError(
      'too-large',
      `has over ${LIMITS.xmlAttributesPerElement} attributes on one element`,
    );
  }
  // xml-crypto's older parser would read such a name otherwise, and print it to standard error.
  if ([root, ...root.attributes].some(({ nodeName }) => /[\ud800-\udfff]/.test(nodeName))) {
    throw new XmlError('malformed', 'has a name with a character beyond U+FFFF');
  }
  found.push(root);
  for (const child of childElements(root)) descendants(child, depth + 1, found);
  return found;
}

/** Whether the text has more tags and attributes than that. It errs high, and parses nothing. */
export function hasMoreMarkupThan(text: string, most: number): boolean {
  const markup = /<|=\s*["']/g;
  for (let count = 0; count <= most; count++) if (!markup.test(text)) return false;
  return true;
}

/** Parses strictly, and returns the root. */
export function parseXml(text: string, maxMarkup: number): Element {
  if (/<!DOCTYPE/i.test(text)) throw new XmlError('malformed', 'has a DOCTYPE');
  if (hasMoreMarkupThan(text, maxMarkup)) {
    throw new XmlError('too-large', `has more than ${maxMarkup} tags and attributes`);
  }

  let problem = 'no root element';
  const parser = new DOMParser({
    locator: false,
    // XML 1.0's rule. The default is XML 1.1's, which also folds U+0085, U+2028 and U+2029.
    normalizeLineEndings: (source) => source.replace(/\r\n?/g, '\n'),
    onError(_level, message) {
      // xmldom warns of U+FFFD, which is a legal character; its other warnings are syntax errors.
      if (message.startsWith('Unicode replacement character')) return;
      problem = message;
      throw new Error(message);
    },
  });
  let root: Element | null;
  try {
    root = parser.parseFromString(text, 'text/xml').documentElement;
  } catch {
    root = null;
  }
  if (!root) throw new XmlError('malformed', `is not well-formed XML: ${quote(problem)}`);
  return root;
}

export function childElements(parent: Element): Element[] {
  const found: Element[] = [];
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    if (node.nodeType === node.ELEMENT_NODE) found.push(node as Element);
  }
  return found;
}

export function isNamed(element: Element, namespace: string, name: string): boolean {
  return element.localName === name && element.namespaceURI === namespace;
}

/** The elements reached from `parent` by a path of child names in one namespace. */
export function select(parent: Element, namespace: string, ...path: string[]): Element[] {
  return path.reduce(
    (level, name) => level.flatMap(childElements).filter((at) => isNamed(at, namespace, name)),
    [parent],
  );
}

export function textOf(element: Element): string {
  return element.textContent ?? '';
}
