import { event, type NewEvent } from '../events/event.js';
import type { SigningKey } from '../model/tenancy.js';
import { invalid, Refusal } from './refusal.js';

export type NewKey = Pick<
  SigningKey,
  'id' | 'use' | 'certificate' | 'notAfter' | 'sealedPrivateKey'
>;

const DAY_MS = 86_400_000;
/** Longer than any token lasts. */
const KEEP_PREVIOUS_MS = 2 * DAY_MS;

function inState(keys: readonly SigningKey[], state: SigningKey['state']): SigningKey | undefined {
  return keys.find((key) => key.state === state);
}

function created({ id, ...material }: NewKey, state: SigningKey['state'], time: string): NewEvent {
  const data = { ...material, state, stateChangedDateTime: time };
  return event('SigningKeyCreated', { objectType: 'signingKey', id }, data);
}

// In the functions below, `keys` are either all of the STS's keys or all of login's.

/** Does nothing if another process got there first. */
export function decideFirstKey(keys: readonly SigningKey[], key: NewKey, time: string): NewEvent[] {
  return keys.length > 0 ? [] : [created(key, 'active', time)];
}

export function decideStageKey(keys: readonly SigningKey[], key: NewKey, time: string): NewEvent[] {
  const staged = inState(keys, 'staged');
  if (staged)
    throw new Refusal('conflict', `Key ${staged.id} is staged already: promote or retire it.`);
  return [created(key, 'staged', time)];
}

/** Without an id, promotes the staged key. With one, a previous key can be brought back. */
export function decidePromoteKey(
  keys: readonly SigningKey[],
  id: string | undefined,
  time: string,
): NewEvent[] {
  const next = id ? keys.find((key) => key.id === id) : inState(keys, 'staged');
  if (!next) throw invalid(id ? `There is no key ${id}.` : 'No key is staged: stage one first.');
  const active = inState(keys, 'active');
  if (next === active) return [];
  const stamp = { stateChangedDateTime: time };
  return [
    event('SigningKeyPromoted', next, { state: 'active', ...stamp }),
    ...(active ? [event('SigningKeySuperseded', active, { state: 'previous', ...stamp })] : []),
  ];
}

export function decideRetireKey(key: SigningKey): NewEvent[] {
  if (key.state === 'active')
    throw invalid('The active key cannot be retired: promote another first.');
  return [event('SigningKeyRetired', key)];
}

/** For this long after a change of key, a displaced key cannot take over from a valid one. */
const CONTEST_MS = 3_600_000;

export type RolloverStep =
  | { readonly action: 'create' | 'stage' }
  | { readonly action: 'promote' | 'retire'; readonly id: string };

/** A certificate is valid from a day before its key was made. */
function isValidAt({ createdDateTime, notAfter }: SigningKey, time: number): boolean {
  return Date.parse(createdDateTime) - DAY_MS <= time && time < Date.parse(notAfter);
}

/** How long before a key expires its successor is staged. */
function leadOf({ createdDateTime, notAfter }: SigningKey): number {
  return Math.min(30 * DAY_MS, (Date.parse(notAfter) - Date.parse(createdDateTime)) / 4);
}

/**
 * A key that was superseded at a time when it was not valid, and is valid now, gave way only to a
 * wrong clock. Relying parties still trust it. A key that was replaced on purpose never qualifies.
 */
function wasDisplaced(key: SigningKey, now: number): boolean {
  const supersededAt = Date.parse(key.stateChangedDateTime);
  return key.state === 'previous' && isValidAt(key, now) && !isValidAt(key, supersededAt);
}

/**
 * What to do now so that the active certificate is always valid. A successor is staged 30 days ahead
 * (or a quarter of a short life), and is published for a quarter of that before it signs. An active
 * key that has expired or is not yet valid is replaced at once.
 */
export function nextRolloverStep(
  keys: readonly SigningKey[],
  now: number,
): RolloverStep | undefined {
  // A change of state that is dated in the future was made under a clock that was ahead.
  const age = (key: SigningKey): number => Math.abs(now - Date.parse(key.stateChangedDateTime));
  const left = (key: SigningKey): number =>
    isValidAt(key, now) ? Date.parse(key.notAfter) - now : 0;
  const active = inState(keys, 'active');
  if (!active) return { action: 'create' };
  // Two servers whose clocks disagree would otherwise displace each other's key for ever.
  const isContested = keys.some((key) => key.state === 'previous' && age(key) < CONTEST_MS);
  const displaced = keys.findLast(
    (key) =>
      wasDisplaced(key, now) &&
      (left(active) === 0 ||
        (key.stateChangedDateTime === active.stateChangedDateTime && !isContested)),
  );
  if (displaced) return { action: 'promote', id: displaced.id };

  const spent = keys.find((key) => key.state === 'previous' && age(key) >= KEEP_PREVIOUS_MS);
  if (spent) return { action: 'retire', id: spent.id };
  const staged = inState(keys, 'staged');
  if (staged && left(staged) <= leadOf(staged)) return { action: 'retire', id: staged.id };
  if (left(active) > leadOf(active)) return undefined;
  if (!staged) return { action: 'stage' };
  const ripe = age(staged) >= leadOf(active) / 4 || left(active) <= DAY_MS;
  return ripe ? { action: 'promote', id: staged.id } : undefined;
}
