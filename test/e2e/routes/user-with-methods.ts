import { METHOD_KINDS, PASSWORD_METHOD_ID } from '#domain';
import { AuthenticatorApp, STEP_UP } from '../../support/authenticator.js';
import { Api } from '../../support/http.js';
import { SoftwarePasskey } from '../../support/software-passkey.js';
import { PASSWORD, type TestTenant } from '../../support/tenant.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';

/** A user whose password has been reset, and who has a session and a method of every kind. */
export async function userWithMethods(tenant: TestTenant) {
  const { deployment, graph, applied } = tenant;
  const [user, { realm }] = await Promise.all([tenant.createUser(), tenant.createPrincipal()]);
  const path = `/users/${user.id}`;
  const operator = new Api(graph.base, { ...deployment.ops.headers, 'tenantry-tenant': tenant.id });
  const reset = `${path}/authentication/methods/${PASSWORD_METHOD_ID}/resetPassword`;
  const { headers } = await operator.send('POST', reset, { newPassword: PASSWORD });
  await applied.patch(path, { passwordProfile: { forceChangePasswordNextSignIn: false } });

  const agent = new UserAgent();
  const url = signInUrl(deployment, { tenant: tenant.id, wtrealm: realm, ...STEP_UP.wsfed });
  const page = await agent.signIn(url, user);
  await AuthenticatorApp.enrol(agent, page);
  await new SoftwarePasskey().register(agent, page);
  await applied.post(`${path}/authentication/temporaryAccessPassMethods`, {});

  const methods = await graph.list(`${path}/authentication/methods`);
  const ids = Object.values(METHOD_KINDS).map(({ collection, type }) => [
    collection,
    methods.find((each) => each['@odata.type'] === type).id,
  ]);
  return {
    ...user,
    methodIds: Object.fromEntries(ids),
    operationId: headers.get('location')!.split('/').at(-1),
    sessionId: (await graph.list(`${path}/signInSessions`))[0].id,
  };
}
