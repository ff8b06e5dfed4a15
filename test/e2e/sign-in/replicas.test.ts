import { afterAll, beforeAll, expect, test } from 'vitest';
import { metadataUrlOf } from '#domain';
import { thumbprint } from '#federation';
import { RelyingParty } from '#relying-party';
import { freePort } from '#services';
import { AuthenticatorApp, STEP_UP } from '../../support/authenticator.js';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { Program } from '../../support/process.js';
import { SoftwarePasskey } from '../../support/software-passkey.js';
import { UserAgent } from '../../support/user-agent.js';
import { REPLY, scene } from './scene.js';

const deployment = useDeployment(['--lockout-threshold', '3', '--lockout-duration', '10m']);
let replica: Program;
let port: string;
beforeAll(async () => {
  port = String(await freePort());
  const own = ['--role', 'sts,login', '--listen', `http://localhost:${port}`];
  const lockout = ['--lockout-threshold', '3', '--lockout-duration', '10m'];
  replica = new Program(['serve', ...own, ...lockout], deployment.variables);
  await replica.printed(/listening on/);
});
afterAll(() => replica.stop('SIGKILL'));

/** Behind a load balancer that sends every other request to the replica. */
class BalancedAgent extends UserAgent {
  constructor(private turn: number) {
    super();
  }

  override async request(url: string, fields?: Record<string, string>, from?: string) {
    const target = new URL(url);
    if (this.turn++ % 2 === 1) target.port = port;
    return Object.assign(await super.request(target.href, fields, from), { url });
  }
}

test.each([0, 1])(
  'any replica continues a sign-in, a session and a sign-out (%i)',
  async (turn) => {
    const { url, user } = await scene(deployment);
    const agent = new BalancedAgent(turn);
    expect((await agent.signIn(url(), user)).form?.action).toBe(REPLY);
    for (let i = 0; i < 2; i++) expect((await agent.request(url())).wresult).toBeDefined();
    const copy = agent.copy();
    expect((await agent.open(url({ wa: 'wsignout1.0' }))).images).toHaveLength(1);
    expect((await copy.open(url())).asksForPassword).toBe(true);
  },
);

test('guesses spread over replicas get no more tries', async () => {
  const { url, user } = await scene(deployment);
  const wrong = { ...user, password: 'Wrong-password-1' };
  const guesses = Array.from({ length: 16 }, (_, i) => new BalancedAgent(i).signIn(url(), wrong));
  const codes = (await Promise.all(guesses)).map(({ code }) => code);
  expect(codes.sort()).toEqual([...Array(13).fill('AADSTS50053'), ...Array(3).fill('AADSTS50126')]);
});

test('a relying party that refreshes metadata sees no failed sign-in through a rollover', async () => {
  const { tenant, principal, url, user } = await scene(deployment);
  const parties = [deployment.urls.sts, `http://localhost:${port}`].map((sts) => {
    const metadataUrl = metadataUrlOf(sts, tenant.id);
    return new RelyingParty({ metadataUrl, realm: principal.realm, replyUrl: REPLY });
  });
  const agent = new BalancedAgent(0);
  await agent.signIn(url(), user);
  const signers: string[] = [];
  const signInTwice = async () => {
    for (let i = 0; i < 2; i++) {
      const { form } = await agent.request(url());
      for (const party of parties) {
        signers.push(thumbprint((await party.validate(form?.fields)).certificate));
      }
    }
  };
  await signInTwice();
  const old = signers[0]!;

  let isRolling = true;
  const traffic = async () => {
    while (isRolling) await signInTwice();
  };
  const rollOver = async () => {
    const { kid } = await deployment.ops.post('/keys/stage', {});
    await deployment.ops.post('/keys/promote', {});
    await eventually(() => expect(signers.slice(-8)).toEqual(Array(8).fill(kid.toUpperCase())));
    await deployment.ops.delete(`/keys/${old.toLowerCase()}`);
  };
  await Promise.all([traffic(), rollOver().finally(() => (isRolling = false))]);
  for (const party of parties) {
    const published = (await party.refresh()).signingCertificates.map((key) => thumbprint(key));
    expect(published).toEqual([signers.at(-1)]);
  }
  await signInTwice();
});

test('of two replicas that get one code at the same time, one accepts it', async () => {
  const { url, user, agent } = await scene(deployment);
  const stepUp = url(STEP_UP.wsfed);
  const { app } = await AuthenticatorApp.enrol(agent, await agent.signIn(stepUp, user));
  const browsers = [new BalancedAgent(0), new BalancedAgent(1)];
  const pages = await Promise.all(browsers.map((browser) => browser.signIn(stepUp, user)));
  const otp = await app.code();
  const answers = await Promise.all(
    browsers.map((browser, i) => browser.submit(pages[i]!, { otp })),
  );
  expect(answers.filter(({ wresult }) => wresult)).toHaveLength(1);
  expect(answers.filter(({ code }) => code === 'AADSTS500121')).toHaveLength(1);
});

test("of two replicas that get one passkey's answer at the same time, one accepts it", async () => {
  const { url, user, agent } = await scene(deployment);
  const [passkey, browser] = [new SoftwarePasskey(), new UserAgent()];
  await passkey.register(agent, await agent.signIn(url(STEP_UP.wsfed), user));
  const { action, fields } = passkey.answer(await browser.open(url()));
  const addresses = [action, Object.assign(new URL(action), { port }).href];
  const answers = await Promise.all(addresses.map((each) => browser.copy().request(each, fields)));
  expect(answers.map(({ code }) => code).sort()).toEqual(['AADSTS500121', undefined]);
});
