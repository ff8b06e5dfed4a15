import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { thumbprint } from '#federation';
import { useDeployment } from '../../support/deployment.js';
import { startIdentityProvider } from '../../support/identity-provider.js';
import { PASSWORD, unique } from '../../support/tenant.js';
import { signInUrl, tokenOf, UserAgent } from '../../support/user-agent.js';
import { scratchFile, Shell } from './shell.js';

const deployment = useDeployment();

async function scene() {
  const tenant = await deployment.createTenant();
  const { realm, replyUrls } = await tenant.createPrincipal();
  const url = signInUrl(deployment, { wtrealm: realm, wreply: replyUrls[0] });
  const signsIn = async (user: { userPrincipalName: string; password?: string }) =>
    (await new UserAgent().signIn(url, user)).wresult !== undefined;
  return { tenant, shell: Shell.in(tenant), realm, url, signsIn };
}

it('creates, changes and deletes a tenant, and the last only when told twice', async () => {
  const [shell, domain] = [Shell.of(deployment), `${unique('t')}.test`];
  const created = await shell.json(
    `tenant create ${domain} --sync-delay 5s --display-name`,
    'R&D Co',
  );
  expect(created).toMatchObject({ displayName: 'R&D Co', syncDelay: '5s' });
  const asClient = shell.as(created.client).with({ TENANTRY_TENANT: domain });
  expect(await asClient.text('user list')).toContain(created.admin.userPrincipalName);
  expect(await asClient.refused(1, 'tenant list')).toContain('needs the operator token');

  expect((await shell.json(`tenant set ${domain} --sync-delay default`)).syncDelay).toBeNull();
  expect(await shell.text('tenant list')).toMatch(new RegExp(`${domain} +R&D Co +${created.id}`));
  expect(await shell.refused(2, `tenant delete ${domain}`)).toContain('Add --yes');
  await shell.text(`tenant delete ${domain} --yes`);
  for (const line of [`tenant show ${domain}`, `domain show a.test --tenant ${domain}`]) {
    expect(await shell.refused(1, line)).toContain(`There is no tenant "${domain}"`);
  }
});

it('asks which tenant where there are several, and names a token that is refused', async () => {
  await Promise.all([deployment.createTenant(), deployment.createTenant()]);
  const shell = Shell.of(deployment);
  expect(await shell.refused(2, 'user list')).toContain('Say which tenant with --tenant');
  const wrong = shell.with({ TENANTRY_OPERATOR_TOKEN: 'a-fictional-but-wrong-operator-token' });
  expect(await wrong.refused(1, 'tenant list')).toContain('token from TENANTRY_OPERATOR_TOKEN');
});

it("runs a user's life, and each change counts by the time its command returns", async () => {
  const { tenant, shell, signsIn } = await scene();
  const user = await shell.json('user create first --job-title Buyer --set usageLocation=gb');
  expect([user.userPrincipalName, await signsIn(user)]).toEqual([`first@${tenant.domain}`, true]);
  expect(await shell.refused(1, 'user create FIRST')).toContain('exists already');

  const reset = await shell
    .piping(`${PASSWORD}\r\n`)
    .text('user reset-password first --password-stdin');
  expect(reset).not.toContain(PASSWORD);
  const renewed = { ...user, password: PASSWORD };
  expect([await signsIn(user), await signsIn(renewed)]).toEqual([false, true]);

  expect(await shell.json('user set first --disable --job-title', '')).toMatchObject({
    jobTitle: null,
    usageLocation: 'GB',
  });
  expect(await signsIn(renewed)).toBe(false);

  await shell.text('user delete first');
  expect(await shell.text('deleted list')).toMatch(new RegExp(`user +${user.userPrincipalName}`));
  await shell.text('deleted restore first --wait');
  await shell.text(`user set ${user.id} --enable`);
  expect(await signsIn(renewed)).toBe(true);

  await tenant.graph.delete(`/users/${user.id}`);
  await shell.refused(2, 'deleted purge first');
  await shell.text('deleted purge first --yes');
  expect((await tenant.graph.send('GET', `/directory/deletedItems/${user.id}`)).status).toBe(404);
});

it('manages members and roles, and changes nothing if one name is wrong or ambiguous', async () => {
  const { tenant, shell } = await scene();
  const [one, two] = [await tenant.createUser(), await tenant.createUser({ displayName: 'Twin' })];
  const inner = await tenant.createGroup({ displayName: 'Twin' });
  await tenant.addMember(`/groups/${inner.id}`, two.id);
  const { id } = await shell.json('group create', "Zoë's Sales");
  expect(await shell.refused(1, 'group create', "zoë's sales")).toContain('--allow-duplicate');

  const add = `group member add ${id} ${one.userPrincipalName}`;
  expect(await shell.refused(1, `${add} nobody`)).toContain('"nobody"');
  expect(await shell.refused(1, `${add} Twin`)).toContain(inner.id);
  expect(await tenant.graph.list(`/groups/${id}/members`)).toEqual([]);
  await shell.text(`${add} ${inner.id}`);
  expect(await shell.json(add)).toMatchObject([{ id: one.id, changed: false }]);
  expect(await shell.json('group member list --transitive', "Zoë's Sales")).toHaveLength(3);
  await shell.text(`group member remove ${id} ${one.id}`);

  await shell.text('role member add', 'user administrator', one.userPrincipalName);
  expect(await shell.json(`user memberships ${one.id}`)).toMatchObject([
    { displayName: 'User Administrator' },
  ]);
  await shell.refused(
    1,
    'role member remove',
    'Global Administrator',
    tenant.admin.userPrincipalName,
  );
});

