import { hash } from 'node:crypto';
import { fold } from '#domain';

const LONGEST_NICKNAME = 64;

/**
 * Makes a nickname, or the part of a user principal name before its @, out of any name. A name that
 * loses characters ends in a digest, so that two such names do not become the same.
 */
export function nicknameOf(name: string, longest = LONGEST_NICKNAME): string {
  const whole = name.replaceAll('@', '_');
  const plain = whole
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\w'.!#^~-]+/g, '_');
  if (plain === whole && plain.length <= longest) return plain;
  return `${plain.slice(0, Math.max(longest - 9, 0))}-${hash('sha256', fold(name)).slice(0, 8)}`;
}

/** The user principal name for a `userName` that cannot be one, in the tenant's default domain. */
export function principalNameFor(userName: string, domain: string): string {
  return `${nicknameOf(userName, Math.min(LONGEST_NICKNAME, 112 - domain.length))}@${domain}`;
}
