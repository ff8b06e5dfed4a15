import { expect, it } from 'vitest';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { UserAgent } from '../../support/user-agent.js';
import { StepUpScene } from '../second-factors/scene.js';
import { Shell } from './shell.js';

const deployment = useSharedDeployment();
const scene = new StepUpScene(deployment);

const amrWith = async (userPrincipalName: string, password: string) =>
  scene.amrOf(await new UserAgent().signIn(scene.url, { userPrincipalName, password }));

it("ends a session, removes a user's factors, reports that, and gives a pass", async () => {
  const shell = Shell.in(scene.tenant);
  const { user, agent } = await scene.enrolled();
  const name = user.userPrincipalName;
  expect(await shell.text(`user method list ${name}`)).toMatch(/passkey +Blue key \(synced\)/);
  expect(await shell.text('user without-second-factor')).not.toContain(name);

  const [{ id }] = await shell.json(`user session list ${name}`);
  await shell.text(`user session end ${name} ${id}`);
  expect((await agent.open(scene.url)).asksForPassword).toBe(true);
  expect(await shell.refused(1, `user session end ${name} ${id}`)).toContain('has no session');

  expect(await shell.refused(2, `user method remove ${name} totp`)).toContain('Add --yes');
  await shell.text(`user method remove ${name} totp --yes`);
  await shell.text(`user method remove ${name} --yes`, 'blue key');
  expect(await shell.refused(1, `user method remove ${name} totp`)).toContain('has no method');
  expect(await shell.text('user without-second-factor')).toContain(name);
  expect(await shell.json('user without-second-factor --administrators')).toMatchObject([
    { userPrincipalName: scene.tenant.admin.userPrincipalName },
  ]);

  expect(await shell.refused(2, `user access-pass ${name} --lifetime 60`)).toContain('from 10m');
  const pass = await shell.json(`user access-pass ${name} --lifetime 8h --once`);
  expect(pass).toMatchObject({ lifetimeInMinutes: 480, isUsableOnce: true });
  expect(await amrWith(name, pass.temporaryAccessPass)).toContain('mfa');
});

it('applies a pass to a new user, and gives no other on a later run', async () => {
  const { domain } = scene.tenant;
  const users = [{ userPrincipalName: `joiner@${domain}`, accessPass: { lifetimeInMinutes: 30 } }];
  const shell = Shell.of(deployment).piping(JSON.stringify({ tenants: [{ domain, users }] }));
  const { secrets } = await shell.json('apply - --wait');
  const { secret } = secrets.find(({ kind }: any) => kind === 'access pass');
  expect(await amrWith(`joiner@${domain}`, secret)).toContain('mfa');
  expect((await shell.json('apply -')).changes).toEqual([]);
});
