import { randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import { linked } from '#domain';
import type { Tenantry } from '../../contenders/tenantry.js';
import { until } from '../../load/loops.js';
import { figure } from '../../report/figures.js';
import { assignments, contact, deletions, formerAssignments } from './deletion-loads.js';
import { HeavyTenant, newIds, timed, times, type Load } from './heavy-tenant.js';
import { rollback } from './rollback-loads.js';
import { access, rule } from './rule-loads.js';
import { groupEvents, groupWith, seed } from './seed.js';
import { largeEvents, pulledGrants, rebuild } from './sync-loads.js';

const EXPANDED = 'groups?$top=999&$expand=members($select=otherMails)';
const MEMBERS = 20;
const WAITS = 256;
/** On Linux, this is loopback too. */
const OTHER_ADDRESS = '127.0.0.2';

function closing(socket: Socket): Promise<unknown> {
  return new Promise((resolve) => socket.resume().once('close', resolve));
}

async function withLargeMembers(server: Tenantry, groups: number): Promise<HeavyTenant> {
  const tenant = await HeavyTenant.create(server);
  const otherMails = times(250, (at) => `${'m'.repeat(50)}${at}@${'example.'.repeat(22)}test`);
  const members = await Promise.all(times(MEMBERS, () => tenant.scene.createUser({ otherMails })));
  await seed(server, tenant.scene, groupEvents(newIds(groups), members));
  return tenant;
}

const pages: Load = async (server, scaled) => {
  const tenant = await withLargeMembers(server, scaled(300));
  const run = async (): Promise<string> => {
    let [count, largest] = [0, 0];
    for (let path: string | undefined = EXPANDED; path; count++) {
      const { text } = await tenant.graph(path);
      largest = Math.max(largest, text.length);
      path = /"@odata.nextLink":"[^"]*?\/v1\.0\/([^"]*)"/.exec(text.slice(0, 4096))?.[1];
    }
    return `${figure(count)} pages of at most ${figure(largest / 2 ** 20)} MiB`;
  };
  return {
    size: `${figure(scaled(300))} groups, each expanded to 20 members of 250 addresses`,
    run,
  };
};

const unread: Load = async (server, scaled) => {
  const tenant = await withLargeMembers(server, 10);
  const run = async (): Promise<string> => {
    const sockets = await tenant.inOneBurst(scaled(77), () =>
      tenant.sendRaw(`GET /v1.0/${EXPANDED}`),
    );
    // This one takes its turn after all the others.
    await until('a turn', async () => (await tenant.status('groups?$top=1')) === 200);
    const status = await tenant.status(EXPANDED);
    for (const socket of sockets) socket.destroy();
    await until('the memory to be freed', async () => (await tenant.status(EXPANDED)) === 200);
    return `its own next page gets ${status}, and 200 once they have left`;
  };
  return { size: `${figure(scaled(77))} connections that never read a full page`, run };
};

const waits: Load = async (server, scaled) => {
  const tenants: HeavyTenant[] = [];
  while (tenants.length < 9) tenants.push(await HeavyTenant.create(server));
  for (const tenant of tenants) await tenant.control('pause');
  const abandon = async (tenant: HeavyTenant): Promise<void> => {
    const displayName = randomUUID();
    const send = (): Promise<Socket> =>
      tenant.sendRaw(
        'POST /v1.0/applications',
        { prefer: 'wait=3600' },
        JSON.stringify({ displayName }),
      );
    const sockets = await tenant.inOneBurst(WAITS, send);
    const stored = `applications/$count?$filter=displayName%20eq%20'${displayName}'`;
    await until('the writes', async () => Number((await tenant.graph(stored)).text) === WAITS);
    for (const socket of sockets) socket.destroy();
  };
  const run = async (): Promise<string> => {
    for (let round = 0; round < scaled(1); round++)
      for (const tenant of tenants) await abandon(tenant);
    return 'every write is admitted and stored';
  };
  return { size: `${figure(scaled(1) * WAITS)} abandoned waits in each of nine tenants`, run };
};

const verify: Load = async (server, scaled) => {
  const tenant = await HeavyTenant.create(server);
  const members = await Promise.all(times(MEMBERS, () => tenant.scene.createUser()));
  const groups = newIds(Math.ceil(scaled(220_000) / (MEMBERS + 1))).sort();
  await seed(server, tenant.scene, groupEvents(groups, members));
  const run = async (): Promise<string> => {
    const verdicts = await Promise.all(
      times(3, () => tenant.control<{ consistent: boolean }>('verify')),
    );
    return `${verdicts.filter(({ consistent }) => consistent).length} of 3 consistent`;
  };
  return { size: `Three verifications at once of ${figure(scaled(220_000))} events`, run };
};

const nesting: Load = async (server, scaled) => {
  const tenant = await HeavyTenant.create(server);
  const ids = newIds(scaled(1000));
  const chain = ids
    .slice(1)
    .map((id, at) => linked('member', groupWith(ids[at] ?? ''), groupWith(id)));
  await seed(server, tenant.scene, groupEvents(ids), chain);
  const run = async (): Promise<string> =>
    `answered ${await tenant.status('groups?$top=999&$expand=transitiveMembers')}`;
  return { size: `Transitive members of ${figure(ids.length)} nested groups`, run };
};

const halfBodies: Load = async (server, scaled) => {
  const tenant = await HeavyTenant.create(server);
  const send = (): Promise<Socket> =>
    tenant.sendRaw('POST /v1.0/groups', { 'content-length': '100' }, '{');
  const run = async (): Promise<string> => {
    const dropped = await tenant.inOneBurst(scaled(100), send);
    // This one is accepted after all the others.
    await closing(await tenant.sendRaw('GET /healthz', { connection: 'close' }));
    await tenant.inOneBurst(dropped.length, async (at) => dropped[at]?.destroy());
    const held = await tenant.inOneBurst(scaled(100), send);
    return `all closed within ${await timed(() => Promise.all(held.map(closing)))}`;
  };
  return { size: `${figure(scaled(100))} half bodies dropped at once, and as many left open`, run };
};

const largeBodies: Load = async (server, scaled) => {
  const tenant = await HeavyTenant.create(server);
  const framings = [
    [{ 'content-length': `${4 * 2 ** 20}` }, Buffer.alloc(4 * 2 ** 20 - 1, ' ')],
    [{ 'transfer-encoding': 'chunked' }, Buffer.from('1\r\n \r\n'.repeat(2 ** 20))],
  ] as const;
  const run = async (): Promise<string> => {
    let open = 0;
    const sockets: Socket[] = [];
    for (let count = 0; count < scaled(100); count++) {
      const [headers, body] = framings[count % 100 === 0 ? 1 : 0];
      const socket = await tenant.sendRaw('POST /v1.0/$batch', headers);
      open++;
      sockets.push(socket.resume().once('close', () => open--));
      await new Promise((sent) => socket.write(body, sent));
    }
    const outcome = `${figure(open)} are still open after the last`;
    for (const socket of sockets) socket.destroy();
    return outcome;
  };
  return {
    size: `${figure(scaled(100))} unfinished bodies of 4 MiB, one in 100 in chunks of a byte`,
    run,
  };
};

const tinyChunks: Load = async (server, scaled) => {
  const tenant = await HeavyTenant.create(server);
  const body = '1\r\n \r\n'.repeat(20_000);
  const send = (): Promise<Socket> =>
    tenant.sendRaw('POST /v1.0/$batch', { 'transfer-encoding': 'chunked' }, body, OTHER_ADDRESS);
  const run = async (): Promise<string> => {
    const sockets = await tenant.inOneBurst(scaled(100), send);
    return `all closed within ${await timed(() => Promise.all(sockets.map(closing)))}`;
  };
  return { size: `${figure(scaled(100))} senders of one-byte chunks, from one other address`, run };
};

const memberships: Load = async (server, scaled) => {
  const tenant = await HeavyTenant.create(server);
  const id = await tenant.scene.createUser();
  await seed(server, tenant.scene, groupEvents(newIds(scaled(10_000)), [id]));
  const run = async (): Promise<string> =>
    `deleted in ${await timed(() => tenant.graph(`users/${id}`, { method: 'DELETE' }))}`;
  return { size: `Deleting a user in ${figure(scaled(10_000))} groups`, run };
};

export const LOADS = {
  ...{ pages, unread, waits, verify, nesting, assignments, halfBodies, largeBodies },
  ...{ largeEvents, pulledGrants, contact, deletions, formerAssignments },
  ...{ tinyChunks, memberships, rebuild, rule, access, rollback },
};
export type LoadName = keyof typeof LOADS;
