import type { EventType } from '../events/catalogue.js';
import { event, type NewEvent, type Subject } from '../events/event.js';

/** Equal as JSON, where the order of properties doesn't count and null is the same as absent. */
export function same(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b)
    return (a ?? null) === (b ?? null);
  const [left, right] = [a, b] as [Record<string, unknown>, Record<string, unknown>];
  return Object.keys({ ...left, ...right }).every((key) => same(left[key], right[key]));
}

/** The wanted properties that differ from the object's. An empty list is the same as none. */
export function differences<Wanted extends object>(
  current: object,
  wanted: Wanted,
): Partial<Wanted> {
  const held = current as Record<string, unknown>;
  const orNone = (value: unknown): unknown =>
    Array.isArray(value) && !value.length ? null : value;
  const changed = Object.entries(wanted).filter(
    ([name, value]) => value !== undefined && !same(orNone(held[name]), orNone(value)),
  );
  return Object.fromEntries(changed) as Partial<Wanted>;
}

/** One event with whatever differs, or none. */
export function updated(type: EventType, current: Subject, wanted: object): NewEvent[] {
  const changes = differences(current, wanted);
  return Object.keys(changes).length > 0 ? [event(type, current, changes)] : [];
}
