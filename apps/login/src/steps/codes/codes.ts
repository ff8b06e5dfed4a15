import { Injectable } from '@nestjs/common';
import { Clock, methodsOf, usablePassOf, type AccessPass, type User } from '#domain';
import { codeDigestOf, isSameDigest, Keyring } from '#secrets';
import { inWords, Lockout, temporarilyUnavailable, type Rejection } from '#sign-in';
import { MethodChanges, type MethodChange } from '../../flow/method-changes.js';
import type { NewProof } from '../../flow/step.js';
import { Authenticators } from '../totp/authenticators.js';

export type CodeProof = Omit<NewProof, 'of'>;

const WRONG_CODE: Rejection = {
  code: 'AADSTS500121',
  status: 200,
  message: 'That code is wrong, or has been used already.',
};

function codesLocked(milliseconds: number): Rejection {
  const message = `Codes for this account are locked after too many wrong ones. Try again in ${inWords(milliseconds)}.`;
  return { code: 'AADSTS50053', status: 200, message };
}

/** Checks what a user types besides a password: an app's code, a recovery code or an access pass. */
@Injectable()
export class Codes {
  constructor(
    private readonly authenticators: Authenticators,
    private readonly changes: MethodChanges,
    private readonly lockout: Lockout,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /**
   * Wrong codes have a lock of their own, which no password lifts, whether right or new. A change to
   * the user's methods does, so an administrator lifts it by handing out an access pass.
   */
  async check(change: MethodChange, typed: string): Promise<CodeProof | Rejection> {
    const { tenantId, user } = change.account;
    const counted = ['codes', user.id, ...(user.authenticationMethods ?? []).map(({ id }) => id)];
    let proof: CodeProof | undefined;
    const guess = await this.lockout.guess(tenantId, counted.join('/'), async () => {
      proof = await this.use(change, typed);
      return proof !== undefined;
    });
    return 'lockedForMs' in guess ? codesLocked(guess.lockedForMs) : (proof ?? WRONG_CODE);
  }

  /** The user's usable access pass, if that is what they typed. */
  passIn(user: User, typed: string): AccessPass | undefined {
    const pass = usablePassOf(user, this.clock.now());
    const isIt =
      pass && isSameDigest(pass.sealedDigest, codeDigestOf(this.keyring, user.id, typed));
    return isIt ? pass : undefined;
  }

  /** It gives no proof if the pass is usable once, and another request was first. */
  async usePass(change: MethodChange, pass: AccessPass): Promise<CodeProof | undefined> {
    if (pass.isUsableOnce && !(await this.spend(change, pass.sealedDigest))) return undefined;
    return { method: 'access-pass', methodId: pass.id, isMultiFactor: true, at: this.clock.now() };
  }

  private async use(change: MethodChange, typed: string): Promise<CodeProof | undefined> {
    const { account } = change;
    const at = this.clock.now();
    const [app] = methodsOf(account.user, 'totp');
    if (app && (await this.authenticators.accept(account, app, typed))) {
      return { method: 'totp', methodId: app.id, at };
    }
    const pass = this.passIn(account.user, typed);
    if (pass) return this.usePass(change, pass);
    const [codes] = methodsOf(account.user, 'recovery-code');
    const digest = codeDigestOf(this.keyring, account.user.id, typed);
    if (!codes?.sealedDigests.some((each) => isSameDigest(each, digest))) return undefined;
    const isSpent = await this.spend(change, digest);
    return isSpent ? { method: 'recovery-code', methodId: codes.id, at } : undefined;
  }

  private async spend(change: MethodChange, digest: string): Promise<boolean> {
    const outcome = await this.changes.spend(change, digest);
    if (outcome !== 'unconfirmed') return outcome !== 'refused';
    throw temporarilyUnavailable('The directory did not confirm that the code is unused.');
  }
}