it('shows a name with line ends or reordering marks as text', async () => {
  const { tenant, shell } = await scene();
  const displayName = 'a\r\nadmin\t\u202eb';
  await tenant.createGroup({ displayName });
  for (const line of ['group list', 'events --limit 1']) {
    const rows = (await shell.text(line)).trimEnd().split('\n');
    expect(rows).toEqual([
      expect.any(String),
      expect.stringContaining('a\\u000d\\u000aadmin\\u0009\\u202eb'),
    ]);
  }
  expect(await shell.json('group list')).toMatchObject([{ displayName }]);
  expect(await shell.refused(1, 'group show', '\x1b[2J')).toContain('"\\u001b[2J"');
});

it('federates a domain from a URL or a file, and makes it managed again', async () => {
  const { tenant, shell, realm, url } = await scene();
  const provider = await startIdentityProvider();
  onTestFinished(() => provider.close());
  const domain = `${unique('branch')}.test`;
  expect(await shell.text(`domain add ${domain}`)).toMatch(/TXT record +MS=/);
  await shell.text(`domain verify ${domain} --skip-dns`);
  await tenant.createUser({ userPrincipalName: `early@${domain}` });

  const federate = `domain federate ${domain} --metadata`;
  expect(await shell.refused(2, federate, provider.metadataUrl)).toContain(`early@${domain}`);
  expect(await shell.text(federate, provider.metadataUrl, '--yes')).toContain(
    thumbprint(provider.signingKey.certificate),
  );
  expect(await shell.refused(1, `user create a@${domain}`)).toContain('--immutable-id');
  expect(await shell.json(`user create a@${domain} --immutable-id AAAA`)).not.toHaveProperty(
    'password',
  );

  const [agent, user] = [new UserAgent(), await provider.createUser(tenant, domain)];
  const link = (await agent.signIn(url, user)).link('federated-sign-in')!;
  const end = await agent.submit(await agent.open(link), { account: user.userPrincipalName });
  expect((await tokenOf(end, tenant, realm)).audience).toBe(realm);

  const document = await (await fetch(provider.metadataUrl)).text();
  const file = scratchFile('metadata.xml', Buffer.from(`\ufeff${document}`, 'utf16le'));
  expect(await shell.json(federate, file, '--audience', 'urn:example')).toMatchObject({
    issuerUri: provider.issuer,
    audience: 'urn:example',
  });
  expect(await shell.json(`domain federate ${domain} --mfa reject`)).toMatchObject({
    federatedIdpMfaBehavior: 'rejectMfaByFederatedIdp',
  });
  const federations = [{ domain, federatedIdpMfaBehavior: 'enforceMfaByFederatedIdp' }];
  const applying = Shell.of(deployment).piping(
    JSON.stringify({ tenants: [{ domain: tenant.domain, federations }] }),
  );
  expect((await applying.json('apply -')).changes).toHaveLength(1);
  expect((await applying.json('apply -')).changes).toEqual([]);
  expect(await shell.text('federation check', path.dirname(file))).toContain('0 failed');
  const page = scratchFile('metadata.xml', '<html></html>');
  expect(await shell.refused(1, federate, page)).toContain('is a web page');
  await shell.refused(1, 'federation check', path.dirname(page));

  await shell.text(`domain unfederate ${domain}`);
  expect((await tenant.graph.get(`/domains/${domain}`)).authenticationType).toBe('Managed');
});

it("reads one object's history, and follows the log", async () => {
  const { tenant, shell } = await scene();
  const user = await tenant.createUser();
  await tenant.graph.patch(`/users/${user.id}`, { accountEnabled: false });
  expect(await shell.as(tenant.client).text(`events --object ${user.userPrincipalName}`)).toMatch(
    /UserCreated.*\n.*UserDisabled +\S+ +Tenantry management client +accountEnabled=false/,
  );
  const all = await shell.json('events --after 0');
  expect(all.map((event: any) => event.position)).toEqual(
    all.map((_: any, index: number) => index + 1),
  );

  const follower = shell.start('events --follow --limit 1 --json');
  await follower.printed(/UserDisabled/);
  await tenant.createGroup();
  await follower.printed(/GroupCreated.*\n/);
  expect(
    follower.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).position),
  ).toEqual([all.length, all.length + 1]);
});

it('rolls the signing key over', async () => {
  const shell = Shell.of(deployment);
  const [first] = await shell.json('keys list');
  const staged = await shell.json('key stage');
  expect(await shell.refused(1, 'key retire')).toContain('No key is previous');
  await shell.text('key promote');
  expect(await shell.refused(1, `key retire ${staged.thumbprint.slice(0, 12)}`)).toContain(
    'active',
  );
  expect(await shell.json('key retire')).toMatchObject({ kid: first.kid });
  expect((await deployment.ops.get('/keys')).value).toMatchObject([
    { kid: staged.kid, state: 'active' },
  ]);
});

it("takes other tools' verbs, and makes a display name of a user's two names", async () => {
  const { shell, signsIn } = await scene();
  const user = await shell.json('user add jo --given-name Jo --surname Ng');
  expect(await shell.json('user get jo')).toMatchObject({ id: user.id, displayName: 'Jo Ng' });
  expect(await shell.text('user disable jo')).toContain('Disabled the user jo@');
  expect(await signsIn(user)).toBe(false);
  await shell.text('user enable jo');
  expect(await signsIn(user)).toBe(true);
  const hint = await shell.refused(2, 'user rename jo');
  expect(hint).toContain('Its commands are: create, import, list, show, set,');
  expect(hint).not.toContain('Did you mean');
});
