import {
  attributeOperations,
  creationBody,
  isDisabling,
  memberChanges,
  memberOperations,
  TargetError,
  type Account,
  type Comparison,
  type MemberChange,
  type Run,
  type Subject,
} from '#provisioning';
import type { FeedLinks } from '../engine/kind.js';

export type MemberCounts = Record<MemberChange['change'], number>;

export function create(run: Run, { type }: Subject, { wanted }: Comparison): Promise<Account> {
  return run.client.create(type, creationBody(type, wanted, run.dialect));
}

/** A disabling goes first and alone, so that no value which the target refuses can hold it up. */
export async function update(
  run: Run,
  { type }: Subject,
  account: Account,
  { differences }: Comparison,
): Promise<void> {
  const parts = [differences.filter(isDisabling), differences.filter((each) => !isDisabling(each))];
  for (const part of parts.filter(({ length }) => length > 0)) {
    await run.client.patch(
      type,
      account.id,
      attributeOperations(account.resource, part, run.dialect),
    );
  }
}

const isRefusal = (error: unknown): error is TargetError =>
  error instanceof TargetError && error.fault.severity === 'failed';

/** Each refused batch is tried again member by member, but only this many in one delivery. */
const MOST_REFUSALS = 20;

/** A target may refuse to remove one who is no member, or whose account is gone. */
async function isOutAlready(run: Run, memberId: string, { fault }: TargetError): Promise<boolean> {
  return fault.scimType === 'noTarget' || !(await run.client.read('user', memberId));
}

/** Forgets that the job has added these members to the group, or else all of them. */
export async function forgetMembers(
  run: Run,
  rows: FeedLinks,
  groupId: string,
  memberIds?: readonly string[],
): Promise<void> {
  for await (const ids of memberIds ? [memberIds] : run.links.addedTo(groupId)) {
    await rows.write(
      [],
      ids.map((each) => run.links.memberRow(groupId, each).key),
    );
  }
}

/**
 * A member whom the target refuses holds up no other. The first such refusal is thrown at the end.
 * Each is noted before being added and until being removed, since a target may never show them.
 */
export async function sendMembers(
  run: Run,
  rows: FeedLinks,
  { id }: Subject,
  account: Account,
  counts: MemberCounts,
): Promise<void> {
  const refusals: TargetError[] = [];
  async function send({ change, targetIds }: MemberChange): Promise<void> {
    try {
      await run.client.patch('group', account.id, memberOperations(change, targetIds, run.dialect));
      counts[change] += targetIds.length;
    } catch (error) {
      if (!isRefusal(error) || refusals.length >= MOST_REFUSALS) throw error;
      const [only, second] = targetIds;
      if (!only || second) {
        for (const each of targetIds) await send({ change, targetIds: [each] });
        return;
      }
      if (change === 'add' || !(await isOutAlready(run, only, error))) {
        refusals.push(error);
        return;
      }
    }
    if (change === 'remove') await forgetMembers(run, rows, account.id, targetIds);
  }
  for await (const each of memberChanges(run, id, account)) {
    if (each.change === 'add')
      await rows.write(each.targetIds.map((member) => run.links.memberRow(account.id, member)));
    await send(each);
  }
  if (refusals[0]) throw refusals[0];
}
