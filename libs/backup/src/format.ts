import type { DirectoryEvent, TenantRegistration } from '#domain';
import type { WrappedKey } from '#secrets';
import { Failure } from '#terminal';

// A backup is JSON lines in gzip: a header, events, each log's end, and a trailer. A backup of one
// tenant has no system log and no keys, and has the tenant's registration before its trailer.

export const FORMAT = 'tenantry-backup';
/** Format 2 is for one tenant. A backup of everything is in format 1, which earlier releases read. */
export const FORMAT_VERSIONS = { whole: 1, tenant: 2 } as const;
/** Every backup's text starts with this. */
export const HEADER_START = `{"header":{"format":"${FORMAT}"`;

export interface Header {
  readonly format: typeof FORMAT;
  readonly version: number;
  readonly createdAt: string;
  readonly keys: readonly WrappedKey[];
  /** The id of the tenant, if it is the only one in the backup. */
  readonly tenantId?: string;
}

export interface Registration extends TenantRegistration {
  /**
   * The id of the system log's first event. It names an installation, and so the data keys that
   * sealed the tenant's secrets, through any move and any change of master key.
   */
  readonly installation: string;
}

/** Events of a log and epoch that has no end belong to a tenant deleted during the backup. */
export interface LogEnd {
  readonly log: string;
  readonly epoch: string;
  readonly position: number;
  /** Events up to this position were flushed, and do not wait for the provisioning delay. */
  readonly flushed?: number;
}

export interface Trailer {
  readonly events: number;
  readonly logs: number;
  /** The digest of all lines before the trailer. */
  readonly sha256: string;
}

export type LogEntry = { readonly event: DirectoryEvent } | { readonly end: LogEnd };
export type Entry = LogEntry | { readonly registration: Registration };
export type Line = { readonly header: Header } | Entry | { readonly trailer: Trailer };

/** One life of a log. A tenant's id can be used again, under another epoch. */
export function lifeOf(log: string, epoch: string): string {
  return `${log}/${epoch}`;
}

export class BackupError extends Failure {
  override readonly name = 'BackupError';
}
