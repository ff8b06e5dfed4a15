import { expect, it } from 'vitest';
import { CLUSTERED, useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { logLength, mirror, urlOf } from '../graph/scene.js';

const deployment = useDeployment();
/** A cluster's commits are slower, so fewer of them leave as much time for the kill. */
const [USERS, GROUPS] = [100, CLUSTERED ? 4 : 15];
const LINKS = USERS * GROUPS;

it('finishes after kill -9 when it is run again, and makes no change twice', async () => {
  const tenant = await deployment.createTenant();
  const { ops } = tenant;
  const script = await tenant.createClient(['Group.ReadWrite.All', 'User.Read.All']);
  const users = await mirror(tenant, 'user', Array(USERS).fill({}));
  const groups = await Promise.all(Array.from({ length: GROUPS }, () => tenant.createGroup()));
  const asked = { to: 0, actor: script.id };
  const members = async () => {
    const counts = groups.map(({ id }) => tenant.graph.send('GET', `/groups/${id}/members/$count`));
    return (await Promise.all(counts)).reduce((sum, { text }) => sum + Number(text), 0);
  };

  // On a busy machine the kill may come too late, and then the scene is set again.
  let [head, left] = [0, 0];
  for (let attempt = 0; attempt < 5 && left === 0; attempt++) {
    asked.to = await logLength(tenant);
    for (const { id } of groups) {
      for (let start = 0; start < USERS; start += 20) {
        const bound = users.slice(start, start + 20).map(urlOf);
        await script.graph.patch(`/groups/${id}`, { 'members@odata.bind': bound });
      }
    }
    head = await logLength(tenant);
    const interrupted = ops.send('POST', '/rollback', asked).catch(() => undefined);
    while ((await ops.get(`/events?after=${head}&top=1`)).value.length === 0);
    await deployment.stop('SIGKILL');
    await interrupted;
    await deployment.start();
    left = await members();
  }
  expect(left).toBeGreaterThan(0);
  expect(left).toBeLessThan(LINKS);

  const { changes, skipped } = await ops.post('/rollback', asked);
  expect([changes.length, skipped, await members()]).toEqual([left, [], 0]);
  expect(await logLength(tenant)).toBe(head + LINKS);
  await eventually(async () => expect((await ops.get('/sync')).state).toBe('current'), 90_000);
  expect((await ops.post('/sync/verify')).consistent).toBe(true);
}, 400_000);
