import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CLUSTERED } from '../../support/deployment.js';
import { FUZZ_TIMEOUT, fuzzing } from '../../support/fuzzing.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import type { TestTenant } from '../../support/tenant.js';
import { logLength } from '../graph/scene.js';
import { comparable, pictureOf, readAll, secretsIn, without, type Picture } from './picture.js';
import { KINDS, MAKING, RandomAdministrator, SKU } from './random-administrator.js';

const deployment = useSharedDeployment();

const number = fc.noBias(fc.nat(1000));
const writes = fc.array(fc.tuple(fc.noBias(fc.constantFrom(...KINDS)), number, number), {
  minLength: 90,
  maxLength: 90,
});

async function eventsOf(tenant: TestTenant, after: number) {
  return (await tenant.ops.get(`/events?after=${after}&top=1000`)).value as any[];
}

/** Rolls back, and expects the picture but for what the log says is gone for good. */
async function expectRollback(tenant: TestTenant, to: number, picture: Picture) {
  const since = await eventsOf(tenant, to);
  const purged = since.filter(({ type }) => type.endsWith('Purged')).map(({ subject }) => subject);
  const removed = since.flatMap(({ type, data }) =>
    /CredentialRemoved/.test(type) ? data.key : [],
  );
  const plan = await tenant.ops.post('/rollback', { to, dryRun: true });
  expect(await logLength(tenant)).toBe(plan.head.position);
  const done = await tenant.ops.post('/rollback', { to, plan: plan.plan });
  expect({ ...done, dryRun: true }).toEqual(plan);

  // A principal cannot be restored without its application.
  const appIds = purged.flatMap((id) => picture[`/applications/${id}`]?.appId ?? []);
  const orphans = Object.values(picture).filter(({ appId }) => appIds.includes(appId));
  const gone = [
    ...purged,
    ...orphans.map(({ id }) => id),
    ...removed.filter((keyId) => secretsIn(picture).includes(keyId)),
  ];
  const skipped = done.skipped.map((each: any) => `${each.description} ${each.reason}`).join('\n');
  expect(comparable(await pictureOf(tenant)), skipped).toEqual(comparable(without(picture, gone)));
  const appended = (await eventsOf(tenant, plan.head.position)).map(({ type }) => type);
  expect(appended.filter((type) => /PasswordChanged|CredentialAdded|Purge/.test(type))).toEqual([]);
  expect((await tenant.ops.post('/rollback', { to })).changes).toEqual([]);
  return done.changes.length as number;
}

it('returns to a random moment and back, and a replay agrees', FUZZ_TIMEOUT, async () => {
  let changes = 0;
  const property = fc.asyncProperty(writes, fc.noBias(fc.nat(70)), async (all, moment) => {
    const tenant = await deployment.createTenant();
    await tenant.ops.put(`/skus/${SKU}`, { skuPartNumber: 'EXAMPLE', seats: 2 });
    const administrator = new RandomAdministrator(tenant);
    for (const kind of [...MAKING, 'user', 'user', 'group'] as const) {
      await administrator.write(kind, 0, 0);
    }
    for (const write of all.slice(0, moment)) await administrator.write(...write);
    const [then, earlier] = [await logLength(tenant), await pictureOf(tenant)];
    for (const write of all.slice(moment)) await administrator.write(...write);
    const [now, later] = [await logLength(tenant), await pictureOf(tenant)];

    const since = await eventsOf(tenant, then);
    const people = since.flatMap(({ type, subject }) => (/UserPurged/.test(type) ? subject : []));
    const read = await readAll(tenant.graph, Object.keys(earlier), then);
    expect(comparable(read)).toEqual(comparable(without(earlier, people)));

    changes += await expectRollback(tenant, then, earlier);
    changes += await expectRollback(tenant, now, later);
    await tenant.applied.patch(`/organization/${tenant.id}`, { city: 'Last' });
    expect(await tenant.ops.post('/sync/verify')).toMatchObject({ consistent: true });
  });
  await fc.assert(property, { ...fuzzing(CLUSTERED ? 2 : 6), endOnFailure: true });
  expect(changes).toBeGreaterThan(CLUSTERED ? 10 : 100);
});
