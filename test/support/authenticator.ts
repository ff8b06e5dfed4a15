import { setTimeout as sleep } from 'node:timers/promises';
import { TOTP } from 'otpauth';
import { MULTI_FACTOR_METHOD } from '#federation';
import type { UserAgent, Visit } from './user-agent.js';

/** What an application adds to its request to ask for a second factor. */
export const STEP_UP = {
  oidc: { acr_values: MULTI_FACTOR_METHOD },
  wsfed: { wauth: MULTI_FACTOR_METHOD },
};

const STEP_MS = 30_000;

export const asksToEnrol = (visit: Visit) => visit.textOf('totp-secret') !== undefined;
export const asksForCode = (visit: Visit) =>
  visit.form?.fields.otp !== undefined && !asksToEnrol(visit);

/** A user's authenticator app. test/interop/oathtool.test.ts takes its codes from another tool. */
export class AuthenticatorApp {
  recoveryCodes: string[] = [];
  private lastStep = 0;

  constructor(readonly secret: string) {}

  /** Takes the enrolment page to its end. `next` is what follows any recovery codes. */
  static async enrol(agent: UserAgent, page: Visit) {
    const secret = page.textOf('totp-secret');
    if (!secret) throw new Error(`${page.status} with no key to enrol: ${page.words}`);
    const app = new this(secret);
    const answer = await agent.submit(page, { otp: await app.code() });
    app.recoveryCodes = answer.textOf('recovery-codes')?.match(/[\w-]{29}/g) ?? [];
    return { app, next: app.recoveryCodes.length > 0 ? await agent.submit(answer) : answer };
  }

  codeAt(time: number) {
    return new TOTP({ secret: this.secret }).generate({ timestamp: time });
  }

  /**
   * A code that has not been used. The server takes the current one and the next, so a third within
   * a step has to wait. A test that needs more uses `recoveryCodes`.
   */
  async code() {
    this.lastStep = Math.max(this.lastStep + 1, Math.floor(Date.now() / STEP_MS));
    await sleep(Math.max(0, (this.lastStep - 1) * STEP_MS - Date.now() + 50));
    return this.codeAt(this.lastStep * STEP_MS);
  }
}
