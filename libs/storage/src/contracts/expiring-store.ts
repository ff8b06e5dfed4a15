export const DEFAULT_LIST_LIMIT = 10_000;

/**
 * Sessions, replay records and counters that all replicas share. Each method is atomic. An entry is
 * absent once the injected clock reaches its `expiresAt` (milliseconds), and is removed soon after.
 * Values are JSON.
 */
export abstract class ExpiringStore {
  abstract get<Value>(key: string): Promise<Value | undefined>;
  abstract set(key: string, value: unknown, expiresAt: number): Promise<void>;
  /** Of any number of concurrent callers, exactly one gets true. */
  abstract setIfAbsent(key: string, value: unknown, expiresAt: number): Promise<boolean>;
  /** Reads and removes. Of any number of concurrent callers, one gets the value. */
  abstract take<Value>(key: string): Promise<Value | undefined>;
  /** Replaces the value of an entry that exists, keeps its expiry, and returns what it held. */
  abstract swap<Value>(key: string, value: Value): Promise<Value | undefined>;
  abstract delete(key: string): Promise<void>;
  /** Adds to a number, from 0 if absent, renews its expiry and returns it. */
  abstract increment(key: string, by: number, expiresAt: number): Promise<number>;
  /** The values whose keys begin with `<kind>:`, in the order of their keys, up to `limit`. */
  abstract list<Value>(kind: string, limit?: number): Promise<Value[]>;
  /** Removes every entry but those of the kinds named. Not atomic. */
  abstract clear(keptKinds: readonly string[]): Promise<void>;
}
