import { randomBytes } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { hash, verify } from '@node-rs/argon2';
import { OverloadedError } from '#domain';
import type { Binding, Keyring } from './keyring.js';

export interface HashCost {
  readonly memoryKib: number;
  readonly passes: number;
}

export interface PasswordOwner {
  readonly tenantId: string;
  readonly userId: string;
}

const MOST_WAITING = 256;

function binding({ tenantId, userId }: PasswordOwner): Binding {
  return { tenant: tenantId, object: userId, purpose: 'password-hash' };
}

/** Argon2id, sealed. Passwords are normalised, so it doesn't matter how a keyboard writes `é`. */
export class Passwords {
  // Signing shares Node's four pool threads, so hashing never takes them all.
  private free = Math.min(availableParallelism(), 3);
  private readonly waiting: (() => void)[] = [];
  private decoy: Promise<string> | undefined;

  constructor(
    private readonly keyring: Keyring,
    private readonly cost: HashCost,
  ) {}

  async hash(password: string, owner: PasswordOwner): Promise<string> {
    const hashed = await this.inTurn(() => this.argon2(password));
    return this.keyring.seal(Buffer.from(hashed), binding(owner));
  }

  /** With no stored hash it does the same work and says no, so time gives no account away. */
  async verify(password: string, stored?: PasswordOwner & { sealed: string }): Promise<boolean> {
    const decoy = await (this.decoy ??= this.argon2(randomBytes(32).toString('base64')));
    const hashed = stored ? this.keyring.unseal(stored.sealed, binding(stored)).toString() : decoy;
    const matches = await this.inTurn(() => verify(hashed, password.normalize('NFKC')));
    return matches && stored !== undefined;
  }

  /** Throws if a password would be turned away now, so that a caller can spare its other work. */
  requireRoom(): void {
    if (this.waiting.length < MOST_WAITING) return;
    throw new OverloadedError('Too many passwords are waiting to be checked.');
  }

  private argon2(password: string): Promise<string> {
    // The library's default algorithm is Argon2id.
    return hash(password.normalize('NFKC'), {
      memoryCost: this.cost.memoryKib,
      timeCost: this.cost.passes,
      parallelism: 1,
    });
  }

  private async inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    this.requireRoom();
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.free++;
    }
  }
}
