import { quote } from '../errors.js';
import { XmlError } from './reader.js';

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  const start = Buffer.from(bytes.subarray(0, 200)).toString('latin1');
  const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w-]+)["']/.exec(start)?.[1];
  // .NET declares UTF-16 in documents that were then saved as UTF-8.
  return declared && !/^utf-?(8|16)/i.test(declared) ? declared : 'utf-8';
}

/** The text of a document in UTF-8, UTF-16 or the encoding it declares, without byte-order mark. */
export function decodeDocument(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new XmlError('malformed', `cannot be read in the encoding ${quote(encoding)}`);
  }
}
