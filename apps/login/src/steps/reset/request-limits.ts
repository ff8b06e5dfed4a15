import { Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import { Keyring } from '#secrets';
import { networkOf } from '#sign-in';
import { ExpiringStore } from '#storage';

const FROM_A_NETWORK = { most: 30, windowMs: 10 * 60_000 };
const FOR_A_NAME = { most: 5, windowMs: 60 * 60_000 };
const DOUBLE_TAP_MS = 10_000;

/** Limits requests for links. A name is counted alike whether or not anyone has it. */
@Injectable()
export class RequestLimits {
  constructor(
    private readonly store: ExpiringStore,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** Each tenant has its own count, since many tenants' users may share an address. */
  async waitOfNetwork(tenantId: string, address: string | undefined): Promise<number> {
    return this.count(['network', tenantId, networkOf(address)], FROM_A_NETWORK);
  }

  /** A second tap on the same form is not admitted, and is not counted either. */
  async admitsName(name: string, ticket: string): Promise<boolean> {
    const tap = this.keyOf(['tap', name, ticket]);
    const isFirstTap = await this.store.setIfAbsent(tap, true, this.clock.now() + DOUBLE_TAP_MS);
    return isFirstTap && (await this.count(['name', name], FOR_A_NAME)) === 0;
  }

  /** Returns how many milliseconds the caller must wait, or 0. */
  private async count(what: string[], { most, windowMs }: typeof FOR_A_NAME): Promise<number> {
    const now = this.clock.now();
    const endsAt = (Math.floor(now / windowMs) + 1) * windowMs;
    const count = await this.store.increment(`${this.keyOf(what)}:${endsAt}`, 1, endsAt);
    return count > most ? endsAt - now : 0;
  }

  private keyOf(what: string[]): string {
    const digest = this.keyring.digest('reset-request', JSON.stringify(what));
    return `login:reset-requests:${digest.toString('base64url')}`;
  }
}
