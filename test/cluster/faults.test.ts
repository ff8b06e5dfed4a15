import { afterAll, beforeAll, expect, test } from 'vitest';
import { SYSTEM_LOG, type DirectoryEvent } from '#domain';
import type { Stores } from '#storage';
import { scene } from '../e2e/sign-in/scene.js';
import { Api } from '../support/http.js';
import { createJob } from '../support/provisioning-job.js';
import { ScimTarget } from '../support/scim-target.js';
import { recovers, untilCaughtUp, useCluster } from './cluster-deployment.js';
import { makeCredentials, type Answers } from './faults/credentials.js';
import { Dice } from './faults/dice.js';
import { duplicate, FAULTS } from './faults/faults.js';
import { GRACE_MS, Rotator } from './faults/refresh-tokens.js';
import { SignInSite } from './faults/sign-in-site.js';
import { traceOf, Writers, type Attempt } from './faults/writers.js';

// The seed fixes the order of the faults, their victims and each writer's choices, but not timing.
const SEED = process.env.FAULT_SEED || '1';
const ROUNDS = Number(process.env.FAULT_ROUNDS || 1);
const ROUND_LIMIT_MS = 900_000;

const deployment = useCluster({
  counts: { directory: 2, sync: 2, delivery: 2 },
  mongoMembers: 3,
  variables: {
    TENANTRY_ALLOW_OUTBOUND: '127.0.0.1',
    TENANTRY_SYNC_DELAY: '0-2s',
    TENANTRY_KAFKA_PARTITIONS: '4',
    TENANTRY_KAFKA_SESSION_TIMEOUT: '4s',
    // The sweep would cover for whatever the channel loses.
    TENANTRY_SWEEP_INTERVAL: '24h',
    TENANTRY_MAX_STALENESS: '0',
    // A used code is typed again for as long as an outage hides the answer.
    TENANTRY_LOCKOUT_THRESHOLD: '1000',
  },
});

const target = await ScimTarget.start();
afterAll(() => target.close());

let stores: Stores;
let attempts: Attempt[];
let rotator: Rotator;
const answers: Answers[] = [];
const sites: Awaited<ReturnType<typeof scene>>[] = [];
const logs = new Map<string, DirectoryEvent[]>();
const opsOf = (log: string) =>
  new Api(`${deployment.ops.base}/tenants/${log}`, deployment.ops.headers);

beforeAll(async () => {
  expect(ROUNDS, 'FAULT_ROUNDS').toBeGreaterThanOrEqual(1);
  stores = await recovers(() => deployment.openStores());
  await deployment.untilWorkers(2);
  while (sites.length < 3) sites.push(await recovers(() => scene(deployment)));
  for (const { token } of sites) await recovers(token);

  const tenants = sites.map(({ tenant }) => tenant);
  target.refusesDuplicates = false;
  const everyone = target.secrets({ SyncAll: 'true' });
  const job = await recovers(() => createJob(tenants[0]!, everyone, { removalLimit: 10_000 }));
  await recovers(() => job.api.post('/start'));
  const signInSite = await recovers(() => SignInSite.create(deployment));
  const oldest = await makeCredentials(signInSite);
  let latest = await makeCredentials(signInSite);
  rotator = new Rotator(signInSite);
  const writers = new Writers(deployment, tenants, SEED);
  const stage = { deployment, stores, tenants, writers, dice: new Dice(`${SEED}/faults`) };
  const order = new Dice(`${SEED}/order`);
  try {
    await writers.progress();
    for (let round = 1; round <= ROUNDS; round++) {
      for (const [name, fault] of order.shuffle(Object.entries(FAULTS))) {
        process.stderr.write(`Seed ${SEED}, round ${round}: ${name}\n`);
        // Credentials are made during one fault, and tried out after the next.
        const [made] = await Promise.all([makeCredentials(signInSite), fault(stage)]);
        const tried = latest.tryOut(`round ${round}: ${name}`);
        await Promise.all([writers.progress(), duplicate(stage), tried]);
        answers.push(await tried);
        latest = made;
      }
    }
  } finally {
    await Promise.all([writers.stop(), rotator.stop()]);
  }
  attempts = writers.attempts;
  answers.push(await latest.tryOut('the last fault'));
  await recovers(() => expect(Date.now()).toBeGreaterThan(oldest.madeAt + GRACE_MS));
  answers.push(await oldest.tryOut('all faults'));

  for (const { log } of await recovers(() => stores.directory!.cut())) {
    logs.set(log, await recovers(() => stores.directory!.events(log, { limit: 1_000_000 })));
  }
}, ROUNDS * ROUND_LIMIT_MS);

afterAll(() => stores?.close());

test('an acknowledged write is there once, a refused one never, any other at most once', async ({
  annotate,
}) => {
  const caused = new Map<string | undefined, DirectoryEvent[]>();
  for (const event of sites.flatMap(({ tenant }) => logs.get(tenant.id)!)) {
    caused.set(traceOf(event), [...(caused.get(traceOf(event)) ?? []), event]);
  }
  const isWrong = ({ outcome, trace, tenant, requestId }: Attempt) => {
    const events = caused.get(trace) ?? [];
    if (outcome !== 'acknowledged') return events.length > (outcome === 'refused' ? 0 : 1);
    const [first] = events;
    return events.length !== 1 || first!.tenant !== tenant || first!.correlationid !== requestId;
  };
  expect(attempts.filter(isWrong)).toEqual([]);

  const counts = ['acknowledged', 'refused', 'unknown'].map((wanted) => {
    const { length } = attempts.filter(({ outcome }) => outcome === wanted);
    expect(length, wanted).toBeGreaterThan(0);
    return `${length} ${wanted}`;
  });
  const stored = attempts.filter(
    ({ outcome, trace }) => outcome === 'unknown' && caused.has(trace),
  );
  await annotate(`${counts.join(', ')}, of which ${stored.length} were stored`);
});

