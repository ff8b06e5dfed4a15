import type { LogHead } from '#storage';
import { allows } from '../../core/callers/caller.js';
import type { Call } from '../call.js';
import { unsupportedQuery } from '../query-options.js';
import { collectionSchema, entitySchema } from '../read-routes.js';
import type { Resource } from '../resource.js';
import type { GraphRoute } from '../route.js';
import { DeltaReader } from './delta-reader.js';
import {
  badToken,
  DELTA_OPTIONS,
  deltaAnswer,
  firstState,
  headFor,
  resumed,
  tokenOf,
} from './delta-rounds.js';
import type { DeltaState } from './delta-state.js';
import { readMixedFilter, readMixedSelect } from './mixed-options.js';

const COLLECTION = 'directoryObjects';

/** A delta query for each type. They take turns, and a round ends when the last has had its own. */
interface MixedState {
  readonly tenantId: string;
  readonly queries: readonly DeltaState[];
  /** The ids are the same for all types, so the token holds them only once. */
  readonly ids?: readonly string[];
  readonly turn: number;
}

function begin(call: Call, offered: readonly Resource[], head: LogHead): MixedState {
  const { named, ids } = readMixedFilter(call.options.get('$filter'), offered);
  const resources = named ?? offered.filter(({ read }) => allows(call.caller, read));
  const selections = readMixedSelect(call.options.get('$select'), resources);
  const queries = resources.map(({ type }, index) => ({
    ...firstState(call, type, head),
    select: selections[index],
  }));
  return { tenantId: call.tenantId, queries, ids, turn: 0 };
}

function resume(call: Call, token: string, head: LogHead): MixedState {
  const state = call.services.keyring.unpack<Partial<MixedState>>('delta', token);
  if (state?.tenantId !== call.tenantId || !state.queries) throw badToken();
  if (call.options.has('$filter') || call.options.has('$select')) {
    throw unsupportedQuery(
      "A delta token remembers its '$filter' and '$select', so leave them out.",
    );
  }
  const queries = state.queries.map((query) => resumed(call, COLLECTION, query, head));
  return { ...(state as MixedState), queries };
}

async function readDelta(call: Call, offered: readonly Resource[]): Promise<object> {
  const head = await headFor(call, COLLECTION);
  const token = tokenOf(call);
  const state = token === undefined ? begin(call, offered, head) : resume(call, token, head);
  const queries = [...state.queries];
  for (const { type } of queries) call.demand(call.resources.of(type).read);

  let { turn } = state;
  let value: object[] = [];
  // A type that has nothing to report costs the client no request.
  for (const query of state.queries.slice(turn)) {
    const page = await new DeltaReader(call, { ...query, ids: state.ids }).read(head.position);
    const type = `#microsoft.graph.${call.resources.of(query.type).graphType}`;
    value = page.value.map((entry) => ({ '@odata.type': type, ...entry }));
    queries[turn] = { ...page.next, ids: undefined };
    if (page.complete) turn++;
    if (!page.complete || value.length > 0) break;
  }
  const complete = turn === queries.length;
  const next: MixedState = { ...state, queries, turn: complete ? 0 : turn };
  return deltaAnswer(call, COLLECTION, { value, next, complete });
}

/** Returns the route that follows objects of several types, each with its type's own permission. */
export function mixedDeltaRoute(offered: readonly Resource[]): GraphRoute {
  return {
    method: 'GET',
    path: `${COLLECTION}/delta`,
    permissions: [...new Set(offered.flatMap(({ read }) => read))],
    summary: 'Follow changes to the types or the objects that $filter names',
    options: DELTA_OPTIONS.filter((option) => option !== '$expand'),
    response: collectionSchema(entitySchema(...offered), {
      '@odata.deltaLink': { type: 'string' },
    }),
    handle: (call) => readDelta(call, offered),
  };
}
