import { beforeAll } from 'vitest';
import { AuthenticatorApp, STEP_UP } from '../../support/authenticator.js';
import type { Deployment } from '../../support/deployment.js';
import { OidcApp, responseOf } from '../../support/oidc.js';
import { SoftwarePasskey } from '../../support/software-passkey.js';
import type { TestTenant } from '../../support/tenant.js';
import { UserAgent, type Visit } from '../../support/user-agent.js';

export const methodsPath = ({ id }: { id: string }, collection = 'methods') =>
  `/users/${id}/authentication/${collection}`;

/** A tenant with an application that asks for a second factor. */
export class StepUpScene {
  tenant!: TestTenant;
  client!: OidcApp;
  url!: string;

  constructor(deployment: Deployment) {
    beforeAll(async () => {
      this.tenant = await deployment.createTenant();
      this.client = await OidcApp.register(this.tenant);
      await this.client.grant('openid');
      this.url = this.client.authorizeUrl(STEP_UP.oidc);
    });
  }

  /** A user with an authenticator app, a passkey and recovery codes, and their browser. */
  async enrolled(properties: object = {}) {
    const user = await this.tenant.createUser(properties);
    const [agent, passkey] = [new UserAgent(), new SoftwarePasskey()];
    const page = await agent.signIn(this.url, user);
    const { app } = await AuthenticatorApp.enrol(agent, page);
    await passkey.register(agent, page, {}, 'Blue key');
    return { user, agent, app, passkey };
  }

  givePass(user: { id: string }, properties: object = {}) {
    return this.tenant.applied.post(methodsPath(user, 'temporaryAccessPassMethods'), properties);
  }

  async amrOf(visit: Visit) {
    const { body } = await this.client.redeem(responseOf(visit).code!);
    return (await this.client.claimsOf(body.id_token)).amr;
  }
}
