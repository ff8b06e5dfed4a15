import type { FlowType, Group, ProvisionedType, User } from '#domain';
import { giveWay } from '#limiter';
import type { AccountLink } from './account-links.js';
import type { Run } from './run.js';

/** Where a user or a group stands with a job. Only `active` and `disabled` are in its scope. */
export type Standing = 'active' | 'disabled' | 'unassigned' | 'deleted' | 'purged';

/** A user or a group, as a job sees it. */
export interface Subject {
  readonly id: string;
  readonly type: ProvisionedType;
  /** It is absent after a purge. */
  readonly object?: User | Group;
  readonly standing: Standing;
  readonly link?: AccountLink;
}

function standingOf(object: User | Group | undefined, isAssigned: boolean): Standing {
  if (!object) return 'purged';
  if (object.deletedDateTime) return 'deleted';
  if (!isAssigned) return 'unassigned';
  return object.objectType === 'user' && !object.accountEnabled ? 'disabled' : 'active';
}

/** Leaves out what is neither a user nor a group, and what is gone without ever having been linked. */
export async function subjectsOf(run: Run, ids: readonly string[]): Promise<Subject[]> {
  if (ids.length === 0) return [];
  const scope = run.newScope();
  const assigned = new Set<string>();
  // A deletion also ends memberships. Read in this order, it is never taken for an unassignment.
  for (const id of ids) {
    await giveWay(run.tenantId);
    if (await scope.includes(id)) assigned.add(id);
  }
  const objects = new Map((await run.store.objects(run.tenantId, ids)).map((o) => [o.id, o]));
  const links = await run.links.ofEach(ids);
  return ids.flatMap((id) => {
    const [object, link] = [objects.get(id), links.get(id)];
    if (object && object.objectType !== 'user' && object.objectType !== 'group') return [];
    const type = object?.objectType ?? link?.type;
    return type ? { id, type, object, link, standing: standingOf(object, assigned.has(id)) } : [];
  });
}

export function isInScope({ standing }: Pick<Subject, 'standing'>): boolean {
  return standing === 'active' || standing === 'disabled';
}

/** Whether the job has anything to do with it. */
export function isManaged(run: Run, subject: Subject): boolean {
  return run.mappings[subject.type].enabled && (isInScope(subject) || subject.link !== undefined);
}

/** The state that its link has once the target agrees. */
export function settledState({ standing, link }: Subject): AccountLink['state'] {
  if (standing !== 'deleted' && standing !== 'purged') return standing;
  return link?.state === 'unassigned' ? 'unassigned' : 'disabled';
}

/** Whether it has entered or left the job's scope since it was last sent. */
export function hasMoved(subject: Subject): boolean {
  const { link, type, standing } = subject;
  if (!link) return isInScope(subject);
  const isToForget = standing === 'purged' || (type === 'group' && !isInScope(subject));
  return isToForget || link.state !== settledState(subject);
}

/** What is done to the account of one who has left, or is disabled, if it is still active. */
export function removalOf(
  subject: Subject,
  flowTypes: readonly FlowType[],
): 'disable' | 'delete' | undefined {
  const { type, standing } = subject;
  if (standing === 'active') return undefined;
  const isToDelete =
    type === 'group' || (standing === 'purged' && settledState(subject) !== 'unassigned');
  if (isToDelete && flowTypes.includes('Delete')) return 'delete';
  return type === 'user' && flowTypes.includes('Update') ? 'disable' : undefined;
}

/** Whether a removal is due that has not been counted yet, as far as the link tells. */
export function awaitsRemoval(run: Run, subject: Subject): boolean {
  const { enabled, flowTypes } = run.mappings[subject.type];
  const removal = removalOf(subject, flowTypes);
  const { link } = subject;
  if (!enabled || !removal || !link?.targetId || link.admitted === removal) return false;
  return removal === 'delete' || link.state === 'active';
}
