import type { AttemptDetails, AttemptStep } from '#storage';
import { wantedFor, type Wanted } from '../mappings/compiled.js';
import { MANAGER_PATH } from '../mappings/defaults.js';
import { parsePath, valueAt } from '../paths/path.js';
import type { Account } from '../scim/client.js';
import { differencesFrom, type Difference } from '../scim/requests.js';
import { findMatch, namesIn } from './matching.js';
import type { Run } from './run.js';
import { isInScope, removalOf, type Subject } from './subjects.js';

const ACTIVE = parsePath('active');
const MANAGER = parsePath(MANAGER_PATH);

/** What would make the target agree on one object, apart from a group's members. */
export interface Comparison {
  readonly action: 'create' | 'update' | 'disable' | 'delete' | undefined;
  readonly account: Account | undefined;
  readonly wanted: readonly Wanted[];
  readonly differences: readonly Difference[];
}

export type ModifiedProperty = NonNullable<AttemptDetails['modifiedProperties']>[number];
export type NoteStep = (step: AttemptStep) => void;

/** The target's id for a user's manager, who has none before being provisioned. */
export async function managerAtTarget(run: Run, userId: string): Promise<string | undefined> {
  const [manager] = await run.store.links(run.tenantId, { relation: 'manager', from: userId });
  return manager && (await run.links.of(manager.to))?.targetId;
}

export function managerIn({ wanted }: Comparison): Wanted | undefined {
  return wanted.find(({ path }) => path === MANAGER);
}

/** Of a user who has left the scope, the target is told only that they are not active. */
async function wantedOf(run: Run, subject: Subject): Promise<Wanted[]> {
  const { type, object, id } = subject;
  const mapping = run.mappings[type];
  if (!object || !isInScope(subject))
    return type === 'user' ? [{ path: ACTIVE, value: false }] : [];
  const wanted = wantedFor(mapping, object);
  if (type === 'group' || !mapping.sendsReferences) return wanted;
  return [...wanted, { path: MANAGER, value: await managerAtTarget(run, id) }];
}

async function accountOf(
  run: Run,
  subject: Subject,
  wanted: readonly Wanted[],
  note: NoteStep,
): Promise<Account | undefined> {
  const linkedId = subject.link?.targetId;
  const linked = linkedId ? await run.client.read(subject.type, linkedId) : undefined;
  const match = linked ? undefined : await findMatch(run, subject, wanted);
  // A search leaves a group's members out.
  const whole = match && subject.type === 'group' && (await run.client.read('group', match.id));
  const account = linked ?? (whole || match);
  const found = account ? 'An existing one matches.' : 'The target has none that matches.';
  note({
    name: 'EntryMatching',
    type: 'matching',
    status: 'success',
    description: linked ? 'It is linked to one at the target.' : found,
    details: { ...Object.fromEntries(namesIn(wanted)), ...(account && { targetId: account.id }) },
  });
  return account;
}

export function isDisabling({ path, to }: Difference): boolean {
  return path.text.toLowerCase() === ACTIVE.text && to === false;
}

/** Whether the account is active once the target has accepted the differences. */
export function endsActive({ account, differences }: Comparison): boolean {
  const change = differences.find(({ path }) => path.text.toLowerCase() === ACTIVE.text);
  const shown = account && valueAt(account.resource, ACTIVE);
  return change ? change.to === true : shown?.toLowerCase() !== 'false';
}

/** Reads the target, and changes nothing. */
export async function compare(
  run: Run,
  subject: Subject,
  note: NoteStep = () => undefined,
): Promise<Comparison> {
  const { flowTypes } = run.mappings[subject.type];
  const wanted = await wantedOf(run, subject);
  const account = await accountOf(run, subject, wanted, note);
  const nothing = { action: undefined, account, wanted, differences: [] };
  if (!account) {
    const isInactive = wanted.some(({ path, value }) => isDisabling({ path, from: '', to: value }));
    if (!isInScope(subject) || isInactive || !flowTypes.includes('Add')) return nothing;
    const differences = wanted.flatMap(({ path, value: to }) =>
      to === undefined ? [] : { path, from: undefined, to },
    );
    return { ...nothing, action: 'create', differences };
  }
  if (removalOf(subject, flowTypes) === 'delete') return { ...nothing, action: 'delete' };
  // SCIM takes an account for active unless it says otherwise.
  const isImplied = valueAt(account.resource, ACTIVE) === undefined;
  const resource = isImplied ? { ...account.resource, active: true } : account.resource;
  const differences = flowTypes.includes('Update') ? differencesFrom(resource, wanted) : [];
  if (differences.length === 0) return nothing;
  return { ...nothing, action: differences.some(isDisabling) ? 'disable' : 'update', differences };
}

export function modifiedBy({ client }: Run, { differences }: Comparison): ModifiedProperty[] {
  return differences.map(({ path, from, to }) => ({
    displayName: path.text,
    oldValue: from === undefined ? null : client.shown(from),
    newValue: to === undefined ? null : String(to),
  }));
}