test('no fault was answered as an internal error', () => {
  expect(attempts.filter(({ status }) => status === 500)).toEqual([]);
});

const REVOKED = '400 invalid_grant 50173 bad_token';
const WRONG_CODE = 'AADSTS500121';

test.for<[string, keyof Answers, string]>([
  ["a rotation's new refresh token works", 'current', 'works'],
  ['the token that it replaced is refused after a minute', 'pastGrace', REVOKED],
  ['a token that was replaced twice is refused at once', 'twiceReplaced', REVOKED],
  ['such a reuse ends the newest token too', 'afterReuse', REVOKED],
  ['a token that its client revoked stays dead', 'revoked', REVOKED],
  ["so does one whose user's sessions were revoked", 'ofEndedSessions', REVOKED],
  ['an enrolled factor is still demanded', 'enrolled', 'asked for a code'],
  ["an app's code is not accepted again", 'usedAppCode', WRONG_CODE],
  ['a recovery code is not accepted again', 'usedRecoveryCode', WRONG_CODE],
  ['a removed factor stays removed', 'removed', 'asked to enrol'],
])('%s', async ([, credential, expected], { annotate }) => {
  const tried = answers.filter((each) => each[credential] !== undefined);
  expect(tried.filter((each) => each[credential] !== expected)).toEqual([]);
  expect(tried).not.toEqual([]);
  await annotate(`tried ${tried.length} times`);
});

test('a client that rotates its token through every fault never loses it', async ({ annotate }) => {
  expect(new Set(rotator.outcomes)).toEqual(new Set(['works']));
  await annotate(`${rotator.outcomes.length} rotations`);
});

test('positions have no gap', () => {
  expect([...logs.keys()]).toEqual(expect.arrayContaining([SYSTEM_LOG, sites[0]!.tenant.id]));
  for (const events of logs.values()) {
    expect(events.map(({ position }) => position)).toEqual(events.map((_, index) => index + 1));
  }
});

test('the relay brought every position to the topic', async () => {
  for (const [log, { length }] of logs) {
    await recovers(async () =>
      expect((await stores.directory!.head(log))!.published).toBeGreaterThanOrEqual(length),
    );
  }
  const messages = (await deployment.readTopic()).map((value) => JSON.parse(value));
  const placeOf = ({ tenant, position, id }: DirectoryEvent) => `${tenant} ${position} ${id}`;
  const relayed = new Set(messages.filter((message) => message.publishedtime).map(placeOf));
  const stored = [...logs.values()].flat().map(placeOf);
  expect(stored.filter((place) => !relayed.has(place))).toEqual([]);
});

test('no unique name ever had two holders', () => {
  for (const { tenant } of sites) {
    const holders = new Map<string, string>();
    for (const { type, subject, data, position } of logs.get(tenant.id)!) {
      if (type.endsWith('Deleted')) {
        for (const [name, holder] of holders) if (holder === subject) holders.delete(name);
      }
      if (!type.endsWith('Created')) continue;
      for (const name of [data.userPrincipalName ?? data.servicePrincipalNames ?? []].flat()) {
        const folded = String(name).toLowerCase();
        expect(holders.get(folded), `${name} at ${position}`).toBeUndefined();
        holders.set(folded, subject);
      }
    }
  }
  // Without these, no two writers would have wanted the same name.
  const lost = attempts.filter(({ outcome }) => outcome === 'refused').map(({ path }) => path);
  expect(lost).toEqual(expect.arrayContaining(['/users', '/servicePrincipals']));
});

test('state and projections equal a fresh replay, with no rebuild to mend them', async () => {
  for (const log of logs.keys()) {
    await untilCaughtUp({ ops: opsOf(log) });
    const verdict = await recovers(() => opsOf(log).post('/sync/verify'));
    expect(verdict).toMatchObject({ consistent: true, differences: [] });
  }
  expect(deployment.logs.match(/projection rebuilt|tenant parked/g)).toBeNull();
});

test('only the killed processes ended, and the sessions from before still get tokens', async () => {
  expect(deployment.cluster.processes.filter(({ running }) => !running)).toEqual([]);
  for (const { agent, url } of sites) {
    await recovers(async () => expect((await agent.open(url())).wresult).toBeDefined());
  }
});

test('the SCIM target has each user once, as they are now', async () => {
  const { id } = sites[0]!.tenant;
  const headers = { ...deployment.ops.headers, 'tenantry-tenant': id };
  const graph = new Api(`${deployment.urls.directory}/v1.0`, headers);
  await recovers(async () => {
    // A deleted user keeps their account, whose name another user may have taken since.
    for (const user of await graph.list('/directory/deletedItems/microsoft.graph.user')) {
      await graph.delete(`/directory/deletedItems/${user.id}`);
    }
    expect((await opsOf(id).get('/delivery')).value).toMatchObject([{ state: 'current' }]);
    const users = await graph.list('/users');
    expect([...target.users.values()].map((a) => [a.userName, a.displayName]).sort()).toEqual(
      users.map((user) => [user.userPrincipalName, user.displayName]).sort(),
    );
  });
});
