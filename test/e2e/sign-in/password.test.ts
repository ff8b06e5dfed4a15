import { beforeAll, describe, expect, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { PASSWORD, unique } from '../../support/tenant.js';
import { UserAgent, type Visit } from '../../support/user-agent.js';
import { REPLY, scene } from './scene.js';

const deployment = useDeployment(['--lockout-threshold', '3', '--lockout-duration', '10m']);
let site: Awaited<ReturnType<typeof scene>>;
beforeAll(async () => void (site = await scene(deployment)));

const WRONG = 'Wrong-password-1';
const NEW = 'a fictional phrase of lower case words';
const SET_BY_SCRIPT = 'Fictional-pass-2';
const attempt = (userPrincipalName: string, password = PASSWORD) =>
  new UserAgent().signIn(site.url(), { userPrincipalName, password });
const withoutTrace = ({ status, words }: Visit) =>
  `${status} ${words.replace(/Trace id: \S+/, '')}`;

test('a wrong password, an unknown user and an unknown domain get the same form', async () => {
  const user = await site.tenant.createUser();
  const disabled = await site.tenant.createUser({ accountEnabled: false });
  const wrong = await attempt(user.userPrincipalName, WRONG);
  expect([wrong.status, wrong.code, wrong.asksForPassword]).toEqual([200, 'AADSTS50126', true]);
  expect(wrong.text).not.toContain(WRONG);
  const names = [`nobody@${site.tenant.domain}`, 'nobody@nowhere.test', '"><b>', 'x'.repeat(9000)];
  for (const name of [...names, disabled.userPrincipalName]) {
    const visit = await attempt(name, WRONG);
    expect(withoutTrace(visit)).toBe(withoutTrace(wrong));
    expect(visit.form?.fields.username).toBe(name.slice(0, 256));
  }
  expect((await attempt(disabled.userPrincipalName)).code).toBe('AADSTS50057');
});

test('the form can be sent again after a mistake, and the name may be in any case', async () => {
  const agent = new UserAgent();
  const username = ` ${site.user.userPrincipalName.toUpperCase()} `;
  const empty = await agent.submit(await agent.open(site.url()), { username });
  expect(empty.words).toContain('Enter your password');
  const wrong = await agent.submit(empty, { password: WRONG });
  expect((await agent.submit(wrong, { password: PASSWORD })).form?.action).toBe(REPLY);
});

test('a password is masked, open to password managers, and checked whole and in its case', async () => {
  const password = 'Fictional-pass-3 '.repeat(15);
  const { userPrincipalName } = await site.tenant.createUser({ passwordProfile: { password } });
  for (const nearly of [password.trimEnd(), password.toLowerCase()]) {
    const { code, text } = await attempt(userPrincipalName, nearly);
    expect(code).toBe('AADSTS50126');
    expect(text).toMatch(/<input[^>]*type="password"\s+autocomplete="current-password"/);
    expect(text).not.toMatch(/paste/i);
  }
  expect((await attempt(userPrincipalName, password)).form?.action).toBe(REPLY);
});

describe('lockout', () => {
  test.each(['known', 'unknown'])(
    'parallel guesses at a name get three tries: %s',
    async (kind) => {
      const name =
        kind === 'known'
          ? (await site.tenant.createUser()).userPrincipalName
          : `${unique('nobody')}@${site.tenant.domain}`;
      const spellings = Array.from({ length: 12 }, (_, i) => (i % 2 ? name : name.toUpperCase()));
      const codes = (await Promise.all(spellings.map((n) => attempt(n, WRONG)))).map((v) => v.code);
      expect(codes.sort()).toEqual([
        ...Array(9).fill('AADSTS50053'),
        ...Array(3).fill('AADSTS50126'),
      ]);
      expect((await attempt(name)).words).toMatch(/locked .* Try again in \d+ min/);
    },
  );

  test('right passwords in parallel lock nobody out', async () => {
    const all = Array.from({ length: 12 }, () => attempt(site.user.userPrincipalName));
    expect((await Promise.all(all)).map(({ form }) => form?.action)).toEqual(Array(12).fill(REPLY));
  });

  test('an administrator lifts it by setting a password', async () => {
    const { id, userPrincipalName } = await site.tenant.createUser();
    for (let i = 0; i < 3; i++) await attempt(userPrincipalName, WRONG);
    expect((await attempt(userPrincipalName)).code).toBe('AADSTS50053');
    await site.tenant.applied.patch(`/users/${id}`, {
      passwordProfile: { password: SET_BY_SCRIPT },
    });
    expect((await attempt(userPrincipalName, SET_BY_SCRIPT)).wresult).toBeDefined();
  });
});

describe('a password that must be changed', () => {
  async function asked() {
    const passwordProfile = { password: PASSWORD, forceChangePasswordNextSignIn: true };
    const user = await site.tenant.createUser({ passwordProfile });
    const agent = new UserAgent();
    const form = await agent.signIn(site.url(), user);
    const choose = (newPassword: string, confirmPassword = newPassword) =>
      agent.submit(form, { newPassword, confirmPassword });
    return { user, agent, form, choose };
  }

  test('is replaced by a good new one before there is any session', async () => {
    const { user, agent, form, choose } = await asked();
    expect(form.words).toContain('Choose a new password');
    expect((await choose(NEW, `${NEW}x`)).words).toContain('The two passwords differ');
    expect((await choose('weak')).words).toContain('not allowed');
    expect((await choose('Password1!')).words).toContain('too common');
    expect((await choose(PASSWORD)).words).toContain('must differ from the old');
    expect((await agent.open(site.url())).asksForPassword).toBe(true);

    expect((await choose(NEW)).form?.action).toBe(REPLY);
    expect((await agent.open(site.url())).wresult).toBeDefined();
    expect((await attempt(user.userPrincipalName)).code).toBe('AADSTS50126');
    expect((await attempt(user.userPrincipalName, NEW)).wresult).toBeDefined();
    expect((await choose('Fictional-pass-3')).words).toContain('Sign in again');
  });

  test('cannot be changed once the user is disabled, or without the old one', async () => {
    const { user, agent, form, choose } = await asked();
    const { ticket } = (await agent.open(site.url())).form!.fields;
    const skipped = await agent.submit(form, {
      ticket: ticket!,
      newPassword: NEW,
      confirmPassword: NEW,
    });
    expect(skipped.asksForPassword).toBe(true);
    await site.tenant.applied.patch(`/users/${user.id}`, { accountEnabled: false });
    expect((await choose(NEW)).asksForPassword).toBe(true);
    expect((await attempt(user.userPrincipalName, NEW)).code).toBe('AADSTS50126');
  });
});
