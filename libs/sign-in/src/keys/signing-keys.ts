import { Injectable } from '@nestjs/common';
import { live, type SigningKey as StoredKey } from '#domain';
import { parseCertificate, type SigningKey } from '#federation';
import { Lifecycle } from '#platform';
import { rowKey } from '#projections';
import { Keyring, openSigningKey } from '#secrets';
import { SignInError, temporarilyUnavailable } from '../errors/sign-in-error.js';
import { ProjectionReader } from '../projections/projection-reader.js';
import type { Snapshot } from '../projections/snapshot.js';

type Use = StoredKey['use'];

export interface PublishedKey {
  readonly id: string;
  readonly certificate: SigningKey['certificate'];
}

export type ActiveKey = PublishedKey & SigningKey;

/**
 * Keys come from the request's own snapshot, never from a timed cache. So a change counts at once,
 * and whatever one replica signs with, every other publishes from then on.
 */
@Injectable()
export class SigningKeys {
  private stored: { state: string; keys: StoredKey[] } | undefined;
  private readonly opened: Partial<Record<Use, ActiveKey>> = {};

  constructor(
    private readonly keyring: Keyring,
    projections: ProjectionReader,
    lifecycle: Lifecycle,
  ) {
    lifecycle.requireForReadiness(async () => {
      try {
        const snapshot = await projections.snapshot();
        await Promise.all([this.read(snapshot, 'sts'), this.read(snapshot, 'login')]);
        return undefined;
      } catch (error) {
        if (error instanceof SignInError) return error.message;
        throw error;
      }
    });
  }

  /** Staged, active and previous keys, the active one first. */
  async published(snapshot: Snapshot, use: Use): Promise<PublishedKey[]> {
    const keys = await this.read(snapshot, use);
    return keys.map(({ id, certificate }) => ({ id, certificate: parseCertificate(certificate) }));
  }

  async active(snapshot: Snapshot, use: Use): Promise<ActiveKey> {
    const [key] = await this.read(snapshot, use);
    const opened = this.opened[use];
    if (opened?.id === key.id) return opened;
    return (this.opened[use] = {
      id: key.id,
      certificate: parseCertificate(key.certificate),
      privateKey: openSigningKey(this.keyring, key),
    });
  }

  private async read({ system }: Snapshot, use: Use): Promise<[StoredKey, ...StoredKey[]]> {
    if (this.stored?.state !== system.state) {
      const rows = await system.rows([rowKey.signingKeys]);
      const objects = await system.objects(rows.map((row) => row.owner));
      const keys = objects.flatMap((object) => live(object, 'signingKey') ?? []);
      this.stored = { state: system.state, keys: keys.sort(activeThenNewest) };
    }
    const [first, ...others] = this.stored.keys.filter((key) => key.use === use);
    if (first?.state === 'active') return [first, ...others];
    throw temporarilyUnavailable('SYNC has not provisioned the signing keys yet.');
  }
}

// Halfway through a promotion two keys are active.
function activeThenNewest(a: StoredKey, b: StoredKey): number {
  return (
    Number(b.state === 'active') - Number(a.state === 'active') ||
    b.stateChangedDateTime.localeCompare(a.stateChangedDateTime) ||
    a.id.localeCompare(b.id)
  );
}
