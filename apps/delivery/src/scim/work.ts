import { isManaged, subjectsOf, type Run, type Subject } from '#provisioning';
import type { Work } from '#storage';

/** A scan's removals wait for its end, so that they are counted before the first is made. */
export const PHASE = { users: 0, removals: 1, groups: 2 } as const;

/** A user who is disabled by a change of their own waits for nothing. */
export function changedWork({ id, type }: Subject): Work {
  return { objectId: id, phase: type === 'user' ? PHASE.users : PHASE.groups };
}

export function scannedWork(subject: Subject): Work {
  const isKept = subject.standing === 'active';
  return isKept ? changedWork(subject) : { objectId: subject.id, phase: PHASE.removals };
}

export async function managedAmong(run: Run, ids: Iterable<string>): Promise<Subject[]> {
  return (await subjectsOf(run, [...new Set(ids)])).filter((each) => isManaged(run, each));
}
