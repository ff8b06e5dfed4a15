import type { Place } from './source.js';

/** In the order in which they run, over all tenants: each needs only what those before it made. */
export const PHASES = [
  'tenants',
  // A job is paused, or given its limit, before any change that it could send.
  'jobLimits',
  'domains',
  'federations',
  'users',
  'objects',
  'principals',
  'credentials',
  'links',
  'unlinks',
  // A certificate opens SAML sign-in, so it comes once encryption and assignments are in place.
  'signing',
  // Policies come once their groups have members, so that an exclusion holds from the first.
  'beforePolicies',
  'policies',
  'afterPolicies',
  // A job starts once its assignments are in place.
  'provisioning',
  // A receiver is not told of what the run that subscribed it has made.
  'subscriptions',
] as const;

export type Phase = (typeof PHASES)[number];
export type Action = 'create' | 'update' | 'add' | 'remove';

/** Something that a step generated, and that cannot be had again. */
export interface Secret {
  /** Such as `password` or `client secret`. */
  readonly kind: string;
  /** The name of its holder. */
  readonly of: string;
  /** The user principal name, appId or URL that goes with it. */
  readonly id: string;
  readonly secret: string;
}

/** One change to the directory. */
export interface Step {
  readonly tenant: string;
  readonly phase: Phase;
  readonly action: Action;
  readonly what: string;
  readonly place: Place;
  run(): Promise<readonly Secret[] | void>;
}

const WIDTH = 8;

/** A few at a time. After a failure no more start, and those in flight finish before it is thrown. */
export async function inParallel<Item>(
  items: readonly Item[],
  work: (item: Item) => Promise<void>,
  width = WIDTH,
): Promise<void> {
  const queue = items.values();
  const failures: unknown[] = [];
  const worker = async (): Promise<void> => {
    for (const item of queue) {
      if (failures.length > 0) return;
      await work(item).catch((error: unknown) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: width }, worker));
  if (failures.length > 0) throw failures[0];
}
