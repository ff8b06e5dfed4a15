import { Injectable } from '@nestjs/common';
import { Clock, type Authenticator } from '#domain';
import { CLOCK_SKEW_MS } from '#federation';
import { Keyring, plainCodeOf, type Binding } from '#secrets';
import { MethodUses, type Account } from '#sign-in';
import { ExpiringStore } from '#storage';

/** The only parameters that every authenticator app supports. */
const TOTP = { algorithm: 'SHA1', digits: 6, period: 30 };
const STEP_MS = TOTP.period * 1000;
const SECRET_BYTES = 20;

function bindingOf({ tenantId, user }: Account): Binding {
  return { tenant: tenantId, object: user.id, purpose: 'totp-secret' };
}

/** Time-based codes (RFC 6238). A secret is in base32, and a step is a count of 30 seconds. */
@Injectable()
export class Authenticators {
  constructor(
    private readonly store: ExpiringStore,
    private readonly uses: MethodUses,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  async newSecret(): Promise<string> {
    const { Secret } = await import('otpauth');
    return new Secret({ size: SECRET_BYTES }).base32;
  }

  /** What a QR code tells the app. */
  async uriOf(secret: string, issuer: string, label: string): Promise<string> {
    const otpauth = await import('otpauth');
    // A colon separates the issuer from the label.
    return new otpauth.TOTP({
      ...TOTP,
      secret,
      issuer: issuer.replaceAll(':', ' '),
      label,
    }).toString();
  }

  seal(account: Account, secret: string): string {
    return this.keyring.seal(Buffer.from(secret), bindingOf(account));
  }

  /** The step whose code this is, if that is the current one or next to it. */
  async stepOf(secret: string, typed: string): Promise<number | undefined> {
    const token = plainCodeOf(typed);
    if (!/^\d{6}$/.test(token)) return undefined;
    const otpauth = await import('otpauth');
    const timestamp = this.clock.now();
    const delta = new otpauth.TOTP({ ...TOTP, secret }).validate({ token, timestamp, window: 1 });
    return delta === null ? undefined : Math.floor(timestamp / STEP_MS) + delta;
  }

  /** Uses up a step and the earlier ones. Only the first caller, on any replica, gets true. */
  async useStep(methodId: string, step: number): Promise<boolean> {
    const until = (step + 2) * STEP_MS + CLOCK_SKEW_MS;
    const use = (each: number): Promise<boolean> =>
      this.store.setIfAbsent(`login:method:${methodId}:step:${each}`, true, until);
    if (!(await use(step))) return false;
    await Promise.all([use(step - 1), use(step - 2), this.uses.note(methodId)]);
    return true;
  }

  /** Whether the code is right and unused. A right one is used up. */
  async accept(account: Account, method: Authenticator, typed: string): Promise<boolean> {
    const secret = this.keyring.unseal(method.sealedSecret, bindingOf(account)).toString();
    const step = await this.stepOf(secret, typed);
    return step !== undefined && this.useStep(method.id, step);
  }
}
