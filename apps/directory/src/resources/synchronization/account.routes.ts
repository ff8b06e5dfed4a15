import { entriesFor } from '#delivery';
import { live, MOST_JOBS, notFound, type SynchronizationJob } from '#domain';
import { hasMoved, isInScope, isManaged, subjectsOf, type Subject } from '#provisioning';
import { ProvisionedAccountsResponse, type ProvisionedAccount } from '#schema';
import type { Attempt, FeedKey } from '#storage';
import type { Call } from '../../graph/call.js';
import { idOf } from '../../graph/object-lookup.js';
import { typedRoute } from '../../graph/route.js';
import { USERS } from '../users/user.resource.js';
import { feedKeyOf, READ_JOBS } from './job-access.js';
import { showJob } from './job.view.js';
import { readOnlyRun } from './read-only-run.js';

/** Whether a change has been made that the job's worker has not yet turned into work. */
async function hasUnreadChange(call: Call, key: FeedKey, subject: Subject): Promise<boolean> {
  const { delivery, store } = call.services;
  const feed = await delivery.feed(key);
  const isDue = hasMoved(subject) && (subject.link !== undefined || subject.standing === 'active');
  if (!feed || feed.startsAs) return isDue;
  const unread = (objectId?: string): Promise<unknown[]> =>
    store.events(call.tenantId, { after: feed.position, objectId, limit: 1 });
  if (isDue) return feed.scans.length > 0 || (await unread()).length > 0;
  return subject.link !== undefined && (await unread(subject.id)).length > 0;
}

function accountIn({ link }: Subject): ProvisionedAccount['account'] {
  if (!link) return 'none';
  if (link.isActive === undefined) return 'unknown';
  return link.isActive ? 'active' : 'disabled';
}

function showAttempt({ at, action, status, error }: Attempt): ProvisionedAccount['lastAttempt'] {
  return { time: new Date(at).toISOString(), action, status, error: error ?? null };
}

async function accountAt(
  call: Call,
  job: SynchronizationJob,
  userId: string,
): Promise<ProvisionedAccount[]> {
  const { delivery } = call.services;
  const key = feedKeyOf(call, job);
  const run = await readOnlyRun(call, job);
  const [before] = run ? await subjectsOf(run, [userId]) : [];
  if (!run || !before || !isManaged(run, before)) return [];
  // A change moves from the log to an entry to the link. Read in that order, it is always seen.
  const pending =
    (await hasUnreadChange(call, key, before)) ||
    (await entriesFor(delivery, key, userId)).length > 0;
  const subject = { ...before, link: await run.links.of(userId) };
  const [attempt] = await delivery.attempts(call.tenantId, {
    feedId: job.id,
    objectId: userId,
    limit: 1,
  });
  const principal = await call.state.find(job.servicePrincipalId, 'servicePrincipal');
  return [
    {
      jobId: job.id,
      jobStatus: (await showJob(call, job)).status.code,
      servicePrincipalId: job.servicePrincipalId,
      applicationName: principal?.displayName ?? null,
      inScope: isInScope(subject),
      account: accountIn(subject),
      targetId: subject.link?.targetId ?? null,
      pending,
      lastAttempt: attempt ? showAttempt(attempt) : null,
    },
  ];
}

/** Graph has no such route, so this is Tenantry's own. It asks neither a worker nor a target. */
export const ACCOUNTS_ROUTE = typedRoute({
  method: 'GET',
  path: 'users/{id}/provisionedAccounts',
  permissions: READ_JOBS,
  summary: "Tell where a user's account has reached in each job that has, or had, them in scope",
  response: ProvisionedAccountsResponse,
  handle: async (call) => {
    // A deleted user can be named too, to see that their accounts have been disabled.
    const user = await call.state.object(await idOf(call, USERS));
    if (user?.objectType !== 'user') throw notFound(call.key().value);
    const query = { types: ['synchronizationJob'], limit: MOST_JOBS } as const;
    const { objects } = await call.services.store.query(call.tenantId, query);
    const value: ProvisionedAccount[] = [];
    for (const job of objects.flatMap((each) => live(each, 'synchronizationJob') ?? [])) {
      value.push(...(await accountAt(call, job, user.id)));
    }
    return call.inContext(`users('${user.id}')/provisionedAccounts`, { value });
  },
});
