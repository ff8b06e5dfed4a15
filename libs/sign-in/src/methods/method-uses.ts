import { Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import { ExpiringStore } from '#storage';

const KEPT_MS = 2 * 366 * 24 * 3_600_000;

export interface MethodUse {
  readonly at: number;
  /** The signature counter that a passkey gave. */
  readonly counter?: number;
}

const keyOf = (methodId: string): string => `login:method:${methodId}:use`;

/** When each method was last used. It changes at every sign-in, so it is no part of the log. */
@Injectable()
export class MethodUses {
  constructor(
    private readonly store: ExpiringStore,
    private readonly clock: Clock,
  ) {}

  last(methodId: string): Promise<MethodUse | undefined> {
    return this.store.get(keyOf(methodId));
  }

  note(methodId: string, counter?: number): Promise<void> {
    const at = this.clock.now();
    return this.store.set(keyOf(methodId), { at, counter } satisfies MethodUse, at + KEPT_MS);
  }
}
