import { invalid, type LocationDefinition, type NamedLocation } from '#domain';
import {
  NAMED_LOCATION_PROPERTIES as PROPERTIES,
  readCreation,
  showWhole,
  type Changes,
} from '#schema';
import type { Call } from '../../graph/call.js';
import type { Values } from '../../graph/selector.js';
import { readUpdate } from '../../graph/sent-back.js';
import { PutLocation, RemoveLocation } from './conditional-access.commands.js';
import { ruleRoutes } from './rule-collection.js';

function show(location: NamedLocation): Values {
  const ipRanges = location.ipRanges.map((cidrAddress) => ({
    '@odata.type': `#microsoft.graph.iPv${cidrAddress.includes(':') ? 6 : 4}CidrRange`,
    cidrAddress,
  }));
  const shown = showWhole(PROPERTIES, { ...location, ipRanges });
  return { '@odata.type': '#microsoft.graph.ipNamedLocation', ...shown };
}

function bodyOf({ body }: Call): unknown {
  const type = (body as Values | null | undefined)?.['@odata.type'];
  if (typeof type !== 'string' || /\.(ip)?NamedLocation$/i.test(type)) return body;
  throw invalid(
    'Only an ipNamedLocation is supported. A countryNamedLocation needs geolocation, which Tenantry lacks.',
  );
}

function changesOf(body: Changes<typeof PROPERTIES>): Partial<LocationDefinition> {
  const { displayName, isTrusted, ipRanges } = body;
  return {
    ...(displayName && { displayName }),
    ...(isTrusted !== undefined && { isTrusted: isTrusted ?? false }),
    ...(ipRanges && { ipRanges: ipRanges.map(({ cidrAddress }) => cidrAddress) }),
  };
}

export const NAMED_LOCATION_ROUTES = ruleRoutes({
  type: 'namedLocation',
  path: 'identity/conditionalAccess/namedLocations',
  one: 'a named location',
  many: 'named locations',
  properties: PROPERTIES,
  queryable: { id: 'guid', displayName: 'string', isTrusted: 'boolean' },
  among: ({ locations }) => locations,
  show,
  create: (call, id) => {
    const changes = changesOf(readCreation(PROPERTIES, bodyOf(call)));
    return call.execute(PutLocation, { id, isNew: true, changes });
  },
  update: async (call, held) => {
    const body = await readUpdate(PROPERTIES, bodyOf(call), () => Promise.resolve(show(held)));
    return call.execute(PutLocation, { id: held.id, isNew: false, changes: changesOf(body) });
  },
  remove: (call, id) => call.execute(RemoveLocation, id),
});
