import { expect, onTestFinished, test } from 'vitest';
import { addDomain } from '../../support/identity-provider.js';
import { startOpenIdProvider } from '../../support/openid-provider.js';
import { startSamlProvider } from '../../support/saml-provider.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { unique } from '../../support/tenant.js';
import { UserAgent } from '../../support/user-agent.js';
import { scratchFile, Shell } from '../cli/shell.js';
import { REPLY } from '../sign-in/scene.js';
import { federatedScene } from './scene.js';

const deployment = useSharedDeployment();

async function started<Server extends { close(): Promise<void> }>(starting: Promise<Server>) {
  const server = await starting;
  onTestFinished(() => server.close());
  return server;
}

test('a provider at a private address is not called unless the operator allows it', async () => {
  const [saml, oidc] = [await started(startSamlProvider()), await started(startOpenIdProvider())];
  const site = await federatedScene(deployment, (tenant) =>
    saml.federate(tenant, { metadataUri: saml.metadataUrl }),
  );
  const agent = new UserAgent();
  const post = await agent.send(await agent.open(site.url()), { NameID: site.subject });
  expect([(await agent.submit(post)).form?.action, saml.metadataReads]).toEqual([REPLY, 0]);
  const shown = await Shell.in(site.tenant).text(`domain show ${site.domain}`);
  expect(shown).toMatch(/Last read .*Cannot call/);

  const { domain } = await oidc.federate(site.tenant);
  const page = await new UserAgent().open(site.url({ whr: domain }));
  expect([page.status, page.words]).toEqual([503, expect.stringContaining('Cannot call')]);
});

test('apply and the command read one metadata file alike, and change the protocol', async () => {
  const saml = await started(startSamlProvider({ binding: 'post' }));
  const document = await (await fetch(saml.metadataUrl)).text();
  const file = scratchFile('idp.xml', Buffer.from(`\ufeff${document}\r\n`, 'utf16le'));
  const tenant = await deployment.createTenant();
  const [domain, other] = [`${unique('a')}.test`, `${unique('b')}.test`];
  const applying = (federation: object) => {
    const users = [{ userPrincipalName: `one@${domain}`, onPremisesImmutableId: 'one' }];
    const federations = [{ domain, ...federation }];
    const tenants = [{ domain: tenant.domain, domains: [domain], federations, users }];
    return Shell.of(deployment).piping(JSON.stringify({ tenants }));
  };
  const held = async () =>
    (await tenant.graph.list(`/domains/${domain}/federationConfiguration`))[0];

  const incomplete = await applying({ issuerUri: 'urn:provider' }).run('apply -');
  expect(incomplete.stderr).toContain('passiveSignInUri: a value is required');
  const bySaml = applying({ metadata: { file }, createUsers: true });
  expect((await bySaml.json('apply -')).changes).toHaveLength(3);
  expect((await bySaml.json('apply -')).changes).toEqual([]);
  await addDomain(tenant, other);
  const shell = Shell.in(tenant);
  const { id, ...byCommand } = await shell.json(
    `domain federate ${other} --create-users --metadata`,
    file,
  );
  expect(await held()).toMatchObject(byCommand);
  expect(byCommand).toMatchObject({
    issuerUri: saml.issuer,
    requestBinding: 'post',
    metadataUri: null,
  });
  expect(
    await shell.refused(1, `domain federate ${other} --protocol wsfed --metadata`, file),
  ).toContain('describes no WS-Federation');

  const client = { preferredAuthenticationProtocol: 'oidc', issuerUri: saml.url, clientId: 'one' };
  const byOidc = applying({ ...client, clientSecret: { file: scratchFile('secret', 'hush\n') } });
  expect((await byOidc.json('apply -')).changes).toHaveLength(1);
  expect((await byOidc.json('apply -')).changes).toEqual([]);
  expect(await held()).toMatchObject({ ...client, clientSecret: null, signingCertificate: null });
});
