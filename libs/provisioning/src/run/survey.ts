import type { ProvisionedType } from '#domain';
import { FairLimiter } from '#limiter';
import type { ProvisioningFinding } from '#schema';
import { propertyOf, textOf } from '../paths/path.js';
import { RESOURCE_TYPES } from '../paths/urns.js';
import { TargetError } from '../scim/target-error.js';
import { compare, modifiedBy } from './comparison.js';
import { FIRST_PLACE, listManaged, type Place } from './listing.js';
import { memberChanges, modifiedMembers, sendsMembers } from './members.js';
import type { Run } from './run.js';
import type { Subject } from './subjects.js';

const PAGE = 50;
const ENOUGH = { read: 200, pages: 100, ms: 5_000 };
/** A target could list accounts without end. */
const MOST_AT_TARGET = 2_000_000;

interface TargetPlace {
  readonly unmanaged: ProvisionedType;
  readonly startIndex: number;
}

export type SurveyPlace = Place | TargetPlace;

export interface Survey {
  readonly findings: ProvisioningFinding[];
  /** An object that both sides have counts once. */
  readonly examined: number;
  readonly next?: SurveyPlace;
}

interface Page extends Survey {
  /** How many objects it took from either side, which is what it cost. */
  readonly read: number;
}

export function nameOf({ object }: Subject): string | undefined {
  return object?.objectType === 'user' ? object.userPrincipalName : object?.displayName;
}

async function findingsOn(run: Run, subject: Subject): Promise<ProvisioningFinding[]> {
  const about = {
    objectType: RESOURCE_TYPES[subject.type].name,
    objectId: subject.id,
    targetId: subject.link?.targetId ?? null,
    displayName: nameOf(subject) ?? null,
  };
  try {
    const comparison = await compare(run, subject);
    const { account } = comparison;
    const isNew = comparison.action === 'create';
    const counts = { add: 0, remove: 0 };
    if ((account || isNew) && sendsMembers(run, subject, isNew)) {
      for await (const each of memberChanges(run, subject.id, account)) {
        counts[each.change] += each.targetIds.length;
      }
    }
    const modifiedProperties = [...modifiedBy(run, comparison), ...modifiedMembers(counts)];
    const action = comparison.action ?? (modifiedProperties.length > 0 ? 'update' : undefined);
    const targetId = account?.id ?? null;
    return action ? [{ ...about, targetId, action, modifiedProperties, error: null }] : [];
  } catch (error) {
    if (!(error instanceof TargetError) || error.fault.severity !== 'failed') throw error;
    return [{ ...about, action: 'failure', modifiedProperties: [], error: error.inFull }];
  }
}

async function surveyDirectory(run: Run, place: Place): Promise<Page> {
  const { subjects, next } = await listManaged(run, place, PAGE);
  // Each group may come with all of its members, so they are read one at a time.
  const calls = new FairLimiter<[tenantId: string]>({ running: place.stage === 'user' ? 4 : 1 });
  let hasFailed = false;
  const findings = await Promise.all(
    subjects.map((subject) =>
      calls.run([run.tenantId], async () => (hasFailed ? [] : findingsOn(run, subject))),
    ),
  ).finally(() => (hasFailed = true));
  return { findings: findings.flat(), examined: subjects.length, read: subjects.length, next };
}

async function surveyTarget(run: Run, { unmanaged: type, startIndex }: TargetPlace): Promise<Page> {
  const following = type === 'user' ? ({ unmanaged: 'group', startIndex: 1 } as const) : undefined;
  if (!run.mappings[type].enabled) return { findings: [], examined: 0, read: 0, next: following };
  const { accounts, total } = await run.client.page(type, startIndex);
  const findings: ProvisioningFinding[] = [];
  const taken = accounts.slice(0, 1000);
  for (const { id, resource } of taken) {
    if (await run.links.holderOf(type, id)) continue;
    const name = textOf(propertyOf(resource, type === 'user' ? 'userName' : 'displayName'));
    findings.push({
      objectType: RESOURCE_TYPES[type].name,
      objectId: null,
      targetId: id,
      displayName: name ? run.client.shown(name) : null,
      action: 'unmanaged',
      modifiedProperties: [],
      error: null,
    });
  }
  const onward = startIndex + taken.length;
  const hasMore = taken.length > 0 && onward <= Math.min(total, MOST_AT_TARGET);
  const next = hasMore ? { unmanaged: type, startIndex: onward } : following;
  return { findings, examined: findings.length, read: taken.length, next };
}

/**
 * Compares one part of the directory with the target, and changes neither. `withUnmanaged` goes on
 * to list the accounts and groups at the target that the job has no link to.
 */
export async function survey(
  run: Run,
  withUnmanaged: boolean,
  from: SurveyPlace = FIRST_PLACE,
): Promise<Survey> {
  const deadline = performance.now() + ENOUGH.ms;
  const findings: ProvisioningFinding[] = [];
  let next: SurveyPlace | undefined = from;
  let [examined, read] = [0, 0];
  for (let pages = 0; next && pages < ENOUGH.pages && read < ENOUGH.read; pages++) {
    const place: SurveyPlace = next;
    const part: Page = await ('stage' in place
      ? surveyDirectory(run, place)
      : surveyTarget(run, place));
    findings.push(...part.findings);
    examined += part.examined;
    read += part.read;
    const turnsToTarget: boolean = withUnmanaged && 'stage' in place;
    next = part.next ?? (turnsToTarget ? { unmanaged: 'user', startIndex: 1 } : undefined);
    if (performance.now() > deadline) break;
  }
  return { findings, examined, next };
}
