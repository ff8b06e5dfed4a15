import { expect, it, onTestFinished, vi } from 'vitest';
import {
  decideCreateContact,
  EMPTY_LISTS,
  event,
  linked,
  systemClock,
  type NewEvent,
  type References,
} from '#domain';
import { readSettings, type Mailer, type Settings } from '#platform';
import { sqliteBackend } from '../../../../../libs/storage/src/testing/sqlite-backend.js';
import { operatorIn } from '../../core/callers/caller.js';
import { CommitQueue } from '../../core/commits/commit-queue.js';
import { Notices } from '../../core/notices/notices.js';
import type { Relay } from '../../core/relay/relay.js';
import { Call } from '../../graph/call.js';
import { ApplySyncChangesHandler } from '../dirsync/dirsync.commands.js';
import { DIRSYNC_ROUTES } from '../dirsync/dirsync.routes.js';
import { DetachContactHandler, PutBackReferencesHandler } from './link-step.commands.js';
import { withLinkSteps } from './link-steps.js';
import { PurgeObject, PurgeObjectHandler } from './purge.commands.js';
import { RestoreObject, RestoreObjectHandler } from './restore.commands.js';

const LOG = '11111111-0000-4000-8000-000000000000';
const HANDLERS = {
  ApplySyncChanges: ApplySyncChangesHandler,
  DetachContact: DetachContactHandler,
  PurgeObject: PurgeObjectHandler,
  PutBackReferences: PutBackReferencesHandler,
  RestoreObject: RestoreObjectHandler,
};

const names = (prefix: string, length: number) => Array.from({ length }, (_, n) => prefix + n);
const group = (id: string) => ({ id, objectType: 'group' }) as const;
const groupCreated = (id: string, more = {}) => event('GroupCreated', group(id), more as any);
const synced = (id: string) => ({ onPremisesImmutableId: id, onPremisesSyncEnabled: true });

/** The real queue, handlers and store, after the events. `commits` lists the later commits' sizes. */
async function directoryWith(events: NewEvent[]) {
  const backend = sqliteBackend();
  const stores = await backend.open(systemClock);
  onTestFinished(() => stores.close().then(backend.remove));
  const store = stores.directory!;
  const settings = readSettings({}, {}) as Settings;
  const notices = new Notices({ isSetUp: false } as Mailer, store);
  const [relay, cleanup] = [{ wake() {} } as Relay, { after() {} } as any];
  const queue = new CommitQueue(settings, store, relay, cleanup, systemClock, notices);
  const caller = operatorIn(LOG);
  const origin = { caller, correlationId: 'test' };
  await queue.submit(origin, (work) => work.record(events), { createsLog: true });
  const append = vi.spyOn(store, 'append');
  const execute = (command: any) =>
    new HANDLERS[command.constructor.name as keyof typeof HANDLERS](queue).execute(command);
  const callWith = (body?: object) => {
    const request = { correlationId: 'test', body: () => body } as any;
    return new Call(
      { store, commands: { execute } } as any,
      {} as any,
      caller,
      request,
      {},
      new Map(),
    );
  };
  return {
    store,
    append,
    commits: () => append.mock.calls.map(([[first]]) => first!.events.length),
    purgeStep: (id: string) => callWith().execute(PurgeObject, { id }),
    async restore(id: string) {
      const call = callWith();
      await withLinkSteps(call, () => call.execute(RestoreObject, id));
      return call.written;
    },
    async deleteSynced(type: string, anchors: string[], dryRun = false) {
      const changes = anchors.map((id) => ({ action: 'delete', type, onPremisesImmutableId: id }));
      const { value } = (await DIRSYNC_ROUTES[0]!.handle(callWith({ changes, dryRun }))) as any;
      return value.map(({ outcome, id }: any) => `${outcome} ${id}`);
    },
  };
}

it('deletes a contact with very many links in steps, and leaves none', async () => {
  const groups = names('g', 1100);
  const { store, deleteSynced, commits } = await directoryWith([
    ...decideCreateContact('c', synced('c')),
    ...groups.map((id) => groupCreated(id)),
    ...groups.map((id) => linked('member', group(id), { id: 'c', objectType: 'contact' })),
  ]);
  expect(await deleteSynced('contact', ['c'], true)).toEqual(['deleted c']);
  expect(commits()).toEqual([]);
  expect(await deleteSynced('contact', ['c'])).toEqual(['deleted c']);
  expect(commits()).toEqual([1000, 100, 1]);
  expect(await store.links(LOG, { relation: 'member', to: 'c' })).toEqual([]);
  expect(await store.objects(LOG, ['c'])).toEqual([]);
});

