import { beforeAll, expect, test } from 'vitest';
import { CLAIM, NAME_ID_FORMAT } from '#federation';
import { responseIn, SamlApp } from '../../support/saml.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { PASSWORD, type TestTenant } from '../../support/tenant.js';
import { UserAgent } from '../../support/user-agent.js';

const deployment = useSharedDeployment();

let tenant: TestTenant;
let app: SamlApp;
let user: any;
/** A browser that is signed in as `user`. */
const agent = new UserAgent();

beforeAll(async () => {
  tenant = await deployment.createTenant();
  user = await tenant.createUser({
    surname: 'Castañeda',
    mail: `post@${tenant.domain}`,
    employeeId: 'E7',
  });
  app = await SamlApp.create(tenant);
  await app.signIn(user, agent);
});

test('node-saml at its defaults signs in, and is told the class that it asked for', async () => {
  const { profile, xml, visit } = await app.signIn(user);
  expect(visit.form?.action).toBe(app.replyUrl);
  expect(profile).toMatchObject({
    issuer: app.issuer,
    nameID: user.mail,
    nameIDFormat: NAME_ID_FORMAT.emailAddress,
    [CLAIM.surname]: 'Castañeda',
    [CLAIM.objectId]: user.id,
    [CLAIM.identityProvider]: app.issuer,
  });
  expect(xml).toContain('classes:PasswordProtectedTransport</AuthnContextClassRef>');
  expect(xml).toContain(`Destination="${app.replyUrl}"`);
  expect(xml).toContain(`Recipient="${app.replyUrl}"`);
  expect(xml).not.toMatch(/ ID="[^_]|&#(13|xD);|\n/);
});

test.each([true, false])(
  'a post from another site finds the session (compressed: %s)',
  async (isCompressed) => {
    const provider = app.provider({ skipRequestCompression: !isCompressed });
    const fields = (await provider.getAuthorizeMessageAsync('/inbox', undefined, {})) as Record<
      string,
      string
    >;
    const visit = await agent.follow(await agent.request(app.endpoint, fields, app.replyUrl));
    expect(visit.form?.fields.RelayState).toBe('/inbox');
    const { profile } = await provider.validatePostResponseAsync(visit.form!.fields);
    expect(profile?.nameID).toBe(user.mail);
  },
);

test('a long RelayState comes back after a wrong password, and the default does not', async () => {
  await app.patchPrincipal({ samlSingleSignOnSettings: { relayState: '/default' } });
  const relayState = `https://sp.test/?q="<ñ>&${'x'.repeat(2000)}`;
  const browser = new UserAgent();
  const first = await browser.open(app.requestUrl(undefined, relayState));
  const again = await browser.submit(first, {
    username: user.userPrincipalName,
    password: 'Wrong-pass-1',
  });
  const done = await browser.submit(again, {
    username: user.userPrincipalName,
    password: PASSWORD,
  });
  expect(done.form?.fields.RelayState).toBe(relayState);
  expect((await browser.open(app.requestUrl())).form?.fields).not.toHaveProperty('RelayState');
});

test("a launch posts a response unasked, or goes to the application's start page", async () => {
  await app.patchPrincipal({ samlSingleSignOnSettings: { relayState: '/default' } });
  const visit = await new UserAgent().signIn(app.launchUrl, user);
  expect(visit.form).toMatchObject({ action: app.replyUrl, fields: { RelayState: '/default' } });
  expect(responseIn(visit)).not.toContain('InResponseTo');
  const { profile } = await app.provider().validatePostResponseAsync(visit.form!.fields);
  expect(profile?.nameID).toBe(user.userPrincipalName);
  expect((await agent.open(`${app.launchUrl}?RelayState=own`)).form?.fields.RelayState).toBe('own');

  await app.patchPrincipal({ loginUrl: 'https://sp.test/start' });
  expect((await agent.open(app.launchUrl)).location).toBe('https://sp.test/start');
  await app.patchPrincipal({ loginUrl: null });
});

test("only the application's metadata lists its certificate", async () => {
  const text = async (url: string) => (await fetch(url)).text();
  const federation = `${app.issuer}federationmetadata/2007-06/federationmetadata.xml`;
  const [alone, both] = [
    await text(app.metadataUrl),
    await text(`${federation}?appid=${app.ids.appId}`),
  ];
  for (const document of [alone, both]) {
    expect(document).toContain(`entityID="${app.issuer}"`);
    expect(document).toContain(`Location="${app.endpoint}"`);
    expect(new Set(document.match(/(?<=<X509Certificate>)[^<]+/g))).toEqual(
      new Set([app.certificate.key]),
    );
  }
  expect(alone).not.toContain('RoleDescriptor');
  expect(both).toContain('PassiveRequestorEndpoint');
  expect(await text(federation)).not.toContain(app.certificate.key);
  expect((await agent.open(`${app.endpoint}/metadata?appid=${tenant.id}`)).code).toBe(
    'AADSTS700016',
  );
});
