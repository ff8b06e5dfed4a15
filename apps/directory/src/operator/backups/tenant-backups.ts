import { Readable, Writable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { Clock, invalid, MOST_BACKUP_BYTES, Refusal } from '#domain';
import { FairLimiter } from '#limiter';
import { unavailable } from '#platform';
import type { TenantRestoreResponse } from '#schema';
import { DirectoryStore } from '#storage';
import type { Committed } from '../../core/commits/commit-queue.js';
import { Relay } from '../../core/relay/relay.js';

type BackupLibrary = typeof import('#backup');

export interface RestoreRequest {
  /** The id or a verified domain that the tenant has in the file. */
  readonly tenant: string;
  readonly file: Buffer;
  readonly actor: string;
  readonly replace: boolean;
  readonly dryRun: boolean;
}

/** Keeps what is written to it, up to the size that can be uploaded again. */
function collecting(chunks: Buffer[]): Writable {
  let size = 0;
  const tooLarge = `This tenant's backup is over ${MOST_BACKUP_BYTES / 2 ** 20} MiB. Make it with \`tenantry backup --tenant\`, which has no limit.`;
  return new Writable({
    write(chunk: Buffer, _encoding, done): void {
      chunks.push(chunk);
      size += chunk.length;
      done(size > MOST_BACKUP_BYTES ? invalid(tooLarge) : null);
    },
  });
}

/** Makes and restores the files of `tenantry backup --tenant` for an operator who has only HTTP. */
@Injectable()
export class TenantBackups {
  /** Each holds a whole file in memory, so they run one at a time. */
  private readonly turns = new FairLimiter<[tenant: string]>({
    running: 1,
    waiting: 4,
    refusal: () => unavailable('Too many backups and restores are waiting.'),
  });

  constructor(
    private readonly store: DirectoryStore,
    private readonly relay: Relay,
    private readonly clock: Clock,
  ) {}

  make(tenantId: string): Promise<Buffer> {
    return this.inTurn(tenantId, async ({ writeTenantBackup }) => {
      const chunks: Buffer[] = [];
      await writeTenantBackup(this.store, tenantId, collecting(chunks), this.clock);
      return Buffer.concat(chunks);
    });
  }

  restore(request: RestoreRequest): Promise<Committed<TenantRestoreResponse>> {
    const { tenant, file, actor, replace, dryRun } = request;
    return this.inTurn(tenant, async ({ inspectTenantBackup, TenantRestore }) => {
      const contents = await inspectTenantBackup(Readable.from([file]), tenant);
      const { id: tenantId, domain } = contents.registration.tenant;
      const { createdAt } = contents.header;
      const restoring = new TenantRestore(this.store, contents, this.clock, actor);
      const { exists } = await restoring.check();
      const events = contents.log.position;
      const result = { tenantId, domain, createdAt, events, replaces: exists, dryRun };
      if (dryRun) return { result, spans: [] };
      if (exists && !replace) {
        throw new Refusal(
          'conflict',
          `The tenant ${domain} is here already, and this restore was not told to replace it.`,
        );
      }
      await restoring.run(Readable.from([file]));
      this.relay.wake();
      const head = await this.store.head(tenantId);
      const spans = head ? [{ log: tenantId, epoch: head.epoch, from: 1, to: head.position }] : [];
      return { result, spans };
    });
  }

  private inTurn<Result>(
    tenant: string,
    work: (library: BackupLibrary) => Promise<Result>,
  ): Promise<Result> {
    return this.turns.run([tenant], async () => {
      const library = await import('#backup');
      return work(library).catch((error: unknown) => {
        throw error instanceof library.BackupError ? invalid(error.message) : error;
      });
    });
  }
}
