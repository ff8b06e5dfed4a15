import { detectByContent, detectByStart, SAMPLE_BYTES, type Detection } from './detect-encoding.js';
import { FileProblem } from './file-problem.js';

export interface DecoderOptions {
  /** For a file that has no byte-order mark and isn't UTF-16: a label such as `windows-1251`. */
  readonly encoding?: string;
  /** Told when the file is taken for Windows-1252, which nothing in it can confirm. */
  readonly onGuess?: (encoding: string) => void;
}

type Decoding = InstanceType<typeof TextDecoder>;

const NOTHING = new Uint8Array();

function lineEndsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Holds bytes back until it knows their encoding. The result never depends on the chunking. */
export class Decoder {
  private held: Uint8Array = NOTHING;
  private startRead = false;
  private line = 1;
  /** The strict one finds damage, and the lenient one shows where. */
  private decoders: { strict: Decoding; lenient: Decoding } | undefined;

  constructor(private readonly options: DecoderOptions) {}

  write(chunk: Uint8Array, last: boolean): string {
    const joined = new Uint8Array(this.held.length + chunk.length);
    joined.set(this.held);
    joined.set(chunk, this.held.length);
    this.held = joined;
    const text = this.decoders ? '' : this.detect(last);
    return text + this.decodeHeld(last);
  }

  /** Returns the ASCII that comes before the first byte that could tell. */
  private detect(last: boolean): string {
    const sample = (): Uint8Array | undefined =>
      last || this.held.length >= SAMPLE_BYTES ? this.held.subarray(0, SAMPLE_BYTES) : undefined;
    if (!this.startRead) {
      const start = sample();
      if (!start) return '';
      this.startRead = true;
      const { encoding } = this.options;
      const detection = detectByStart(start) ?? (encoding && { encoding });
      if (detection) {
        this.settle(detection);
        return '';
      }
    }
    const beyond = this.held.findIndex((byte) => byte > 0x7f);
    const ascii = new TextDecoder().decode(this.held.subarray(0, beyond < 0 ? undefined : beyond));
    this.held = this.held.subarray(ascii.length);
    this.line += lineEndsIn(ascii);
    const content = sample();
    if (content && this.settle(detectByContent(content)) !== 'utf-8') {
      this.options.onGuess?.('Windows-1252');
    }
    return ascii;
  }

  private settle(detection: Detection): string {
    if ('problem' in detection) throw new FileProblem(detection.problem);
    const { encoding } = detection;
    const strict = new TextDecoder(encoding, { fatal: true });
    this.decoders = { strict, lenient: new TextDecoder(encoding) };
    return encoding;
  }

  private decodeHeld(last: boolean): string {
    if (!this.decoders) return '';
    const { strict, lenient } = this.decoders;
    const bytes = this.held;
    this.held = NOTHING;
    // Always as a stream: otherwise some releases of Node decode Windows-1252 as Latin-1.
    const decode = (decoder: Decoding): string =>
      decoder.decode(bytes, { stream: true }) + (last ? decoder.decode() : '');
    const shown = decode(lenient);
    try {
      const text = decode(strict);
      this.line += lineEndsIn(text);
      return text;
    } catch {
      const line = this.line + lineEndsIn(shown.slice(0, shown.indexOf('\ufffd')));
      const encoding = strict.encoding.toUpperCase();
      throw new FileProblem(`is not valid ${encoding} at line ${line}: it is mixed or cut short.`);
    }
  }
}
