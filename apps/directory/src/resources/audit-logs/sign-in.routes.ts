import { fold, uniqueName } from '#domain';
import type { Filter, Properties } from '#odata';
import { GraphSignInResponse } from '#schema';
import type { SignInRange } from '#storage';
import type { Call } from '../../graph/call.js';
import { logListRoutes, type LogPortion, type LogRead } from '../../graph/log-list.js';
import type { GraphRoute } from '../../graph/route.js';
import { ListSignIns } from './sign-in-list.js';
import { graphSignIn, readSignInId } from './sign-in.view.js';

const FILTERABLE: Properties = {
  id: 'string',
  correlationId: 'string',
  userId: 'guid',
  userDisplayName: 'string',
  userPrincipalName: 'string',
  appId: 'guid',
  appDisplayName: 'string',
  servicePrincipalId: 'guid',
  ipAddress: 'string',
  clientAppUsed: 'string',
  isInteractive: 'boolean',
  signInEventTypes: { items: 'string' },
  'status/errorCode': 'integer',
  conditionalAccessStatus: 'string',
  appliedConditionalAccessPolicies: { items: { id: 'guid', result: 'string' } },
  protocol: 'string',
};

/** Only failures have an index of their own. */
function asksForFailures(test: Filter): boolean {
  if (!('value' in test) || test.property !== 'status/errorCode') return false;
  return test.value === '0' ? test.kind === 'ne' || test.kind === 'gt' : test.kind === 'eq';
}

/** A deleted user has given up their name, so only a search of the whole log finds them by it. */
async function userOf(call: Call, { required }: LogRead): Promise<string | undefined> {
  const name = required('userPrincipalName');
  return required('userId') ?? (name && (await call.state.claimant(uniqueName.upn(name))));
}

async function read(call: Call, query: LogRead): Promise<LogPortion<GraphSignInResponse>> {
  const { since, until, ascending, limit } = query;
  const reached = query.after === undefined ? undefined : readSignInId(query.after);
  const range: SignInRange = {
    after: since === undefined ? undefined : { at: since, id: '' },
    before: until === undefined ? undefined : { at: until + 1, id: '' },
    ...(reached && { [ascending ? 'after' : 'before']: reached }),
    oldestFirst: ascending,
    userId: await userOf(call, query),
    appId: query.required('appId'),
    outcome: query.tests.some(asksForFailures) ? 'failure' : undefined,
    limit,
  };
  const { value, next } = await call.services.queries.execute(
    new ListSignIns(call.tenantId, range),
  );
  const entries = value.map(graphSignIn).map((item) => ({ item, cursor: item.id }));
  return { entries, next: next && entries.at(-1)?.cursor };
}

async function find(call: Call, id: string): Promise<GraphSignInResponse | undefined> {
  const key = readSignInId(fold(id));
  if (!key) return undefined;
  // The space sorts before every character of an id, so this is the record just before the bound.
  const range = { before: { at: key.at, id: `${key.id} ` }, limit: 1 };
  const { value } = await call.services.queries.execute(new ListSignIns(call.tenantId, range));
  return value.map(graphSignIn).find((each) => each.id === fold(id));
}

export const SIGN_IN_ROUTES: GraphRoute[] = logListRoutes({
  path: 'auditLogs/signIns',
  permissions: ['AuditLog.Read.All'],
  key: 'id',
  what: 'recent sign-ins',
  graphType: 'signIn',
  item: GraphSignInResponse,
  time: 'createdDateTime',
  filterable: FILTERABLE,
  canAscend: true,
  read,
  find,
});
