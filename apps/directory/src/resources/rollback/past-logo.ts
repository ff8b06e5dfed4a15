import { hasEffect, invalid, logoIdOf, type Image, type ImageContent } from '#domain';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { eachEvent } from '../../core/past/log-events.js';

export function heldLogo(work: UnitOfWork, ownerId: string): Promise<Image | undefined> {
  return work.tenant.find(logoIdOf(ownerId), 'image');
}

/** The logo with this digest that the object has had. */
export async function pastLogo(
  work: UnitOfWork,
  ownerId: string,
  digest: string | null | undefined,
): Promise<ImageContent | undefined> {
  if (!digest) return undefined;
  const source = { store: work.store, log: work.tenantId };
  for await (const event of eachEvent(source, { objectId: logoIdOf(ownerId), descending: true })) {
    const logo = hasEffect(event, 'purge') ? undefined : (event.data as ImageContent);
    if (logo?.digest === digest) return logo;
  }
  throw invalid('The log does not have that logo.');
}
