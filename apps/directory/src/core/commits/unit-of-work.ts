import { randomUUID } from 'node:crypto';
import {
  checkNameQuota,
  claimsNameFor,
  Refusal,
  type Group,
  type NewEvent,
  type TwoLogs,
} from '#domain';
import { giveWay } from '#limiter';
import type { DirectoryStore } from '#storage';
import type { Caller } from '../callers/caller.js';
import { EscalationCheck } from '../callers/escalation.js';
import { keepingAnAdministrator } from '../callers/last-administrator.js';
import type { Cause } from '../membership/dynamic-groups.js';
import { requireNotByHand } from '../membership/guards.js';
import type { Draft, Provenance } from './draft.js';
import type { StateReader } from '../state/state-reader.js';
import type { Transaction } from './transaction.js';

/** A command that can be continued in another commit ends this one at either of these sizes. */
const ENOUGH_EVENTS = 2000;
const ENOUGH_CHARACTERS = 2 * 2 ** 20;

/** A further rule on a command's events, which refuses by throwing. `state` is that before the event. */
export type EventCheck = (state: StateReader, event: NewEvent) => Promise<void>;

/** Who asks for a command, in which tenant, and in which request. */
export interface Origin {
  readonly caller: Caller;
  readonly correlationId: string;
  readonly checkEvent?: EventCheck;
  /** Checks the request's credential again, for a command that goes on over many commits. */
  readonly authenticate?: () => Promise<Caller>;
  /** The id that the operator has chosen for the object that the command creates. */
  readonly fixedId?: string;
}

/** The positions that a command wrote in one log. If it wrote none, `from` is past `to`. */
export interface Span {
  readonly log: string;
  readonly epoch: string;
  readonly from: number;
  readonly to: number;
  /** The command changed a membership rule, and later commits remove some of the former members. */
  readonly leavesRemovals?: true;
}

/** Returns a span that covers two commands' writes to one log. */
export function joinedSpan(earlier: Span | undefined, later: Span): Span {
  return { ...earlier, ...later, from: (earlier ?? later).from };
}

function leavesRemovals(event: NewEvent): boolean {
  return event.type === 'MembershipRuleProgressed' && event.data.ruleProgress.stage === 'removing';
}

/**
 * A unit of work is all that one command may read and record. A command may run more than once, so
 * it must have no other effect.
 */
export class UnitOfWork {
  readonly newId: () => string = randomUUID;
  private readonly starts = new Map<Draft, number>();
  private readonly provenance: Provenance;
  private readonly escalation: EscalationCheck;

  constructor(
    private readonly transaction: Transaction,
    private readonly origin: Origin,
    readonly time: string,
    private readonly nameQuota: number,
  ) {
    this.escalation = new EscalationCheck(origin.caller);
    this.provenance = { time, actor: origin.caller.actor, correlationid: origin.correlationId };
    this.starts.set(transaction.tenant, transaction.tenant.position);
  }

  get tenantId(): string {
    return this.transaction.tenant.log;
  }

  get caller(): Caller {
    return this.origin.caller;
  }

  get tenant(): StateReader {
    return this.transaction.tenant;
  }

  /**
   * The store holds only what is committed. Its queries miss the earlier commands of this group,
   * unless this command has the `alone` trait.
   */
  get store(): DirectoryStore {
    return this.transaction.store;
  }

  /** The tenant's events that `store` does not have yet, this command's included. */
  get uncommitted(): readonly NewEvent[] {
    return this.transaction.tenant.uncommitted;
  }

  /** Refuses an id that the log has seen, since old events and tokens would then name a new object. */
  async requireUnusedId(id: string): Promise<void> {
    if (!(await this.hasSeen(id))) return;
    throw new Refusal('conflict', `The id ${id} has been used in this tenant before.`);
  }

  /** Says whether the id was that of an object, which has been deleted or purged. */
  async isGone(id: string): Promise<boolean> {
    const object = await this.tenant.object(id);
    return object ? 'deletedDateTime' in object && !!object.deletedDateTime : this.hasSeen(id);
  }

  private async hasSeen(id: string): Promise<boolean> {
    return (
      this.uncommitted.some(({ subject }) => subject === id) ||
      // An app role assignment is an object, but no event's subject.
      (await this.tenant.object(id)) !== undefined ||
      (await this.store.events(this.tenantId, { objectId: id, limit: 1 })).length > 0
    );
  }

  /** Says whether so much is drafted that more would make the commit hold up other tenants. */
  hasEnough(): boolean {
    const { tenant } = this.transaction;
    return tenant.uncommitted.length >= ENOUGH_EVENTS || tenant.weigh() >= ENOUGH_CHARACTERS;
  }

  system(): Promise<StateReader> {
    return this.transaction.system();
  }

  async record(events: readonly NewEvent[]): Promise<void> {
    const { tenant } = this.transaction;
    await keepingAnAdministrator(tenant, events, () => this.append(tenant, events));
    await this.transaction.dynamicGroups.follow(events, this.asCause());
  }

  /** Takes the next step in applying a dynamic group's rule. */
  goOnWithRule(group: Group): Promise<void> {
    return this.transaction.dynamicGroups.goOn(group, this.asCause());
  }

  async recordInSystem(events: readonly NewEvent[]): Promise<void> {
    if (events.length === 0) return;
    const system = await this.transaction.system();
    if (!this.starts.has(system)) this.starts.set(system, system.position);
    await this.append(system, events);
    if (events.some((event) => claimsNameFor(this.tenantId, event))) {
      checkNameQuota(await this.transaction.claimedNames(), this.nameQuota);
    }
  }

  async recordInBoth({ tenant, system }: TwoLogs): Promise<void> {
    await this.record(tenant);
    await this.recordInSystem(system);
  }

  /** Runs a part of a command. If the part throws, only what it recorded is taken back. */
  attempt<Result>(part: () => Promise<Result>): Promise<Result> {
    return this.transaction.attempt(part);
  }

  dropTenant(): void {
    this.transaction.dropsTenant = true;
    this.starts.delete(this.transaction.tenant);
  }

  /** Returns the positions that the command wrote in each log, with the tenant's log first. */
  spans(): Span[] {
    return [...this.starts].map(([{ log, epoch, position, base, uncommitted }, start]) => ({
      log,
      epoch,
      from: start + 1,
      to: position,
      ...(uncommitted.slice(start - base).some(leavesRemovals) && { leavesRemovals: true }),
    }));
  }

  /** What a rule decides demands nothing more, because no dynamic group has a privilege to give. */
  private asCause(): Cause {
    const add = async (events: readonly NewEvent[]): Promise<void> => {
      for (const event of events) {
        await giveWay(this.tenantId);
        await this.transaction.tenant.add(event, this.provenance);
      }
    };
    return { caller: this.caller, time: this.time, add };
  }

  /** Every event that a command records passes here, and so through the check of what it demands. */
  private async append(log: Draft, events: readonly NewEvent[]): Promise<void> {
    for (const event of events) {
      await giveWay(this.tenantId);
      await this.escalation.require(log, event);
      await requireNotByHand(log, event);
      if (this.origin.checkEvent) await this.origin.checkEvent(log, event);
      await log.add(event, this.provenance);
    }
  }
}
