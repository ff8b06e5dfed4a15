import type { NewEvent } from '../events/event.js';
import type { Branding } from '../model/branding.js';
import type { Image, ImageContent } from '../model/images.js';
import type { Patch } from '../model/objects.js';
import type { Organization } from '../model/tenancy.js';
import { updated } from './differences.js';
import { decideLogo } from './images.js';

export type BrandingChanges = Patch<Omit<Branding, 'logoDigest'> & { logo: ImageContent }>;

export function decideBranding(
  organization: Organization,
  heldLogo: Image | undefined,
  { logo, ...properties }: BrandingChanges,
): NewEvent[] {
  const wantedLogo = logo === undefined ? heldLogo : (logo ?? undefined);
  const wanted = { ...organization.branding, ...properties, logoDigest: wantedLogo?.digest };
  const given = Object.entries(wanted).filter(([, value]) => value != null);
  const branding: Branding | null = given.length > 0 ? Object.fromEntries(given) : null;
  return [
    ...decideLogo(organization.id, heldLogo, wantedLogo),
    ...updated('BrandingChanged', organization, { branding }),
  ];
}
