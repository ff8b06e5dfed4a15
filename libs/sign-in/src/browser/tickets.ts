import type { FastifyRequest } from 'fastify';
import type { Clock } from '#domain';
import { generateSecret, hashSecret } from '#secrets';
import type { ExpiringStore } from '#storage';
import { clientAddressOf, networkOf } from './client-address.js';
import { TicketQuota } from './ticket-quota.js';

const MIB = 2 ** 20;
/** What the store and the quota spend on an entry, beside its value. */
const ENTRY_BYTES = 300;
/** Larger values are counted apart, so a flood of them spares ordinary ones from the same address. */
const ORDINARY_BYTES = 3_000;

/**
 * State that waits in the shared store while a browser carries an unguessable ticket for it. Anyone
 * can cause a ticket to be issued, so each process keeps those that it issues within a quota.
 */
export class Tickets<Value> {
  private readonly quota = new TicketQuota({ totalBytes: 32 * MIB, bytesPerOwner: 4 * MIB });

  constructor(
    private readonly kind: string,
    private readonly lifetimeMs: number,
    private readonly store: ExpiringStore,
    private readonly clock: Clock,
  ) {}

  async issue(request: FastifyRequest, value: Value, ticket = generateSecret()): Promise<string> {
    const key = this.key(ticket);
    const now = this.clock.now();
    const expiresAt = now + this.lifetimeMs;
    const bytes = Buffer.byteLength(JSON.stringify(value)) + ENTRY_BYTES;
    const owner = `${networkOf(clientAddressOf(request))}/${bytes > ORDINARY_BYTES}`;
    const evicted = this.quota.add(key, owner, bytes, expiresAt, now);
    await Promise.all([
      this.store.set(key, value, expiresAt),
      ...evicted.map((old) => this.store.delete(old)),
    ]);
    return ticket;
  }

  async read(ticket: string | undefined): Promise<Value | undefined> {
    return ticket ? this.store.get(this.key(ticket)) : undefined;
  }

  /** Reads the value and removes it, so that of several callers only one gets it. */
  async redeem(ticket: string | undefined): Promise<Value | undefined> {
    return ticket ? this.store.take(this.key(ticket)) : undefined;
  }

  /** Replaces a ticket's value with one of about its size, and returns the one that was there. */
  swap(ticket: string, value: Value): Promise<Value | undefined> {
    return this.store.swap(this.key(ticket), value);
  }

  private key(ticket: string): string {
    return `${this.kind}:${hashSecret(ticket)}`;
  }
}
