import type { ScimResource } from '../engine/scim-resource.js';
import { MOST_RESULTS } from '../engine/search.js';
import { SCIM_GROUPS } from '../groups/groups.js';
import type { Attribute } from '../protocol/attribute.js';
import { SCIM_USERS } from '../users/users.js';

export const SCIM_RESOURCES: readonly ScimResource[] = [SCIM_USERS, SCIM_GROUPS];

export interface Described {
  readonly id: string;
}

function envelope(resourceType: string, location: string): object {
  const schemas = [`urn:ietf:params:scim:schemas:core:2.0:${resourceType}`];
  return { schemas, meta: { resourceType, location } };
}

export function serviceProviderConfig(baseUrl: string): object {
  return {
    ...envelope('ServiceProviderConfig', `${baseUrl}/ServiceProviderConfig`),
    patch: { supported: true },
    bulk: { supported: false, maxOperations: 0, maxPayloadSize: 0 },
    filter: { supported: true, maxResults: MOST_RESULTS },
    changePassword: { supported: false },
    sort: { supported: false },
    etag: { supported: false },
    authenticationSchemes: [
      {
        type: 'oauthbearertoken',
        name: 'Bearer token',
        description: 'A SCIM token, or an access token for the directory API.',
        primary: true,
      },
    ],
  };
}

export function resourceTypes(baseUrl: string): Described[] {
  return SCIM_RESOURCES.map(({ endpoint, schema: { id, name, description, extensions } }) => ({
    ...envelope('ResourceType', `${baseUrl}/ResourceTypes/${name}`),
    id: name,
    name,
    description,
    endpoint: `/${endpoint}`,
    schema: id,
    schemaExtensions: extensions.map((extension) => ({ schema: extension.id, required: false })),
  }));
}

function definitionOf(attribute: Attribute): object {
  return {
    multiValued: false,
    required: false,
    caseExact: false,
    mutability: 'readWrite',
    returned: 'default',
    uniqueness: 'none',
    ...attribute,
    subAttributes: attribute.subAttributes?.map(definitionOf),
  };
}

export function schemas(baseUrl: string): Described[] {
  const all = SCIM_RESOURCES.flatMap(({ schema }) => [schema, ...schema.extensions]);
  return all.map(({ id, name, description, attributes }) => ({
    ...envelope('Schema', `${baseUrl}/Schemas/${id}`),
    id,
    name,
    description,
    attributes: attributes.map(definitionOf),
  }));
}
