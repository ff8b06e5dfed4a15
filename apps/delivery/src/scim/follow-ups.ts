import {
  isInScope,
  isManaged,
  managerAtTarget,
  managerIn,
  subjectsOf,
  type Comparison,
  type Run,
  type Subject,
} from '#provisioning';
import type { Work } from '#storage';
import type { Plan } from '../engine/kind.js';
import { reportsScan } from './scans.js';
import { changedWork, PHASE } from './work.js';

const FEW_REPORTS = 200;

/**
 * Changes are planned by the links, so one that came while a link was being written may have been
 * passed over. Whoever writes a link therefore reads the directory again afterwards.
 */
export async function ownFollowUp(
  run: Run,
  before: Subject,
  comparison: Comparison,
): Promise<Work[]> {
  const [after] = await subjectsOf(run, [before.id]);
  if (!after || !isManaged(run, after)) return [];
  const manager = managerIn(comparison);
  const hasOtherManager = manager && manager.value !== (await managerAtTarget(run, before.id));
  return after.standing !== before.standing || hasOtherManager ? [changedWork(after)] : [];
}

/** A user who has just got an account is now missing from their groups, and from their reports. */
export async function referencesTo(run: Run, subject: Subject): Promise<Plan> {
  if (subject.type !== 'user' || !isInScope(subject)) return {};
  const linkedAmong = async (ids: readonly string[], phase: number): Promise<Work[]> =>
    [...(await run.links.ofEach(ids)).keys()].map((objectId) => ({ objectId, phase }));
  const groups = await linkedAmong(await run.newScope().groupsAbove(subject.id), PHASE.groups);
  if (!run.mappings.user.sendsReferences) return { work: groups };
  const selector = { relation: 'manager', to: subject.id, limit: FEW_REPORTS } as const;
  const reports = (await run.store.links(run.tenantId, selector)).map(({ from }) => from);
  if (reports.length === FEW_REPORTS) return { work: groups, scans: [reportsScan(subject.id)] };
  return { work: [...groups, ...(await linkedAmong(reports, PHASE.users))] };
}
