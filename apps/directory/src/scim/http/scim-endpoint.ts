import { Endpoint, type EndpointDeclaration } from '#platform';
import { schema, SCIM_MEDIA_TYPE } from '#schema';

export const SELECTING = ['attributes', 'excludedAttributes'];
export const WITH_BODY = { body: schema.anyObject };

export function ScimEndpoint(
  summary: string,
  details: Partial<Omit<EndpointDeclaration, 'response'>> = {},
): MethodDecorator {
  return Endpoint({ access: 'scim', summary, produces: SCIM_MEDIA_TYPE, ...details });
}
