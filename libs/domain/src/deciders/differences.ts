import type { TypeWithEffect } from '../events/catalogue.js';
import { event, type NewEvent, type Subject } from '../events/event.js';
import type { Payloads } from '../events/payloads.js';

/** Equal as JSON, where the order of properties doesn't count and null is the same as absent. */
export function same(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b)
    return (a ?? null) === (b ?? null);
  const [left, right] = [a, b] as [Record<string, unknown>, Record<string, unknown>];
  return Object.keys({ ...left, ...right }).every((key) => same(left[key], right[key]));
}

export function noneAsNull(value: unknown): unknown {
  return Array.isArray(value) && value.length === 0 ? null : (value ?? null);
}

/** As `same`, but an empty list is also the same as no value. */
export function sameValue(a: unknown, b: unknown): boolean {
  return same(noneAsNull(a), noneAsNull(b));
}

/** The wanted properties that differ from the object's. An empty list is the same as none. */
export function differences<Wanted extends object>(
  current: object,
  wanted: Wanted,
): Partial<Wanted> {
  const held = current as Record<string, unknown>;
  const changed = Object.entries(wanted).filter(
    ([name, value]) => value !== undefined && !sameValue(held[name], value),
  );
  return Object.fromEntries(changed) as Partial<Wanted>;
}

/** Returns one event with the properties that differ, or no event if none does. */
export function updated<Type extends TypeWithEffect<'merge'>>(
  type: Type,
  current: Subject,
  wanted: Payloads[Type],
): NewEvent[] {
  // The payload of a merge has either one property or only optional ones, so a part of it is one too.
  const changes = differences(current, wanted) as Payloads[Type];
  return Object.keys(changes).length > 0 ? [event(type, current, changes)] : [];
}
