import { QueryError } from './query-error.js';

const MOST_BYTES = 4_096;
const MOST_DEPTH = 20;

export function checkSize(option: string, text: string): void {
  if (text.length > MOST_BYTES || new TextEncoder().encode(text).length > MOST_BYTES) {
    throw new QueryError('unsupported', `${option} is longer than the limit of 4 KiB.`);
  }
}

export function checkDepth(option: string, depth: number): void {
  if (depth > MOST_DEPTH) {
    throw new QueryError(
      'unsupported',
      `${option} is nested deeper than the limit of ${MOST_DEPTH}.`,
    );
  }
}
