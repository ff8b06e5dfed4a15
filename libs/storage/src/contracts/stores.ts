import type { Clock } from '#domain';
import type { KeyringStore } from '#secrets';
import type { DeliveryStore } from './delivery-store.js';
import type { DirectoryStore } from './directory-store.js';
import type { ExpiringStore } from './expiring-store.js';
import type { RefreshTokenStore } from './refresh-token-store.js';
import type { SignInLog } from './sign-in-log.js';
import type { SyncStore } from './sync-store.js';

export interface CompactedFile {
  readonly name: string;
  readonly bytesBefore: number;
  readonly bytesAfter: number;
}

export interface OpeningOptions {
  /** If this is false, the log's store is never opened. */
  readonly withDirectory: boolean;
  readonly clock: Clock;
  /** The data is about to be replaced, so a missing part of a store is made anew and not refused. */
  readonly replacing?: boolean;
}

export interface Stores {
  /** It is absent unless it was asked for, because the STS and login have no access to the log. */
  readonly directory: DirectoryStore | undefined;
  readonly sync: SyncStore;
  readonly delivery: DeliveryStore;
  readonly expiring: ExpiringStore;
  readonly refreshTokens: RefreshTokenStore;
  readonly signIns: SignInLog;
  readonly keyring: KeyringStore;
  /** Rejects, within a few seconds, unless the stores can take reads and writes. */
  ping(): Promise<void>;
  /** Rewrites SQLite's files without what has been deleted. MongoDB's stores lack this. */
  compact?(): Promise<CompactedFile[]>;
  close(): Promise<void>;
}
