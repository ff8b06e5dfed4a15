import { AuthenticatorApp, STEP_UP } from '../../support/authenticator.js';
import type { Deployment } from '../../support/deployment.js';
import type { MailServer } from '../../support/mail-server.js';
import { unique } from '../../support/tenant.js';
import { signInUrl, UserAgent, type Visit } from '../../support/user-agent.js';

export const POLICY = '/policies/authorizationPolicy';
export const NEW = 'a fictional phrase of lower case words';

/** A tenant that allows resets, with an application to sign in to. */
export async function resetScene(deployment: Deployment, mail: MailServer) {
  const tenant = await deployment.createTenant();
  await tenant.applied.patch(POLICY, { allowedToUseSSPR: true });
  const { realm } = await tenant.createPrincipal();
  const url = signInUrl(deployment, { tenant: tenant.id, wtrealm: realm });

  async function ask(account: string, agent = new UserAgent()) {
    const { ticket } = (await agent.open(url)).form!.fields;
    const form = await agent.request(`${deployment.urls.login}/login/forgot`, { ticket: ticket! });
    return agent.submit(form, { account });
  }
  return {
    tenant,
    url,
    ask,
    createUser: (more = {}) => tenant.createUser({ mail: `${unique('m')}@home.test`, ...more }),
    async linkFor(user: any, agent?: UserAgent) {
      await ask(user.userPrincipalName, agent);
      return mail.nextLink(user.mail);
    },
    async enrol(user: any) {
      const agent = new UserAgent();
      const page = await agent.signIn(`${url}&${new URLSearchParams(STEP_UP.wsfed)}`, user);
      return (await AuthenticatorApp.enrol(agent, page)).app;
    },
    async signsIn(user: any, password?: string) {
      return (await new UserAgent().signIn(url, { ...user, password })).wresult !== undefined;
    },
  };
}

export function choose(agent: UserAgent, page: Visit, newPassword = NEW) {
  return agent.submit(page, { newPassword, confirmPassword: newPassword });
}

export async function opened(link: string, agent = new UserAgent()) {
  const page = await agent.open(link);
  return { agent, page, choose: (password?: string) => choose(agent, page, password) };
}
