import type { FastifyRequest } from 'fastify';
import { live, logoPathOf, palettesOf, type Branding } from '#domain';
import type { Look } from '#markup';
import type { LogView } from '../projections/log-view.js';

/** Whose pages answer a request, as far as that is known. It must survive JSON. */
export interface PageOwner {
  readonly tenantId?: string;
  readonly organisationName?: string;
  readonly branding?: Branding;
  readonly applicationName?: string;
  /** Login's origin, for a page that another role sends. */
  readonly logoOrigin?: string;
}

const owners = new WeakMap<FastifyRequest, PageOwner>();

/** From here on, every page that answers this request has that owner's look. */
export function showPagesOf(request: FastifyRequest, owner: PageOwner): void {
  const { tenantId, organisationName, branding, applicationName, logoOrigin } = owner;
  owners.set(request, { tenantId, organisationName, branding, applicationName, logoOrigin });
}

export function pageOwnerOf(request: FastifyRequest): PageOwner | undefined {
  return owners.get(request);
}

export async function asPageOwner(tenant: LogView): Promise<PageOwner> {
  const { displayName, branding } = live(await tenant.object(tenant.id), 'organization') ?? {};
  return { tenantId: tenant.id, organisationName: displayName, branding };
}

/** As `showPagesOf`, for a tenant that has only now become known. The application stays. */
export async function showPagesOfTenant(request: FastifyRequest, tenant: LogView): Promise<void> {
  showPagesOf(request, { ...owners.get(request), ...(await asPageOwner(tenant)) });
}

export function lookOf(owner: PageOwner): Look {
  const { tenantId, organisationName, branding, applicationName, logoOrigin } = owner;
  const { backgroundColor, logoDigest, signInPageText } = branding ?? {};
  return {
    name: organisationName,
    applicationName,
    logoPath: tenantId && logoDigest && logoPathOf(tenantId, logoDigest),
    logoOrigin,
    palettes: backgroundColor ? palettesOf(backgroundColor) : undefined,
    notice: signInPageText,
  };
}
