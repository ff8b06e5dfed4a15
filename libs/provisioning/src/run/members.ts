import { giveWay } from '#limiter';
import type { Cursor, Query } from '#storage';
import { listOf, propertyOf, textOf } from '../paths/path.js';
import type { Account } from '../scim/client.js';
import type { ModifiedProperty } from './comparison.js';
import type { Run } from './run.js';
import { isInScope, type Subject } from './subjects.js';

const READ_AT_ONCE = 500;
const SENT_AT_ONCE = 100;

export interface MemberChange {
  readonly change: 'add' | 'remove';
  readonly targetIds: readonly string[];
}

export function membersOf(id: string): Query['related'] {
  return { relation: 'member', select: 'to', id, transitive: true };
}

/** A group that has just been created gets its members even if the job makes no updates. */
export function sendsMembers({ mappings }: Run, subject: Subject, isNew: boolean): boolean {
  const { sendsReferences, flowTypes } = mappings.group;
  const mayChange = isNew || flowTypes.includes('Update');
  return subject.type === 'group' && isInScope(subject) && sendsReferences && mayChange;
}

/** Few targets know nested groups, so a group is given all of the users below it. */
async function* wantedMembers(run: Run, groupId: string): AsyncIterable<string[]> {
  let after: Cursor | undefined;
  do {
    await giveWay(run.tenantId);
    const query = {
      types: ['user'],
      related: membersOf(groupId),
      after,
      limit: READ_AT_ONCE,
    } as const;
    const page = await run.store.query(run.tenantId, query);
    const links = await run.links.ofEach(page.objects.map(({ id }) => id));
    yield [...links.values()].flatMap(({ targetId }) => targetId ?? []);
    after = page.next;
  } while (after);
}

function* batches(ids: readonly string[], size = SENT_AT_ONCE): Iterable<string[]> {
  for (let at = 0; at < ids.length; at += size) yield ids.slice(at, at + size);
}

/**
 * Lists, in batches, how the members at the target differ. A member whom the job has never managed
 * stays. Some targets show no members, and there those whom the job has added stand in for them.
 */
export async function* memberChanges(
  run: Run,
  groupId: string,
  account: Account | undefined,
): AsyncIterable<MemberChange> {
  const shown = listOf(propertyOf(account?.resource, 'members'));
  const held = new Set(shown.flatMap((each) => textOf(propertyOf(each, 'value')) ?? []));
  // This is read first, or a member who is being adopted meanwhile could be taken for a leaver.
  const surplus = new Set<string>();
  for await (const ids of account && held.size === 0 ? run.links.addedTo(account.id) : []) {
    await giveWay(run.tenantId);
    for (const id of ids) surplus.add(id);
  }
  for (const ids of batches([...held], READ_AT_ONCE)) {
    await giveWay(run.tenantId);
    for (const id of await run.links.everManaged('user', ids)) surplus.add(id);
  }
  let lacksAny = false;
  for await (const page of held.size + surplus.size > 0 ? wantedMembers(run, groupId) : []) {
    for (const id of page) surplus.delete(id);
    lacksAny ||= page.some((id) => !held.has(id));
  }
  // Removals go first, so that a member whom the target refuses cannot hold them up.
  for (const targetIds of batches([...surplus])) yield { change: 'remove', targetIds };
  if (!lacksAny && held.size > 0) return;
  for await (const page of wantedMembers(run, groupId)) {
    const missing = page.filter((id) => !held.has(id));
    for (const targetIds of batches(missing)) yield { change: 'add', targetIds };
  }
}

export function modifiedMembers({
  add,
  remove,
}: Record<MemberChange['change'], number>): ModifiedProperty[] {
  const newValue = `${add} added, ${remove} removed`;
  return add + remove > 0 ? [{ displayName: 'members', oldValue: null, newValue }] : [];
}
