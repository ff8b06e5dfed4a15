import { expect, it } from 'vitest';
import { isAborted, isPassing } from './failures.js';

const withCode = (code: string) => Object.assign(new Error(code), { code });

it.each(['EPIPE', 'ECONNRESET', 'ETIMEDOUT', 'EHOSTUNREACH', 'ERR_STREAM_DESTROYED'])(
  "takes a socket's %s as passing, with a commit's outcome unknown",
  (code) => {
    expect(isPassing(withCode(code))).toBe(true);
    expect(isAborted(withCode(code))).toBe(false);
  },
);

it('does not take a missing file or a fault of ours as passing', () => {
  const errors = [withCode('ENOENT'), withCode('ERR_INVALID_ARG_TYPE'), new TypeError('EPIPE')];
  expect(errors.filter(isPassing)).toEqual([]);
});
