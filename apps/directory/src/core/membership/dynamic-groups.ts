import {
  asDynamicGroup,
  followsRule,
  invalid,
  MOST_DYNAMIC_GROUPS,
  type EventType,
  type Group,
  type NewEvent,
} from '#domain';
import type { DirectoryStore } from '#storage';
import type { Caller } from '../callers/caller.js';
import { CompiledRule } from './compiled-rule.js';
import { requireNoExclusion, requireNoRole } from './guards.js';
import { nextRuleStep, type Drafted } from './rule-step.js';
import { movesOf } from './user-moves.js';

const RULE_PROPERTIES = ['groupTypes', 'membershipRule', 'membershipRuleProcessingState'];

const LETTING_IN: readonly EventType[] = ['UserEnabled', 'UserRestored'];

/** No rule can read what these change, so they move nobody and are never refused for a move. */
const OF_CREDENTIALS: readonly EventType[] = [
  'PasswordChanged',
  'PasswordResetByMail',
  'SignInSessionsRevoked',
  'AuthenticationMethodAdded',
  'AuthenticationMethodUsed',
  'AuthenticationMethodRemoved',
];

function mayMoveUser({ type, objecttype }: NewEvent): boolean {
  return objecttype === 'user' && !OF_CREDENTIALS.includes(type);
}

function mayChangeRule({ type, data }: NewEvent): boolean {
  if (type === 'GroupRestored') return true;
  const isEdit = type === 'GroupCreated' || type === 'GroupUpdated';
  return isEdit && RULE_PROPERTIES.some((name) => name in data);
}

function mayNestGroup(event: NewEvent): boolean {
  return (
    mayChangeRule(event) || (event.type === 'MemberAdded' && event.data.objectType === 'group')
  );
}

const subjectsOf = (events: readonly NewEvent[]): string[] => [
  ...new Set(events.map(({ subject }) => subject)),
];

/** Who has caused some events and when, and how to draft those that follow from them. */
export interface Cause {
  readonly caller: Caller;
  readonly time: string;
  readonly add: (events: readonly NewEvent[]) => Promise<void>;
}

/** The dynamic groups of the tenant that one commit is for. Every recorded event passes here. */
export class DynamicGroups {
  private storedIds: string[] | undefined;

  constructor(
    private readonly store: DirectoryStore,
    private readonly state: Drafted,
  ) {}

  /** Drafts the changes of membership that the events, which have just been drafted, call for. */
  async follow(events: readonly NewEvent[], cause: Cause): Promise<void> {
    const nestings = events.filter(mayNestGroup);
    const ofUsers = events.filter(mayMoveUser);
    if (nestings.length + ofUsers.length === 0) return;
    const groups = await this.all();
    if (groups.length === 0) return;
    if (nestings.length > 0) await requireNoRole(this.state, nestings, groups);
    const changed = subjectsOf(events.filter(mayChangeRule));
    for (const group of groups.filter(({ id }) => changed.includes(id))) {
      if (groups.length > MOST_DYNAMIC_GROUPS) {
        throw invalid(`A tenant may have up to ${MOST_DYNAMIC_GROUPS} dynamic groups.`);
      }
      await this.begin(group, cause);
    }
    await this.moveUsers(ofUsers, groups.filter(followsRule), cause);
  }

  /** Takes the next step in applying a rule to the users that the tenant had already. */
  async goOn(group: Group, { time, add }: Cause): Promise<void> {
    const start = { stage: 'removing', checked: 0, removed: 0, added: 0 } as const;
    const progress = { ...(group.ruleProgress ?? start), time };
    await add(await nextRuleStep(this.store, this.state, group, progress));
  }

  /** Reads which groups have a rule. That is done once in a commit, however many users it changes. */
  async readIds(): Promise<string[]> {
    const { log } = this.state;
    const links = await this.store.links(log, { relation: 'rule', from: log });
    return (this.storedIds = links.map(({ to }) => to));
  }

  /** The first step is part of the change itself, and is all that a small tenant needs. */
  private async begin(group: Group, cause: Cause): Promise<void> {
    await CompiledRule.of(group.membershipRule);
    if (followsRule(group)) await this.goOn({ ...group, ruleProgress: undefined }, cause);
  }

  private async moveUsers(
    events: readonly NewEvent[],
    groups: readonly Group[],
    { caller, add }: Cause,
  ): Promise<void> {
    if (groups.length === 0) return;
    const { store, state } = this;
    const letIn = new Set(subjectsOf(events.filter(({ type }) => LETTING_IN.includes(type))));
    for (const id of subjectsOf(events)) {
      const user = await state.find(id, 'user');
      if (!user) continue;
      const moves = await movesOf(state, user, groups);
      // Disabling must never be refused, so what a disabled user joins is checked when they return.
      const gainedIds = letIn.has(id) ? moves.groupIds : moves.joinedIds;
      if (user.accountEnabled) await requireNoExclusion(store, state, caller, gainedIds);
      await add(moves.events);
    }
  }

  private async all(): Promise<Group[]> {
    const { state } = this;
    const stored = this.storedIds ?? (await this.readIds());
    const ids = [...stored, ...subjectsOf(state.uncommitted.filter(mayChangeRule))];
    if (ids.length === 0) return [];
    return (await state.objects(ids)).flatMap((object) => asDynamicGroup(object) ?? []);
  }
}
