import { createReadStream } from 'node:fs';
import { TextDecoder } from 'node:util';
import { Decoder, type DecoderOptions } from '#files';
import { UsageError } from '../failures.js';
import { readFailure } from './read-failure.js';

export interface DecodeOptions extends DecoderOptions {
  /** What messages call the text. */
  readonly name?: string;
}

const NOTHING = Buffer.alloc(0);

/** The standard name for a label, which must be one that Node can decode. */
export function encodingNamed(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new UsageError(`"${label}" is not a known encoding, such as utf-8 or windows-1250.`);
  }
}

/** A decoder whose failures name the text. */
function decoderFor({ name, encoding, onGuess }: DecodeOptions): Decoder['write'] {
  const decoder = new Decoder({ encoding: encoding && encodingNamed(encoding), onGuess });
  return (chunk, last) => {
    try {
      return decoder.write(chunk, last);
    } catch (error) {
      throw readFailure(name ?? 'The file', error);
    }
  };
}

/** Reads UTF-8 or UTF-16, each with or without a byte-order mark, or else Windows-1252. */
export function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): string {
  return decoderFor(options)(bytes, true);
}

/** The same as `decodeText`, a piece at a time. */
export async function* decodeStream(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  options: DecodeOptions = {},
): AsyncGenerator<string> {
  const decode = decoderFor(options);
  for await (const chunk of chunks) yield decode(chunk, false);
  yield decode(NOTHING, true);
}

export function nameOfFile(file: string): string {
  return file === '-' ? 'Standard input' : file;
}

/** A file's text, a piece at a time. `-` is standard input. */
export async function* streamTextFile(
  file: string,
  options: DecodeOptions = {},
): AsyncGenerator<string> {
  const name = nameOfFile(file);
  try {
    yield* decodeStream(file === '-' ? process.stdin : createReadStream(file), {
      name,
      ...options,
    });
  } catch (error) {
    throw readFailure(name, error);
  }
}

export async function readTextFile(file: string, options: DecodeOptions = {}): Promise<string> {
  let text = '';
  for await (const piece of streamTextFile(file, options)) text += piece;
  return text;
}
