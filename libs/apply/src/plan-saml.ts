import type { ServicePrincipal } from '#client';
import { APPLICATION_PROPERTIES, readChanges } from '#schema';
import { Failure } from '#terminal';
import type { Given } from './format.js';
import type { Place } from './source.js';
import type { Handle, TenantPlan } from './tenant-plan.js';

/** Fills an application in from its SAML metadata. What the file says itself comes first. */
export async function withSamlMetadata(given: Given<'application'>): Promise<Given<'application'>> {
  const { samlMetadata, ...written } = given;
  if (!samlMetadata) return written;
  const { applicationSettingsOf, MetadataError, readApplicationMetadata } =
    await import('#federation');
  try {
    const { properties } = applicationSettingsOf(readApplicationMetadata(samlMetadata), Date.now());
    const read = readChanges(APPLICATION_PROPERTIES, properties) as Given<'application'>;
    const keyCredentials = [...(read.keyCredentials ?? []), ...(written.keyCredentials ?? [])];
    return { ...read, ...written, web: { ...read.web, ...written.web }, keyCredentials };
  } catch (error) {
    throw error instanceof MetadataError ? new Failure(error.message) : error;
  }
}

/** The key has to be there before it can be chosen, so this is a step of its own. */
export function planEncryptionKey(
  plan: TenantPlan,
  holder: Handle,
  tokenEncryptionKeyId: string | null | undefined,
  place: Place,
): void {
  const held = holder.entry?.tokenEncryptionKeyId ?? null;
  if (tokenEncryptionKeyId === undefined || tokenEncryptionKeyId === held) return;
  const what = `${holder.kind.noun} ${holder.name}: tokenEncryptionKeyId`;
  plan.step('links', 'update', what, place, (graph) =>
    graph.patch(holder.path, { tokenEncryptionKeyId }),
  );
}

/** Sees that a certificate is active. It replaces none, since the application has to be told first. */
export function planSigningCertificate(plan: TenantPlan, principal: Handle, place: Place): void {
  const held = principal.entry as ServicePrincipal | undefined;
  const keys = held?.keyCredentials.filter(({ usage }) => usage === 'Sign') ?? [];
  const preferred = held?.preferredTokenSigningKeyThumbprint;
  if (keys.some(({ customKeyIdentifier }) => customKeyIdentifier === preferred)) return;
  // A run that failed halfway may have made one already.
  const spare = keys.findLast(({ endDateTime }) => Date.parse(endDateTime) > Date.now());
  const what = `signing certificate ${spare ? 'of' : 'to'} ${principal.name}`;
  plan.step('signing', spare ? 'update' : 'add', what, place, async (graph) => {
    const path = `${principal.path}/addTokenSigningCertificate`;
    const thumbprint =
      spare?.customKeyIdentifier ?? (await graph.post<{ thumbprint: string }>(path)).thumbprint;
    await graph.patch(principal.path, { preferredTokenSigningKeyThumbprint: thumbprint });
  });
}
