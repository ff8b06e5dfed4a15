import { readFileSync } from 'node:fs';
import { event, type NewEvent } from '#domain';
import type { RollbackResponse } from '#schema';
import { figure } from '../../report/figures.js';
import { HeavyTenant, newIds, timed, type Load } from './heavy-tenant.js';
import { userEvents } from './rule-loads.js';
import { groupEvents, seed } from './seed.js';

const CHANGES = 1000;
const EVENTS_A_USER = 100;

function* moves(users: readonly string[]): Iterable<NewEvent> {
  for (let round = 2; round < EVENTS_A_USER; round++) {
    for (const id of users) {
      yield event('UserUpdated', { id, objectType: 'user' }, { city: `City ${round}` });
    }
  }
}

function residentMebibytes(pid: number): string {
  const [, kibibytes] = /^VmRSS:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8')) ?? [];
  return figure(Number(kibibytes) / 1024);
}

/** A changed department is the worst case, since its earlier value is in the user's first event. */
export const rollback: Load = async (server, scaled) => {
  const tenant = await HeavyTenant.create(server);
  const users = newIds(Math.max(CHANGES, scaled(10_000)));
  const [group = ''] = newIds(1);
  await seed(server, tenant.scene, userEvents(users), groupEvents([group], users));
  // An update is seeded from its stored user, so it cannot share a commit with the creation.
  await seed(server, tenant.scene, moves(users));
  const { text } = await tenant.graph('tenantry/sync');
  const { head } = JSON.parse(text) as { head: number };
  for (const [at, id] of users.slice(0, CHANGES).entries()) {
    const json = at % 4 === 0 ? { accountEnabled: false } : { department: 'Mistaken' };
    await (at % 4 === 1
      ? tenant.graph(`groups/${group}/members/${id}/$ref`, { method: 'DELETE' })
      : tenant.graph(`users/${id}`, { method: 'PATCH', json }));
  }
  await tenant.scene.settle();

  const rollBack = (dryRun: boolean): Promise<string> =>
    timed(async () => {
      const answer = await tenant.graph('tenantry/rollback', { json: { to: head, dryRun } });
      const { changes, skipped } = JSON.parse(answer.text) as RollbackResponse;
      if (changes.length !== CHANGES) throw new Error(skipped[0]?.reason ?? 'Changes are missing.');
    });
  const run = async (): Promise<string> => {
    const before = residentMebibytes(server.pid);
    const [planned, made] = [await rollBack(true), await rollBack(false)];
    const memory = `${before} MiB before and ${residentMebibytes(server.pid)} after`;
    return `planned in ${planned}, made in ${made}, with ${memory}`;
  };
  return { size: `A rollback of ${figure(CHANGES)} changes among ${figure(head)} events`, run };
};
