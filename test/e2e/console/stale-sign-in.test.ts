import { expect, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { UserAgent } from '../../support/user-agent.js';
import { userInRole } from './roles.js';

const deployment = useDeployment();

test('a revoked session opens no console session while SYNC is behind', async () => {
  const tenant = await deployment.createTenant();
  const { user } = await userInRole(tenant, 'Global Reader');
  await deployment.stop();
  await deployment.start({ roles: ['directory', 'sts', 'login'] });
  const url = `${deployment.urls.directory}/console?tenant=${tenant.id}`;
  const agent = new UserAgent();
  expect((await agent.submit(await agent.signIn(url, user))).status).toBe(200);

  await tenant.graph.post(`/users/${user.id}/revokeSignInSessions`, {});
  const post = await agent.open(url);
  expect(post.wresult).toBeDefined();
  expect(await agent.submit(post)).toMatchObject({ status: 400, code: 'ACS50008' });
});
