import type { Element } from '@xmldom/xmldom';
import { quote } from '../errors.js';
import { select, XmlError } from '../xml/reader.js';
import { isWritable } from '../xml/writer.js';

const LONGEST_VALUE = 4_096;

export function malformed(problem: string): XmlError {
  return new XmlError('malformed', problem);
}

/** An answer repeats some of these values, so each must be one that can be signed. */
export function valueOf(name: string, text: string | null): string | undefined {
  if (!text) return undefined;
  if (text.length > LONGEST_VALUE)
    throw malformed(`has over ${LONGEST_VALUE} characters in ${name}`);
  if (!isWritable(text)) throw malformed(`has a control character in ${name}`);
  return text.trim() || undefined;
}

export function attributeOf(element: Element | undefined, name: string): string | undefined {
  return element && valueOf(name, element.getAttribute(name));
}

export function required(name: string, value: string | undefined): string {
  if (value === undefined) throw malformed(`has no ${name}`);
  return value;
}

export function flagOf(element: Element, name: string): boolean {
  const value = attributeOf(element, name) ?? 'false';
  if (/^(true|1|false|0)$/i.test(value)) return /^(true|1)$/i.test(value);
  throw malformed(`has ${quote(value)} in ${name}, which takes true or false`);
}

/** Two readers could each take another of two namesakes, so there may be only one. */
export function childOf(parent: Element, namespace: string, name: string): Element | undefined {
  const [child, other] = select(parent, namespace, name);
  if (other) throw malformed(`has more than one ${name}`);
  return child;
}
