import { ORGANIZATION_PROPERTIES, type OrganizationResponse } from '#schema';
import { allObjects } from '../../core/state/all-objects.js';
import type { Resource, ResourceContext } from '../../graph/resource.js';
import { domainView } from '../domains/domain.resource.js';

async function verifiedDomains({
  services,
  tenantId,
  state,
  past,
}: ResourceContext): Promise<OrganizationResponse['verifiedDomains']> {
  const filter = { kind: 'eq', property: 'isVerified', value: true } as const;
  const domains = past
    ? (await past.all('domain')).filter(({ isVerified }) => isVerified)
    : await allObjects(services.store, tenantId, { types: ['domain'], filter });
  return Promise.all(
    domains.map(async (domain) => {
      const { id: name, isDefault, isInitial } = domain;
      const type = (await domainView(state, domain)).authenticationType;
      return { name, isDefault, isInitial, type, capabilities: 'None' };
    }),
  );
}

export const ORGANIZATION = {
  type: 'organization',
  graphType: 'organization',
  collection: 'organization',
  properties: ORGANIZATION_PROPERTIES,
  read: ['Organization.Read.All'],
  basic: { scope: 'User.Read', properties: ['id', 'displayName', 'verifiedDomains'] },
  view: async (_organization, context) => ({ verifiedDomains: await verifiedDomains(context) }),
} satisfies Resource<'organization'>;
