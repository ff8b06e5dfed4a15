import { randomInt, timingSafeEqual } from 'node:crypto';
import type { Keyring } from './keyring.js';

/** 32 characters, without those that are easily mistaken for each other. */
const LEGIBLE = 'ABCDEFGHJKLMNPQRSTUVWXYZ23456789';

/** A recovery code or an access pass. It has 120 bits, so it needs no slow hash. */
export function generateCode(): string {
  const block = (): string =>
    Array.from({ length: 4 }, () => LEGIBLE[randomInt(LEGIBLE.length)]).join('');
  return Array.from({ length: 6 }, block).join('-');
}

/** A code as it was meant: letter case, spaces, dashes and the width of characters are ignored. */
export function plainCodeOf(typed: string): string {
  return typed
    .normalize('NFKC')
    .replace(/[\s\p{Pd}]/gu, '')
    .toUpperCase();
}

/** What is stored of a code. It is of no use for another user, or without the master key. */
export function codeDigestOf(keyring: Keyring, userId: string, typed: string): string {
  return keyring.digest('one-time-code', `${userId}/${plainCodeOf(typed)}`).toString('base64url');
}

/** Compares in constant time. */
export function isSameDigest(a: string, b: string): boolean {
  return a.length === b.length && timingSafeEqual(Buffer.from(a), Buffer.from(b));
}

/** Whether the text has the form of something that `generateCode` made. */
export function looksLikeCode(typed: string): boolean {
  const plain = plainCodeOf(typed);
  return plain.length === 24 && [...plain].every((character) => LEGIBLE.includes(character));
}
