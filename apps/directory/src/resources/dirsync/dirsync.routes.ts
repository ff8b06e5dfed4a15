import { fold, isEnabledInSource, notFound, Refusal } from '#domain';
import type { ApiError } from '#platform';
import {
  ChangeResultResponse,
  collectionOf,
  flag,
  list,
  listOf,
  required,
  SyncedObjectResponse,
  type Collection,
} from '#schema';
import type { Selection } from '#storage';
import type { Call } from '../../graph/call.js';
import { nextLink, readCursor } from '../../graph/page-links.js';
import { ListObjects } from '../../graph/queries.js';
import { pageSize } from '../../graph/query-options.js';
import { inGraphTerms } from '../../graph/refusals.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { withLinkSteps } from '../deleted-items/link-steps.js';
import { changeOrRefusal, SYNCED_TYPES, type SyncChange, type SyncedObject } from './change.js';
import { ApplySyncChanges, type ChangeResult } from './dirsync.commands.js';

const MOST_CHANGES = 500;
const permissions = ['DirSync.ReadWrite.All'] as const;

function answer(result: ChangeResult, dryRun: boolean): ChangeResultResponse {
  if ('outcome' in result)
    return dryRun && result.outcome === 'created' ? { outcome: 'created' } : result;
  const { code, message } = inGraphTerms(result.refusal) as ApiError;
  return { outcome: 'failed', error: { code, message, nameHeldBy: result.nameHeldBy } };
}

async function applyAll(
  call: Call,
  given: readonly (SyncChange | Refusal)[],
  dryRun: boolean,
): Promise<ChangeResult[]> {
  const results = new Map<SyncChange, ChangeResult>();
  let changes = given.filter((change): change is SyncChange => !(change instanceof Refusal));
  do {
    const some = await withLinkSteps(call, () =>
      call.execute(ApplySyncChanges, { changes, dryRun }),
    );
    for (const [change, result] of some) results.set(change, result);
    changes = changes.filter((change) => !some.has(change));
  } while (changes.length > 0);
  return given.map((change) =>
    change instanceof Refusal ? { refusal: change } : (results.get(change) as ChangeResult),
  );
}

async function listAnchors(
  call: Call,
  selection: Omit<Selection, 'types'>,
): Promise<Collection<SyncedObjectResponse>> {
  const { tenantId, options, services } = call;
  const listing = ['dirsync', selection.related?.id ?? ''];
  const page = {
    after: readCursor(call, listing),
    limit: pageSize(options.get('$top')),
    meter: call.budget,
  };
  const { objects, next } = await services.queries.execute(
    new ListObjects(tenantId, { types: SYNCED_TYPES, ...selection, ...page }),
  );

  return {
    '@odata.nextLink': next && nextLink(call, listing, next),
    value: (objects as SyncedObject[]).map((object) => ({
      id: object.id,
      type: object.objectType,
      onPremisesImmutableId: object.onPremisesImmutableId,
      onPremisesDistinguishedName: object.onPremisesDistinguishedName,
      onPremisesSamAccountName: object.onPremisesSamAccountName,
      displayName: object.displayName,
      enabledInSource: object.objectType === 'user' ? isEnabledInSource(object) : undefined,
    })),
  };
}

const LISTING = {
  method: 'GET',
  permissions,
  options: ['$top', '$skiptoken'],
  response: collectionOf(SyncedObjectResponse),
} as const;

export const DIRSYNC_ROUTES: GraphRoute[] = [
  actionRoute({
    path: 'tenantry/dirsync',
    permissions,
    summary: 'Apply changes from an on-premises directory, each on its own',
    parameters: { changes: required(list(changeOrRefusal, MOST_CHANGES)), dryRun: flag },
    response: listOf(ChangeResultResponse),
    handle: async (call, parameters) => {
      const dryRun = parameters.dryRun === true;
      const results = await applyAll(call, parameters.changes, dryRun);
      return { value: results.map((result) => answer(result, dryRun)) };
    },
  }),
  typedRoute({
    ...LISTING,
    path: 'tenantry/dirsync/objects',
    summary: 'List the anchors of the synced users, groups and contacts',
    handle: (call) =>
      listAnchors(call, { filter: { kind: 'eq', property: 'onPremisesSyncEnabled', value: true } }),
  }),
  typedRoute({
    ...LISTING,
    path: 'tenantry/dirsync/groups/{id}/members',
    summary: "List the anchors of a synced group's members",
    handle: async (call) => {
      const { id, onPremisesSyncEnabled } = await call.state.require(
        fold(call.key().value),
        'group',
      );
      if (!onPremisesSyncEnabled) throw notFound(id);
      return listAnchors(call, { related: { relation: 'member', select: 'to', id } });
    },
  }),
];
