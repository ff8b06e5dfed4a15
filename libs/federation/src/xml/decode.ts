import { binaryFormatOf, problemWith } from '#files';
import { quote } from '../errors.js';
import { XmlError } from './reader.js';

const LESS_THAN = 0x3c;

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  const start = Buffer.from(bytes.subarray(0, 200)).toString('latin1');
  const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w-]+)["']/.exec(start)?.[1];
  // .NET declares UTF-16 in documents that were then saved as UTF-8.
  return declared && !/^utf-?(8|16)/i.test(declared) ? declared : 'utf-8';
}

function withoutStop(sentence: string): string {
  return sentence.replace(/\.$/, '');
}

/** Why text that was refused as XML is none, if that is not a fault in its markup. */
export function problemAroundXml(text: string): string | undefined {
  const problem = problemWith(text, 'XML');
  if (problem) return withoutStop(problem);
  const content = text.trim();
  if (/^(&lt;|%3C|"?\\u003c)/i.test(content))
    return 'is XML that has been escaped. Save the XML itself';
  if (!content.includes('<')) return 'is not XML';
  if (!content.startsWith('<')) return 'has text before its XML. Keep only the XML';
  if (content.endsWith('>')) return undefined;
  return 'is cut short, or has text after its XML';
}

/** The text of a document in UTF-8, UTF-16 or the encoding it declares, without byte-order mark. */
export function decodeDocument(bytes: Uint8Array): string {
  const format = bytes[0] === LESS_THAN ? undefined : binaryFormatOf(bytes);
  if (format) throw new XmlError('malformed', withoutStop(format));
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new XmlError('malformed', `cannot be read in the encoding ${quote(encoding)}`);
  }
}
