import { attributeOperations, creationBody, isDisabling, memberChanges } from '#provisioning';
import { memberOperations, TargetError } from '#provisioning';
import type { Account, Comparison, MemberChange, Run, Subject } from '#provisioning';
import type { Leavers } from './work.js';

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

/** A member whom the target refuses holds up no other. The first such refusal is thrown at the end. */
export async function sendMembers(
  run: Run,
  { id }: Subject,
  account: Account,
  leavers: Leavers | undefined,
  counts: MemberCounts,
): Promise<void> {
  const refusals: TargetError[] = [];
  async function send({ change, targetIds }: MemberChange): Promise<void> {
    try {
      await run.client.patch('group', account.id, memberOperations(change, targetIds, run.dialect));
      counts[change] += targetIds.length;
    } catch (error) {
      if (!isRefusal(error) || refusals.length >= MOST_REFUSALS) throw error;
      if (targetIds.length > 1)
        for (const each of targetIds) await send({ change, targetIds: [each] });
      else if (change === 'add' || error.fault.scimType !== 'noTarget') refusals.push(error);
    }
  }
  for await (const each of memberChanges(run, id, account, leavers)) await send(each);
  if (refusals[0]) throw refusals[0];
}
