import type { Keyring } from '#secrets';

/** The directory asks the STS here, below `/{tenant}/`, what a user's token would say. */
export const TOKEN_PREVIEW_PATH = 'oauth2/token-preview';

const PURPOSE = 'token-preview';
const LIFETIME_MS = 60_000;

export interface PreviewRequest {
  readonly tenantId: string;
  readonly appId: string;
  readonly userId: string;
  readonly protocol: 'saml' | 'wsFed' | 'oidc';
}

/** The roles share only the keyring, so the directory vouches for its caller by sealing the request. */
export function sealPreviewRequest(keyring: Keyring, request: PreviewRequest, now: number): string {
  return keyring.pack(PURPOSE, { ...request, expiresAt: now + LIFETIME_MS });
}

export function openPreviewRequest(
  keyring: Keyring,
  ticket: string,
  now: number,
): PreviewRequest | undefined {
  const request = keyring.unpack<PreviewRequest & { expiresAt: number }>(PURPOSE, ticket);
  return request && now < request.expiresAt ? request : undefined;
}
