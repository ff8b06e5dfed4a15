import { printable, printableLines } from './text.js';

const ERASE_LINE = '\r\x1b[2K';
const CLEAR_SCREEN = '\x1b[H\x1b[J';

let closed = false;
let statusShown = false;
let lastStage: string | undefined;

/** A reader that has gone, as `head` does, must not interrupt a command halfway through its writes. */
export function tolerateClosedPipes(): void {
  const ignoreClosing = (error: NodeJS.ErrnoException): void => {
    if (error.code !== 'EPIPE') throw error;
  };
  process.stderr.on('error', ignoreClosing);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    ignoreClosing(error);
    closed = true;
  });
}

/** Tells a command that only prints when to stop. */
export function outputClosed(): boolean {
  return closed;
}

export function clearStatus(): void {
  if (statusShown) process.stderr.write(ERASE_LINE);
  statusShown = false;
}

/** A result, on standard output. Pass users' text through `printable` first, to keep it on one line. */
export function print(text = ''): void {
  clearStatus();
  if (!closed) process.stdout.write(`${printableLines(text)}\n`);
}

/** A file's content, on standard output. It is exact unless a terminal is to show it. */
export function printData(text: string): void {
  if (process.stdout.isTTY) return print(text.replace(/^\ufeff|\n$/g, ''));
  clearStatus();
  if (!closed) process.stdout.write(text);
}

/** A result that replaces the last one on a terminal, and follows it anywhere else. */
export function redraw(text: string): void {
  if (!process.stdout.isTTY) return print(text);
  process.stdout.write(CLEAR_SCREEN);
  const lines = text.trimEnd().split('\n');
  print(lines.slice(0, (process.stdout.rows || Infinity) - 1).join('\n'));
}

/** Progress or advice, on standard error. */
export function note(text: string): void {
  clearStatus();
  process.stderr.write(`${printableLines(text)}\n`);
}

/** One line that a terminal redraws in place. Elsewhere it is written only when `stage` changes. */
export function showStatus(text: string, stage = text): void {
  if (process.stderr.isTTY) {
    const line = printable(text).slice(0, (process.stderr.columns || 80) - 1);
    process.stderr.write(ERASE_LINE + line);
    statusShown = true;
  } else if (stage !== lastStage) note(printable(text));
  lastStage = stage;
}

export interface OutputOptions {
  readonly json?: boolean;
}

/** A command's result: the value with `--json`, otherwise the text for people. */
export function report({ json }: OutputOptions, value: unknown, text: () => string): void {
  print(json ? JSON.stringify(value, null, 2) : text());
}
