import { CommandHandler } from '@nestjs/cqrs';
import {
  decideLogo,
  decidePurge,
  event,
  logoIdOf,
  type PurgeState,
  type Restorable,
} from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import type { StateReader } from '../../core/state/state-reader.js';
import { jobOf, targetOf } from '../../core/state/synchronization-of.js';
import { releaseRealms } from '../realms/realm-claims.js';
import { deletedItem } from './deletion.commands.js';
import {
  ASSIGNMENTS_A_COMMIT,
  LINKS_A_COMMIT,
  linksTo,
  referrersOf,
  subjectsOf,
} from './referrers.js';

/** The purge itself removes up to this many of a group's members, with no event for each. */
const MEMBERS_AT_THE_END = 10_000;

async function purgeState(state: StateReader, object: Restorable): Promise<PurgeState> {
  const { id } = object;
  const limit = ASSIGNMENTS_A_COMMIT;
  const [incoming, held, offered, members, consents, consentsOn] = await Promise.all([
    linksTo(state, id, LINKS_A_COMMIT),
    state.links({ relation: 'grant', from: id, limit }),
    state.links({ relation: 'assignment', from: id, limit }),
    state.links({ relation: 'member', from: id, limit: MEMBERS_AT_THE_END + 1 }),
    state.links({ relation: 'consent', from: id, limit }),
    state.links({ relation: 'consentOn', from: id, limit }),
  ]);
  const surplus = members.length > MEMBERS_AT_THE_END ? members.slice(0, LINKS_A_COMMIT) : [];
  const assignments = [...held, ...offered].map(({ to }) => to);
  const grants = [...consents, ...consentsOn].map(({ to }) => to);
  const links = {
    referrers: await referrersOf(state, incoming),
    members: [
      ...(
        await subjectsOf(
          state,
          surplus.map(({ to }) => to),
        )
      ).values(),
    ],
    assignments: await state.findAll(assignments, 'appRoleAssignment'),
    grants: await state.findAll(grants, 'oauth2PermissionGrant'),
  };
  const mayBeMore =
    incoming.length === LINKS_A_COMMIT || Math.max(assignments.length, grants.length) >= limit;
  // A step that removes nothing is the last, so that damaged links cannot keep a purge going.
  const isStuck = Object.values(links).every(({ length }) => length === 0);
  return { object, ...links, isLast: isStuck || (!mayBeMore && surplus.length === 0) };
}

/** A purged principal takes its job and its token with it. The accounts at the target stay. */
async function removeSynchronization(work: UnitOfWork, principalId: string): Promise<void> {
  const job = await jobOf(work.tenant, principalId);
  const target = await targetOf(work.tenant, principalId);
  if (job) await work.record([event('SynchronizationJobRemoved', job)]);
  if (target) await work.record([event('SynchronizationTargetRemoved', target)]);
}

interface PurgeInput {
  readonly id: string;
  readonly deletedBefore?: string;
}

/**
 * Takes one step in purging a deleted item, which is all that most items need. Send it again while
 * it answers `unfinished`. With `deletedBefore`, an item that was deleted later is left alone.
 */
export class PurgeObject extends DirectoryCommand<PurgeInput, PurgeProgress> {}

type PurgeProgress = 'finished' | 'unfinished';

@CommandHandler(PurgeObject)
export class PurgeObjectHandler extends QueuedHandler<PurgeObject> {
  protected async run(work: UnitOfWork, input: PurgeInput): Promise<PurgeProgress> {
    const object = await deletedItem(work.tenant, input.id);
    const { deletedBefore } = input;
    if (deletedBefore && (object.deletedDateTime ?? '') >= deletedBefore) return 'finished';
    const state = await purgeState(work.tenant, object);
    await work.record(decidePurge(state));
    if (!state.isLast) return 'unfinished';
    if (object.objectType === 'application' && object.logoDigest) {
      const logo = await work.tenant.find(logoIdOf(object.id), 'image');
      await work.record(decideLogo(object.id, logo, undefined));
    }
    if (object.objectType === 'servicePrincipal') await removeSynchronization(work, object.id);
    if ('appId' in object) await releaseRealms(work, object);
    return 'finished';
  }
}
