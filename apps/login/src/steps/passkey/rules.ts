import { isIP } from 'node:net';
import { hashSecret } from '#secrets';

/** The site that passkeys are bound to, which WebAuthn calls the relying party. */
export interface PasskeySite {
  readonly origin: string;
  readonly id: string;
}

/** Browsers make passkeys only for a host name, and only over https or on localhost. */
export function passkeySiteOf(loginUrl: string): PasskeySite | undefined {
  const { origin, hostname, protocol } = new URL(loginUrl);
  if (isIP(hostname) || hostname.startsWith('[')) return undefined;
  const isSecure = protocol === 'https:' || /(^|\.)localhost$/.test(hostname);
  return isSecure ? { origin, id: hostname } : undefined;
}

/** A form's ticket is unpredictable and works in one browser, so its hash is the page's challenge. */
export function challengeOf(ticket: string): string {
  return hashSecret(ticket);
}

export interface PasskeyOwner {
  readonly tenantId: string;
  readonly userId: string;
}

/** A passkey keeps its handle and gives it back, which finds the user without an index. */
export function userHandleOf({ tenantId, userId }: PasskeyOwner): string {
  return Buffer.from((tenantId + userId).replaceAll('-', ''), 'hex').toString('base64url');
}

export function ownerOf(userHandle: string): PasskeyOwner | undefined {
  const bytes = Buffer.from(userHandle, 'base64url');
  if (bytes.length !== 32) return undefined;
  const guidAt = (start: number): string =>
    bytes.toString('hex', start, start + 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return { tenantId: guidAt(0), userId: guidAt(16) };
}

/** A synced passkey always gives 0. Any other counter must rise, or a copy of the key is in use. */
export function isCounterInOrder(last: number, given: number): boolean {
  return given > last || (given === 0 && last === 0);
}

export const LONGEST_PASSKEY_NAME = 64;

export function passkeyNameOf(typed: string | undefined): string {
  const plain = (typed ?? '').replace(/[\s\p{Cc}\p{Cs}]+/gu, ' ').trim();
  return [...plain].slice(0, LONGEST_PASSKEY_NAME).join('').trim() || 'Passkey';
}
