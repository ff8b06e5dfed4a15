import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { AuthenticatorApp, STEP_UP } from '../support/authenticator.js';
import { useSharedDeployment } from '../support/shared-deployment.js';
import { signInUrl, UserAgent } from '../support/user-agent.js';

const deployment = useSharedDeployment();

class Oathtool extends AuthenticatorApp {
  override codeAt(time: number) {
    const options = ['--totp', '--base32', `--now=@${Math.floor(time / 1000)}`, this.secret];
    return execFileSync('oathtool', options, { encoding: 'utf8' }).trim();
  }
}

test("oathtool's codes enrol and sign in, each of them once", async () => {
  const tenant = await deployment.createTenant();
  const [user, { realm }] = await Promise.all([tenant.createUser(), tenant.createPrincipal()]);
  const url = signInUrl(deployment, { tenant: tenant.id, wtrealm: realm, ...STEP_UP.wsfed });
  const first = new UserAgent();
  const { app } = await Oathtool.enrol(first, await first.signIn(url, user));
  const otp = await app.code();
  const signIn = async (agent = new UserAgent()) =>
    agent.submit(await agent.signIn(url, user), { otp });
  expect((await signIn()).wresult).toContain('multipleauthn');
  expect((await signIn()).code).toBe('AADSTS500121');
});
