import { certificatesOf, type Federation } from '#domain';
import { hashSecret } from '#secrets';
import type { ExpiringStore } from '#storage';

/** What login last read from a domain's provider: its metadata's certificates, or its keys. */
export interface Publication<Content> {
  /** Stands for the settings under which it was read. */
  readonly basis: string;
  readonly askedAt: number;
  /** A failure leaves the earlier content, and the time at which that was read. */
  readonly failure?: string;
  readonly content?: Content;
  readonly readAt?: number;
}

export function publicationKey(tenantId: string, { id }: Federation): string {
  return `login:publication:${tenantId}:${id}`;
}

/** An administrator who changes any of these settings overrules whatever was read before. */
export function basisOf(federation: Federation): string {
  const { preferredAuthenticationProtocol: protocol, issuerUri, metadataUri } = federation;
  return hashSecret(JSON.stringify([protocol, issuerUri, metadataUri, certificatesOf(federation)]));
}

export async function publicationOf<Content>(
  store: ExpiringStore,
  tenantId: string,
  federation: Federation,
): Promise<Publication<Content> | undefined> {
  const stored = await store.get<Publication<Content>>(publicationKey(tenantId, federation));
  return stored?.basis === basisOf(federation) ? stored : undefined;
}
