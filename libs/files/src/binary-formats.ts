import { latin1 } from './latin1.js';

const AS_TEXT = 'Save it as plain text.';
const AS_CSV = 'is a workbook, not text. Save it as text, such as CSV.';

/** Each pattern is matched against the start of a file, read as Latin-1. */
/* eslint-disable no-control-regex -- File signatures are made of control characters. */
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^PK\x03\x04.*(xl\/(_rels|work|theme|styles)|opendocument\.spreadsheet)/s, AS_CSV],
  [
    /^PK\x03\x04.*(word\/(_rels|document)|opendocument\.text)/s,
    `is a Word or Writer document. ${AS_TEXT}`,
  ],
  [/^PK(\x03\x04|\x05\x06)/, 'is a zip archive or a workbook. Unpack it, or save it as text.'],
  [/^\xd0\xcf\x11\xe0/, `is an Office workbook, document or message. ${AS_TEXT}`],
  [/^\x1f\x8b/, 'is compressed with gzip. Unpack it first.'],
  [/^(BZh\d1AY&SY|\xfd7zXZ|\x28\xb5\x2f\xfd)/, 'is compressed. Unpack it first.'],
  [/^(7z\xbc\xaf|Rar!\x1a|.{257}ustar(\0| {2}\0))/s, 'is an archive. Unpack it first.'],
  [/^(age-encryption\.org\/|Salted__)/, 'is encrypted with age or OpenSSL. Decrypt it first.'],
  [/^%PDF-\d/, 'is a PDF document.'],
  [/^\{\\rtf\d/, `is rich text (RTF), as WordPad and TextEdit save it. ${AS_TEXT}`],
  [/^(\x89PNG|\xff\xd8\xff)/, 'is a picture.'],
  [/^SQLite format 3\0/, 'is an SQLite database.'],
  [/^\xfe\xed\xfe\xed/, 'is a Java key store. Export what it holds as PEM.'],
  [
    /^0(\x80|\x82..|\x83...)\x02\x01\x03/s,
    'is a PKCS #12 (.pfx or .p12) file. Convert it with `openssl pkcs12 -nodes -in <file>`.',
  ],
  [
    /^0(\x80|\x82..|\x83...)\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02/s,
    'is a PKCS #7 (.p7b) file. Convert it with `openssl pkcs7 -print_certs -inform DER -in <file>`.',
  ],
];
/* eslint-enable no-control-regex */

const SAMPLE_BYTES = 65_536;

/** What the bytes are, if they start as a format that is never read here, as in "The file …". */
export function binaryFormatOf(bytes: Uint8Array): string | undefined {
  const start = latin1(bytes.subarray(0, SAMPLE_BYTES));
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1];
}
