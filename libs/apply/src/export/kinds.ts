import type { ObjectType } from '#domain';
import type { Format } from '../format.js';

type Fate =
  /** It is written under this key of the tenant's entry. */
  | { readonly under: keyof Format['tenant'] }
  /** The file cannot hold it. The export counts the collection at `path`, and says so. */
  | { readonly leftOut: string; readonly path: string; readonly because: string }
  | 'belongs to no tenant';

/** What an export does with each kind of object. A new kind does not compile without a row. */
export const FATES: Readonly<Record<ObjectType, Fate>> = {
  organization: { under: 'organization' },
  domain: { under: 'domains' },
  subscribedSku: { under: 'skus' },
  image: { under: 'branding' },
  user: { under: 'users' },
  group: { under: 'groups' },
  directoryRole: { under: 'users' },
  application: { under: 'applications' },
  servicePrincipal: { under: 'servicePrincipals' },
  appRoleAssignment: { under: 'servicePrincipals' },
  oauth2PermissionGrant: { under: 'servicePrincipals' },
  conditionalAccessPolicy: { under: 'conditionalAccessPolicies' },
  namedLocation: { under: 'namedLocations' },
  contact: { leftOut: 'contact', path: '/contacts', because: 'only DirSync makes contacts' },
  subscription: {
    leftOut: 'subscription',
    path: '/subscriptions',
    because: 'each belongs to its owner, and its URL may be a secret',
  },
  scimToken: { under: 'scimTokens' },
  synchronizationTarget: { under: 'servicePrincipals' },
  synchronizationJob: { under: 'servicePrincipals' },
  tenant: 'belongs to no tenant',
  operatorToken: 'belongs to no tenant',
  holding: 'belongs to no tenant',
  signingKey: 'belongs to no tenant',
};
