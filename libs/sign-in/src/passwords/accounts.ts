import { Injectable } from '@nestjs/common';
import { domainOf, fold, live, OverloadedError, uniqueName, type User } from '#domain';
import { Passwords, UNKNOWN_TENANT } from '#secrets';
import { Freshness } from '../projections/freshness.js';
import type { Snapshot } from '../projections/snapshot.js';
import type { Attempt } from '../records/sign-in-recorder.js';
import type { ProvedUser } from '../sessions/session.js';
import { AddressLimit } from './address-limit.js';
import { Lockout } from './lockout.js';
import { DISABLED, type Rejection } from './rejections.js';
import { SlowRefusals } from './slow-refusals.js';

export interface Account {
  readonly tenantId: string;
  readonly user: User;
}

export function provedUserOf({ tenantId, user }: Account): ProvedUser {
  return { tenantId, userId: user.id, sessionStamp: user.sessionStamp };
}

export const WRONG_PASSWORD: Rejection = {
  code: 'AADSTS50126',
  status: 200,
  message: 'The user name or the password is wrong.',
};

export function inWords(milliseconds: number): string {
  const seconds = Math.max(1, Math.ceil(milliseconds / 1000));
  return seconds > 90 ? `${Math.ceil(seconds / 60)} min` : `${seconds} s`;
}

function nameLocked(milliseconds: number): Rejection {
  const message = `This user name is locked after too many wrong passwords. Try again in ${inWords(milliseconds)}.`;
  return { code: 'AADSTS50053', status: 200, message };
}

function addressBlocked(milliseconds: number): Rejection {
  const message = `Too many wrong passwords have come from your network address. Try again in ${inWords(milliseconds)}.`;
  return { code: 'AADSTS50053', status: 429, message };
}

/** Checks passwords of managed domains. An unknown name takes every step that a known one does. */
@Injectable()
export class Accounts {
  constructor(
    private readonly freshness: Freshness,
    private readonly passwords: Passwords,
    private readonly lockout: Lockout,
    private readonly addresses: AddressLimit,
    private readonly refusals: SlowRefusals,
  ) {}

  async check(...guess: Parameters<Accounts['judge']>): Promise<Account | Rejection> {
    try {
      const outcome = await this.judge(...guess);
      if ('status' in outcome && outcome.status === 429) await this.refusals.pause();
      return outcome;
    } catch (error) {
      if (error instanceof OverloadedError) await this.refusals.pause();
      throw error;
    }
  }

  private async judge(
    snapshot: Snapshot,
    username: string,
    password: string,
    attempt: Attempt,
    /** Says whether what was typed is something else that will do in place of the password. */
    standsIn?: (account: Account) => boolean,
  ): Promise<Account | Rejection> {
    const tenant = await snapshot.tenantOfDomain(domainOf(username));
    attempt.tenantId = tenant?.id;
    const tenantId = tenant?.id ?? UNKNOWN_TENANT;
    this.passwords.requireRoom(tenantId);
    if (tenant) await this.freshness.require(tenant);
    const user = live(await tenant?.named(uniqueName.upn(username)), 'user');
    attempt.userId = user?.id;
    const account = tenant && user && { tenantId: tenant.id, user };
    const waitMs = await this.addresses.waitFor(tenantId, attempt.ipAddress);
    if (waitMs > 0) return addressBlocked(waitMs);
    // With the stamp in it, an administrator lifts a lock by setting a new password.
    const counted = `${user?.sessionStamp ?? ''}/${fold(username)}`;
    const guess = await this.lockout.guess(tenantId, counted, async () => {
      if (!account) return this.passwords.verify(password, { tenantId });
      return standsIn?.(account) === true || this.isPassword(account, password);
    });
    if ('lockedForMs' in guess) return nameLocked(guess.lockedForMs);
    // A burst of guesses all pass the first look, and those past the limit must learn nothing.
    const laterWaitMs = await this.addresses.waitFor(tenantId, attempt.ipAddress);
    if (laterWaitMs > 0) return addressBlocked(laterWaitMs);
    if (guess.isRight && account) return account.user.accountEnabled ? account : DISABLED;
    await this.addresses.countFailure(tenantId, attempt.ipAddress);
    return WRONG_PASSWORD;
  }

  isPassword({ tenantId, user }: Account, password: string): Promise<boolean> {
    const sealed = user.sealedPasswordHash;
    if (!sealed) return this.passwords.verify(password, { tenantId });
    return this.passwords.verify(password, { tenantId, userId: user.id, sealed });
  }
}
