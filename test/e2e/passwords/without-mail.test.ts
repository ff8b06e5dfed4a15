import { expect, test } from 'vitest';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';
import { POLICY } from './reset-scene.js';

const deployment = useSharedDeployment();

test('without a mail server no reset is offered, though the tenant allows it', async () => {
  const tenant = await deployment.createTenant();
  await tenant.applied.patch(POLICY, { allowedToUseSSPR: true });
  const { realm } = await tenant.createPrincipal();
  const agent = new UserAgent();
  const first = await agent.open(signInUrl(deployment, { tenant: tenant.id, wtrealm: realm }));
  expect(first.asksForPassword).toBe(true);
  expect(first.words).not.toContain('Forgot');
  const at = (path: string) => `${deployment.urls.login}/login/${path}`;
  for (const answer of [
    await agent.open(at('forgot')),
    await agent.open(at('reset?token=any')),
    await agent.request(at('send-link'), { ...first.form!.fields, account: 'a@b.test' }),
  ]) {
    expect([answer.status, answer.words]).toEqual([404, expect.stringContaining('administrator')]);
  }
});
