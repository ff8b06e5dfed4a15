import type { LogHead } from '#storage';
import type { Call } from '../call.js';
import { collectionSchema, entitySchema } from '../read-routes.js';
import type { Resource } from '../resource.js';
import type { GraphRoute } from '../route.js';
import { idsOf, selectionOf } from './delta-options.js';
import { DeltaReader } from './delta-reader.js';
import {
  badToken,
  DELTA_OPTIONS,
  deltaAnswer,
  firstState,
  headFor,
  requireUnchanged,
  resumed,
  tokenOf,
} from './delta-rounds.js';
import type { DeltaState } from './delta-state.js';

function stateOf(call: Call, resource: Resource, head: LogHead): DeltaState {
  const { tenantId, options, services } = call;
  const token = tokenOf(call);
  const select = selectionOf(options, resource);
  const ids = idsOf(options.get('$filter'));
  if (token === undefined) return { ...firstState(call, resource.type, head), select, ids };
  const state = services.keyring.unpack<DeltaState>('delta', token);
  if (state?.tenantId !== tenantId || state.type !== resource.type) throw badToken();
  requireUnchanged('$select', select, state.select);
  requireUnchanged('$filter', ids, state.ids);
  return resumed(call, resource.collection, state, head);
}

async function readDelta(call: Call, resource: Resource): Promise<object> {
  const head = await headFor(call, resource.collection);
  const reader = new DeltaReader(call, stateOf(call, resource, head));
  return deltaAnswer(call, resource.collection, await reader.read(head.position));
}

export function deltaRoute(resource: Resource): GraphRoute {
  return {
    method: 'GET',
    path: `${resource.collection}/delta`,
    permissions: resource.read,
    summary: `Follow changes to ${resource.collection}`,
    options: DELTA_OPTIONS,
    response: collectionSchema(entitySchema(resource), { '@odata.deltaLink': { type: 'string' } }),
    handle: (call) => readDelta(call, resource),
  };
}