it("divides DirSync's changes among commits by their events, and answers each in its place", async () => {
  const [parents, children] = [names('p', 99), names('c', 22)];
  const { deleteSynced, commits } = await directoryWith([
    ...parents.map((id) => groupCreated(id)),
    ...children.map((id) => groupCreated(id, synced(id))),
    ...children.flatMap((id) => parents.map((from) => linked('member', group(from), group(id)))),
  ]);
  expect(await deleteSynced('group', children)).toEqual(children.map((id) => `deleted ${id}`));
  expect(commits()).toEqual([2000, 200]);
});

it("divides DirSync's changes among commits by the size of their objects", async () => {
  const groups = names('g', 7);
  const description = 'x'.repeat(2 ** 20);
  const { deleteSynced, commits } = await directoryWith(
    groups.map((id) => groupCreated(id, { ...synced(id), description })),
  );
  const outcomes = groups.map((id) => `deleted ${id}`);
  expect(await deleteSynced('group', groups, true)).toEqual(outcomes);
  expect(await deleteSynced('group', groups)).toEqual(outcomes);
  expect(commits()).toEqual([2, 2, 2, 1]);
});

it("purges a user's many consents in steps, and leaves no link to any", async () => {
  const user = { id: 'u', objectType: 'user' } as const;
  const { store, purgeStep, commits } = await directoryWith([
    event('UserCreated', user, {}),
    ...names('c', 300).map((clientId) =>
      event(
        'PermissionGrantCreated',
        { id: `of-${clientId}`, objectType: 'oauth2PermissionGrant' },
        {
          ...{ clientId, resourceId: 'api', principalId: 'u', scope: 'read' },
          ...{ consentType: 'Principal', privilegedClientId: null },
        },
      ),
    ),
    event('UserDeleted', user, { references: { links: [], assignments: [] } }),
  ]);
  expect([await purgeStep('u'), await purgeStep('u')]).toEqual(['unfinished', 'finished']);
  expect(commits()).toEqual([251, 51]);
  expect(await store.links(LOG, { relation: 'consentOn', from: 'api' })).toEqual([]);
  expect(await store.count(LOG, { types: ['oauth2PermissionGrant'] })).toBe(0);
});

/** A principal as release 0.1.0 deleted it: out of its group, and without its 300 assignments. */
function deletedByRelease(): NewEvent[] {
  const principal = { id: 'p', objectType: 'servicePrincipal' } as const;
  const references: References = {
    links: [{ relation: 'member', from: 'g', to: 'p' }],
    assignments: names('r', 300).map((appRoleId) => ({
      resourceId: 'p',
      principalId: 'g',
      appRoleId,
    })),
  };
  return [
    groupCreated('g'),
    event('ServicePrincipalCreated', principal, { appId: 'app', ...EMPTY_LISTS }),
    event('ServicePrincipalDeleted', principal, { references }),
  ];
}

it('restores what 0.1.0 deleted in steps, and loses nothing to an outage between them', async () => {
  const { store, restore, append, commits } = await directoryWith(deletedByRelease());
  const real = Object.getPrototypeOf(store).append.bind(store);
  append.mockImplementationOnce(real).mockRejectedValueOnce(new Error('An outage'));
  await expect(restore('p')).rejects.toThrow('An outage');
  expect(await store.objects(LOG, ['p'])).toMatchObject([{ deletedDateTime: expect.any(String) }]);

  expect(await restore('p')).toMatchObject([{ from: 255, to: 305 }]);
  expect(commits()).toEqual([251, 50, 50, 1]);
  expect(await store.links(LOG, { relation: 'assignment', from: 'p' })).toHaveLength(300);
  expect(await store.links(LOG, { relation: 'member', to: 'p' })).toHaveLength(1);
  expect((await store.objects(LOG, ['p']))[0]).not.toHaveProperty('deletedDateTime');
});

it('puts back nothing for a restore that is refused', async () => {
  const successor = { id: 'q', objectType: 'servicePrincipal' } as const;
  const { restore, commits } = await directoryWith([
    ...deletedByRelease(),
    event('ServicePrincipalCreated', successor, { appId: 'app', ...EMPTY_LISTS }),
  ]);
  await expect(restore('p')).rejects.toThrow(/already/);
  expect(commits()).toEqual([]);
});
