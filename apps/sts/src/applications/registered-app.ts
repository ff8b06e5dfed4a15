import { CONSOLE_APP_ID, CONSOLE_REPLY_PATH, type Application } from '#domain';
import type { RegisteredApp } from '#sign-in';

export { findApp, withApplication, type RegisteredApp } from '#sign-in';

export interface OwnedCredential<Credential> {
  readonly credential: Credential;
  readonly tenantId: string;
  readonly ownerId: string;
}

/** The principal's credentials of one kind, and its application's. */
export function credentialsOf<Kind extends 'passwordCredentials' | 'keyCredentials'>(
  { tenant, principal, home }: RegisteredApp,
  kind: Kind,
): OwnedCredential<Application[Kind][number]>[] {
  const owners = [{ tenant, application: principal }, ...(home ? [home] : [])];
  return owners.flatMap(({ tenant: { id: tenantId }, application: owner }) =>
    owner[kind].map((credential) => ({ credential, tenantId, ownerId: owner.id })),
  );
}

export function replyUrlsOf(
  { principal, home }: RegisteredApp,
  directoryUrl: string,
): readonly string[] {
  if (principal.appId === CONSOLE_APP_ID) return [directoryUrl + CONSOLE_REPLY_PATH];
  return home ? [...home.application.replyUrls, ...principal.replyUrls] : principal.replyUrls;
}

export function logoutUrlOf({ principal, home }: RegisteredApp): string | undefined {
  return principal.logoutUrl ?? home?.application.logoutUrl;
}

export function isAnotherTenantsApplication({ tenant, home }: RegisteredApp): boolean {
  return home !== undefined && home.tenant.id !== tenant.id;
}

/** Whether the principal's tenant may decide what the standard claims of a token say. */
export function acceptsMappedClaims(app: RegisteredApp): boolean {
  return !isAnotherTenantsApplication(app) || app.home?.application.acceptMappedClaims === true;
}

/** Such a principal's assertions are signed with its own key or not at all. */
export function prefersOwnKey({ principal }: RegisteredApp): boolean {
  return principal.preferredTokenSigningKeyThumbprint !== undefined;
}

export function requiresSignedRequests({ home }: RegisteredApp): boolean {
  return home?.application.requestSignatureVerification?.isSignedRequestRequired === true;
}

export function requiresEncryption({ principal, home }: RegisteredApp): boolean {
  return Boolean(principal.tokenEncryptionKeyId ?? home?.application.tokenEncryptionKeyId);
}
