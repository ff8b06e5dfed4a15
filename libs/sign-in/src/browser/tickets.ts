import type { Clock } from '#domain';
import { generateSecret, hashSecret } from '#secrets';
import type { ExpiringStore } from '#storage';

/** State that waits in the shared store while a browser carries an unguessable ticket for it. */
export class Tickets<Value> {
  constructor(
    private readonly kind: string,
    private readonly lifetimeMs: number,
    private readonly store: ExpiringStore,
    private readonly clock: Clock,
  ) {}

  async issue(value: Value): Promise<string> {
    const ticket = generateSecret();
    await this.store.set(this.key(ticket), value, this.clock.now() + this.lifetimeMs);
    return ticket;
  }

  async read(ticket: string | undefined): Promise<Value | undefined> {
    return ticket ? this.store.get(this.key(ticket)) : undefined;
  }

  /** Works once. */
  async redeem(ticket: string | undefined): Promise<Value | undefined> {
    return ticket ? this.store.take(this.key(ticket)) : undefined;
  }

  private key(ticket: string): string {
    return `${this.kind}:${hashSecret(ticket)}`;
  }
}
