import { hasEffect, linkedIdsOf, type DirectoryEvent, type Subject } from '../events/event.js';
import type { Facet } from './difference.js';
import { rollbackRuleOf, type RollbackRule } from './rollback-rules.js';
import { EXISTENCE, holderOf, touchesOf, type Touch } from './touches.js';

/** Narrows a comparison to one caller's changes, or to what concerns some objects, or to both. */
export interface ChangeScope {
  readonly actor?: string;
  readonly objectIds?: readonly string[];
}

/** What the events have done to one facet. */
export interface Trace extends Touch {
  /** A position at which the facet still had the value from before the first change in scope. */
  readonly base: number;
  /** The position of that first change. */
  readonly first: number;
  readonly actors: string[];
  after?: unknown;
  rule: RollbackRule;
  overriddenBy?: string;
}

export interface TracedObject {
  readonly subject: Subject;
  readonly traces: Map<string, Trace>;
  /** The position after which only events in scope have changed it. */
  base: number;
  /** It was created, perhaps after a removal, so any of its properties may differ. */
  wasMade: boolean;
}

const ACTORS_NAMED = 5;

export function facetId({ kind, property, key }: Facet): string {
  return `${kind} ${property} ${key}`;
}

/** Is given a stretch of a log in order. It keeps one trace for each facet in scope, and no event. */
export class ChangeTracker {
  readonly objects = new Map<string, TracedObject>();
  facets = 0;
  /** The groups that were given a rule within the stretch. */
  private readonly ruled = new Set<string>();

  constructor(private readonly scope: ChangeScope) {}

  add(event: DirectoryEvent): void {
    const rule = rollbackRuleOf(event.type);
    if (rule === 'implied') return;
    this.noteRule(event);
    const { actor, objectIds } = this.scope;
    const isByOther = actor !== undefined && event.actor !== actor;
    const concerns = (id: string): boolean => objectIds?.includes(id) ?? true;
    if (!isByOther && (concerns(event.subject) || linkedIdsOf(event).some(concerns))) {
      return this.trace(event, rule);
    }
    this.override(event);
    if (isByOther) this.keepInUse(event);
  }

  private trace(event: DirectoryEvent, rule: RollbackRule): void {
    const subject = holderOf(event);
    const base = event.position - 1;
    const object = this.objects.get(subject.id) ?? {
      subject,
      traces: new Map<string, Trace>(),
      base,
      wasMade: false,
    };
    for (const touch of touchesOf(event)) {
      const id = facetId(touch);
      if (!object.traces.has(id)) this.facets++;
      const trace = object.traces.get(id) ?? {
        ...touch,
        base: object.base,
        first: event.position,
        actors: [],
        rule,
      };
      trace.after = touch.after;
      // One event that cannot be undone decides for the whole facet.
      if (trace.rule === 'undo') trace.rule = rule;
      if (trace.actors.length < ACTORS_NAMED && !trace.actors.includes(event.actor)) {
        trace.actors.push(event.actor);
      }
      object.wasMade ||= touch.before === 'absent';
      this.objects.set(subject.id, object);
      object.traces.set(id, trace);
    }
  }

  private override(event: DirectoryEvent): void {
    const object = this.objects.get(holderOf(event).id);
    if (!object) return;
    object.base = event.position;
    for (const touch of touchesOf(event)) {
      const trace = object.traces.get(facetId(touch));
      if (trace) Object.assign(trace, { after: touch.after, overriddenBy: event.actor });
    }
  }

  private noteRule({ subject, data }: DirectoryEvent): void {
    if (!('membershipRule' in data)) return;
    if (data.membershipRule) this.ruled.add(subject);
    else this.ruled.delete(subject);
  }

  /** An object that the caller made is no longer theirs alone once another changes or uses it. */
  private keepInUse(event: DirectoryEvent): void {
    if (hasEffect(event, 'unlink', 'unassign', 'purge')) return;
    // Nobody has chosen a member whom a rule admits.
    if (event.type === 'MemberAdded' && this.ruled.has(event.subject)) return;
    for (const id of [event.subject, ...linkedIdsOf(event)]) {
      const object = this.objects.get(id);
      const existence = object?.wasMade ? object.traces.get(facetId(EXISTENCE)) : undefined;
      if (existence) existence.overriddenBy = event.actor;
    }
  }
}
