import { setTimeout as sleep } from 'node:timers/promises';
import type { Answer } from '../../support/http.js';
import { refusalOf } from '../../support/oidc.js';
import { definite, OFFLINE, patiently, type SignInSite, type SiteUser } from './sign-in-site.js';

/** How long a replaced token still works, by docs/openid-connect.md. */
export const GRACE_MS = 60_000;
const BETWEEN_ROTATIONS_MS = 500;

function tokenIn({ status, text, body }: Answer): string {
  if (status !== 200) throw new Error(`${status} with no refresh token: ${text}`);
  return body.refresh_token;
}

async function signIn({ client }: SignInSite, user: SiteUser) {
  return tokenIn(await client.password(user, OFFLINE));
}

/** An answer can be lost after the token was replaced, so a refusal may be right if it comes late. */
async function refresh({ client }: SignInSite, token: string) {
  const start = Date.now();
  const answer = await patiently(async () => definite(await client.refresh(token)));
  const outcome = answer.status === 200 ? 'works' : refusalOf(answer);
  return { outcome, next: answer.body.refresh_token, isLate: Date.now() - start >= GRACE_MS };
}

async function rotateOnce(site: SignInSite, user: SiteUser) {
  const replaced = await signIn(site, user);
  const current = tokenIn(await site.client.refresh(replaced));
  return { replaced, current, graceEnd: Date.now() + GRACE_MS };
}

/** Rotates and revokes a new user's tokens. The result says how each is answered when it is called. */
export async function rotateAndRevoke(site: SignInSite) {
  const user = await site.createUser();
  const ofEndedSessions = await signIn(site, user);
  await site.graph.post(`/users/${user.id}/revokeSignInSessions`);
  const revoked = await signIn(site, user);
  const { status } = await site.client.post('revoke', { token: revoked });
  if (status !== 200) throw new Error(`The revocation got ${status}.`);
  const [used, idle] = [await rotateOnce(site, user), await rotateOnce(site, user)];

  const outcomeOf = async (token: string) => (await refresh(site, token)).outcome;
  return async () => {
    const { outcome, next = used.current } = await refresh(site, used.current);
    return {
      current: outcome,
      twiceReplaced: await outcomeOf(used.replaced),
      afterReuse: await outcomeOf(next),
      pastGrace: Date.now() > idle.graceEnd ? await outcomeOf(idle.replaced) : undefined,
      revoked: await outcomeOf(revoked),
      ofEndedSessions: await outcomeOf(ofEndedSessions),
    };
  };
}

/** A client that keeps refreshing, so that faults strike between and during its rotations. */
export class Rotator {
  /** Of each token that an answer had handed to it. */
  readonly outcomes: string[] = [];
  private readonly running: Promise<unknown>;
  private stopped = false;

  constructor(site: SignInSite) {
    this.running = this.run(site).catch((error) => this.outcomes.push(String(error)));
  }

  async stop() {
    this.stopped = true;
    await this.running;
  }

  private async run(site: SignInSite) {
    const user = await patiently(() => site.createUser());
    let token: string | undefined;
    for (; !this.stopped; await sleep(BETWEEN_ROTATIONS_MS)) {
      token ??= await patiently(() => signIn(site, user));
      const { outcome, next, isLate } = await refresh(site, token!);
      if (next || !isLate) this.outcomes.push(outcome);
      token = next;
    }
  }
}
