import { afterAll, expect, test } from 'vitest';
import { CLAIM, MULTI_FACTOR_METHOD } from '#federation';
import { asksToEnrol, AuthenticatorApp, STEP_UP } from '../../support/authenticator.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { startIdentityProvider } from '../../support/identity-provider.js';
import { SoftwarePasskey } from '../../support/software-passkey.js';
import { tokenOf, UserAgent, type Visit } from '../../support/user-agent.js';
import { scene } from '../sign-in/scene.js';

const deployment = useSharedDeployment();
const provider = await startIdentityProvider();
afterAll(() => provider.close());

async function federated(federatedIdpMfaBehavior?: string) {
  const { tenant, principal, url } = await scene(deployment);
  const { domain, id } = await provider.federate(tenant, { federatedIdpMfaBehavior });
  const user = await provider.createUser(tenant, domain);
  const agent = new UserAgent();
  const open = (parameters = {}) => agent.open(url({ whr: domain, ...parameters }));
  return {
    agent,
    open,
    /** Signs in at the provider, which says whether there was a second factor. */
    async answer(page: Visit, hasMfa: boolean) {
      const post = page.wresult
        ? page
        : await agent.send(page, { account: user.userPrincipalName });
      const attributes = hasMfa ? { [CLAIM.authenticationMethods]: MULTI_FACTOR_METHOD } : {};
      return agent.submit(post, { wresult: provider.token(user, { attributes }) });
    },
    async hasMfa(end: Visit) {
      const { claims } = await tokenOf(end, tenant, principal.realm);
      return claims[CLAIM.authenticationMethods]?.includes(MULTI_FACTOR_METHOD) ?? false;
    },
    set: (federatedIdpMfaBehavior: string) =>
      tenant.applied.patch(`/domains/${domain}/federationConfiguration/${id}`, {
        federatedIdpMfaBehavior,
      }),
  };
}

const asked = () => provider.requests.at(-1)?.wauth;

test("by default the provider's second factor counts, until the domain rejects those", async () => {
  const { open, answer, hasMfa, set } = await federated();
  const prompt = await open(STEP_UP.wsfed);
  expect(asked()).toBe(MULTI_FACTOR_METHOD);
  expect(await hasMfa(await answer(prompt, true))).toBe(true);
  await set('rejectMfaByFederatedIdp');
  expect(await hasMfa(await open())).toBe(false);
  expect(asksToEnrol(await open(STEP_UP.wsfed))).toBe(true);
});

test('by default login asks for one itself if the provider gave none', async () => {
  const { agent, open, answer, hasMfa } = await federated();
  const page = await answer(await open(STEP_UP.wsfed), false);
  expect(await hasMfa((await AuthenticatorApp.enrol(agent, page)).next)).toBe(true);
});

test('one that is rejected is not asked for, and does not count later either', async () => {
  const { open, answer, hasMfa, set } = await federated('rejectMfaByFederatedIdp');
  const prompt = await open(STEP_UP.wsfed);
  expect(asked()).toBeUndefined();
  expect(asksToEnrol(await answer(prompt, true))).toBe(true);
  await set('acceptIfMfaDoneByFederatedIdp');
  expect(await hasMfa(await open())).toBe(false);
});

test('when it is enforced the user goes back once, and a second answer without it is an error', async () => {
  const { open, answer, hasMfa } = await federated('enforceMfaByFederatedIdp');
  expect(await hasMfa(await answer(await open(), false))).toBe(false);
  const refused = await open(STEP_UP.wsfed);
  expect(asked()).toBe(MULTI_FACTOR_METHOD);
  expect([refused.status, refused.code]).toEqual([403, 'AADSTS50074']);
  const prompt = await open({ ...STEP_UP.wsfed, wfresh: '0' });
  expect(await hasMfa(await answer(prompt, true))).toBe(true);
});

test('a new password at the provider does not make its second factor recent', async () => {
  const { open, answer, hasMfa } = await federated();
  expect(await hasMfa(await answer(await open({ wfresh: '0' }), true))).toBe(true);
  const before = provider.requests.length;
  expect(await hasMfa(await open(STEP_UP.wsfed))).toBe(true);
  await open({ ...STEP_UP.wsfed, wfresh: '30' });
  expect(provider.requests.slice(before)).toMatchObject([{ ...STEP_UP.wsfed, wfresh: '30' }]);
});

test('a passkey follows the provider as a second factor, and never replaces it', async () => {
  const { agent, open, answer, hasMfa } = await federated();
  const passkey = new SoftwarePasskey();
  await passkey.register(agent, await answer(await open(STEP_UP.wsfed), false));
  agent.cookies.clear();
  const refused = await passkey.use(agent, await open({ whr: undefined }));
  expect(refused.textOf('problem')).toContain('signs in at its own organisation first');
  const page = await answer(await open(STEP_UP.wsfed), false);
  expect(await hasMfa(await passkey.use(agent, page))).toBe(true);
});

test("when the provider's is enforced, one that the user adds at login does not stand in for it", async () => {
  const { agent, open, answer, hasMfa } = await federated('enforceMfaByFederatedIdp');
  await answer(await open(), false);
  const adding = `${deployment.urls.login}/login/account/methods/authenticator`;
  await AuthenticatorApp.enrol(agent, await agent.open(adding));
  expect(await hasMfa(await open())).toBe(false);
  expect((await open(STEP_UP.wsfed)).code).toBe('AADSTS50074');
});
