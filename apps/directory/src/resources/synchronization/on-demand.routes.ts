import { invalid, settingOf, type Group, type SynchronizationJob, type User } from '#domain';
import { ApiError, isRolePresent, unavailable } from '#platform';
import { RESOURCE_TYPES } from '#provisioning';
import { MOST_ON_DEMAND, ON_DEMAND, OnDemandResponse, type Creation } from '#schema';
import type { OnDemandKey, OnDemandValue } from '#schema';
import type { Attempt } from '#storage';
import { targetOf } from '../../core/state/synchronization-of.js';
import type { Call } from '../../graph/call.js';
import { actionRoute } from '../../graph/write-routes.js';
import { demandPeople, feedKeyOf, JOB, jobAt, WRITE_JOBS } from './job-access.js';

const RATE = { calls: 5, ms: 10_000 };

/** Each call holds one of five places for ten seconds, in the store that all replicas share. */
async function admit({ services, tenantId }: Call, job: SynchronizationJob): Promise<void> {
  for (let place = 0; place < RATE.calls; place++) {
    const key = `on-demand:${tenantId}:${job.id}:${place}`;
    if (await services.expiring.setIfAbsent(key, true, services.clock.now() + RATE.ms)) return;
  }
  const message = `A job provisions on demand at most ${RATE.calls} times in ${RATE.ms / 1000} seconds.`;
  throw new ApiError(429, 'TooManyRequests', message, { 'retry-after': String(RATE.ms / 1000) });
}

/** Users come first, so that a group finds its members at the target. */
async function objectsIn(
  call: Call,
  { parameters }: Creation<typeof ON_DEMAND>,
): Promise<(User | Group)[]> {
  const named = parameters
    .flatMap(({ subjects }) => subjects)
    .flatMap((subject) => [subject, ...(subject.links?.members ?? [])]);
  if (named.length === 0 || named.length > MOST_ON_DEMAND + 1) {
    throw invalid(`Name from 1 to ${MOST_ON_DEMAND + 1} users and groups.`);
  }
  const objects = new Map<string, User | Group>();
  for (const { objectId, objectTypeName } of named.sort((a, b) =>
    b.objectTypeName.localeCompare(a.objectTypeName),
  )) {
    const type = objectTypeName === 'User' ? 'user' : 'group';
    const found = await call.state.object(objectId);
    // A deleted item can be named too, to have its account disabled at once.
    objects.set(
      objectId,
      found?.objectType === type ? found : await call.state.require(objectId, type),
    );
  }
  return [...objects.values()];
}

const capitalised = <Text extends string>(text: Text): Capitalize<Text> =>
  (text.charAt(0).toUpperCase() + text.slice(1)) as Capitalize<Text>;

function stepsOf({ personal }: Attempt): OnDemandValue['provisioningSteps'] {
  return (personal?.steps ?? []).map(({ name, type, status, description, details = {} }) => ({
    name,
    type: type === 'processing' ? 'Export' : capitalised(type),
    status: status === 'warning' ? 'Skipped' : capitalised(status),
    description,
    details,
  }));
}

type Result = readonly [User | Group, Attempt];

function answerOf(results: readonly [Result, ...Result[]]): OnDemandResponse {
  const first = (status: string): Result | undefined =>
    results.find(([, a]) => a.status === status);
  const [object, attempt] = first('failure') ?? first('success') ?? results[0];
  const { action, status, code, error, targetId, personal } = attempt;
  const errorMessage = [error, personal?.errorDetail].filter(Boolean).join(' It said: ');
  const key: OnDemandKey = {
    result: capitalised(status),
    details: { errorCode: code ?? null, errorMessage: errorMessage || null },
  };
  const value: OnDemandValue = {
    action,
    sourceIdentity: {
      id: object.id,
      identityType: RESOURCE_TYPES[object.objectType].name,
      displayName: object.displayName ?? null,
    },
    targetIdentity: { id: targetId ?? null },
    modifiedProperties: personal?.modifiedProperties ?? [],
    provisioningSteps: results.flatMap(([, each]) => stepsOf(each)),
  };
  return { key: JSON.stringify(key), value: JSON.stringify(value) };
}

/** The job's own worker sends them, so that no request of its own can overlap with these. */
export const ON_DEMAND_ROUTE = actionRoute({
  path: `${JOB}/provisionOnDemand`,
  permissions: WRITE_JOBS,
  summary: 'Provision a few users or groups now, even while the job is paused, and show each step',
  parameters: ON_DEMAND,
  response: OnDemandResponse,
  handle: async (call, body) => {
    demandPeople(call);
    const job = await jobAt(call);
    const objects = await objectsIn(call, body);
    if (!settingOf(await targetOf(call.state, job.servicePrincipalId), 'BaseAddress')) {
      throw invalid('The job has no BaseAddress yet.');
    }
    if (!(await isRolePresent(call.services.expiring, 'delivery'))) {
      throw unavailable('Nothing was sent, because no process runs the delivery role.');
    }
    await admit(call, job);
    const results: Result[] = [];
    for (const object of objects) {
      const attempt = await call.services.feeds.sendNow(feedKeyOf(call, job), {
        objectId: object.id,
      });
      if (!attempt) {
        throw unavailable('No result came in time. Check that a process runs the delivery role.');
      }
      results.push([object, attempt]);
    }
    return answerOf(results as [Result, ...Result[]]);
  },
});
