import { hash, randomBytes, randomInt, timingSafeEqual } from 'node:crypto';
import { randomPassword } from '#domain';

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

export function generatePassword(): string {
  return randomPassword((below) => randomInt(below));
}
