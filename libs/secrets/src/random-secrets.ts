import { hash, randomBytes, randomInt, timingSafeEqual } from 'node:crypto';
import { meetsPasswordRule } from '#domain';

/** 256 random bits. It starts with a letter, so no command line takes it for a flag. */
export function generateSecret(): string {
  for (;;) {
    const secret = randomBytes(32).toString('base64url');
    if (/^[a-z]/i.test(secret)) return secret;
  }
}

/** A generated secret is random, so a fast hash protects it. */
export function hashSecret(secret: string): string {
  return hash('sha256', secret, 'base64url');
}

/** Compares in constant time. */
export function matchesSecretHash(secret: string, secretHash: string): boolean {
  const given = Buffer.from(hashSecret(secret));
  const known = Buffer.from(secretHash);
  return given.length === known.length && timingSafeEqual(given, known);
}

/** Without the characters that are easily mistaken for each other. */
const LEGIBLE = 'abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789';

/** A password that can be read off a screen and typed, of about 116 bits. */
export function generatePassword(): string {
  const block = (): string =>
    Array.from({ length: 5 }, () => LEGIBLE[randomInt(LEGIBLE.length)]).join('');
  for (;;) {
    const password = Array.from({ length: 4 }, block).join('-');
    if (meetsPasswordRule(password)) return password;
  }
}
