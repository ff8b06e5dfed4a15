import { vi } from 'vitest';
import { APPLIED, Api } from '../../support/http.js';
import { OidcApp } from '../../support/oidc.js';
import type { TestTenant } from '../../support/tenant.js';
import type { ClusterDeployment } from '../cluster-deployment.js';

export const OFFLINE = 'openid offline_access';

/** Longer than any fault lasts. The interval is long, since a try may hash passwords. */
const PATIENCE = { timeout: 400_000, interval: 1000 };

/** Tries again until the work succeeds, which it may not while something is broken. */
export function patiently<Result>(work: () => Promise<Result>) {
  return vi.waitFor(work, PATIENCE);
}

/** Throws for an answer that is neither a yes nor a no. */
export function definite<Answer extends { status: number; text: string }>(answer: Answer) {
  if (answer.status >= 500) throw new Error(`${answer.status}: ${answer.text}`);
  return answer;
}

/** A tenant that no writer touches, with a native client, whose refresh tokens rotate. */
export class SignInSite {
  private constructor(
    private readonly tenant: TestTenant,
    readonly client: OidcApp,
    /** As the operator, whose token outlasts any number of rounds. A write waits until it is live. */
    readonly graph: Api,
  ) {}

  static async create(deployment: ClusterDeployment) {
    const tenant = await deployment.createTenant();
    const app = await OidcApp.register(tenant, { isFallbackPublicClient: true });
    await app.grant(OFFLINE);
    const headers = { ...deployment.ops.headers, ...APPLIED, 'tenantry-tenant': tenant.id };
    return new SignInSite(tenant, app.as('publicClient'), new Api(tenant.graph.base, headers));
  }

  createUser(): Promise<SiteUser> {
    return this.graph.post('/users', this.tenant.newUser());
  }
}

export interface SiteUser {
  id: string;
  userPrincipalName: string;
}
