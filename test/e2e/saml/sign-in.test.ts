import { beforeAll, expect, test } from 'vitest';
import { CLAIM, MULTI_FACTOR_METHOD, NAME_ID_FORMAT } from '#federation';
import { AuthenticatorApp } from '../../support/authenticator.js';
import { responseIn, SamlApp, statusIn } from '../../support/saml.js';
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
  expect((await fetch(`${federation}?appid=${crypto.randomUUID()}`)).status).toBe(404);
  expect((await agent.open(`${app.endpoint}/metadata?appid=${tenant.id}`)).code).toBe(
    'AADSTS700016',
  );
});

const CLASS = 'urn:oasis:names:tc:SAML:2.0:ac:classes:';
const context = (name: string, attributes = '') =>
  `<samlp:RequestedAuthnContext ${attributes}><saml:AuthnContextClassRef>${name}</saml:AuthnContextClassRef></samlp:RequestedAuthnContext>`;
const ask = (attributes = '', content = '', browser = agent) =>
  browser.open(app.requestUrl(app.requestXml(attributes, content), 'state'));

test('each NameID format has its own kind of value, and SPNameQualifier is echoed', async () => {
  const named = async (identifierFormat: string | null) =>
    (await app.signIn(user, agent, { identifierFormat, spNameQualifier: 'urn:family' })).profile;
  const { persistent, transient, unspecified } = NAME_ID_FORMAT;
  const opaque = await named(persistent);
  expect(opaque).toMatchObject({
    nameID: expect.stringMatching(/^[\w-]{43}$/),
    spNameQualifier: 'urn:family',
  });
  expect((await named(unspecified)).nameID).toBe(opaque.nameID);
  const [first, second] = [await named(transient), await named(transient)];
  expect(first.nameIDFormat).toBe(transient);
  expect(new Set([first.nameID, second.nameID, opaque.nameID]).size).toBe(3);
  expect((await named(null)).nameID).toBe(user.userPrincipalName);
});

test.each(['true', '1'])('ForceAuthn="%s" prompts, and gives a new AuthnInstant', async (value) => {
  const instantOf = (xml: string) => Date.parse(/AuthnInstant="([^"]+)/.exec(xml)![1]!);
  const browser = new UserAgent();
  const before = instantOf((await app.signIn(user, browser)).xml);
  expect(instantOf(responseIn(await ask('', '', browser)))).toBe(before);
  const form = await ask(`ForceAuthn="${value}"`, '', browser);
  const done = await browser.submit(form, { username: user.userPrincipalName, password: PASSWORD });
  expect(instantOf(responseIn(done))).toBeGreaterThan(before);
});

test('a passive request uses the session, or gets a signed NoPassive', async () => {
  expect(statusIn(responseIn(await ask('IsPassive="true"')))).toBe('Success');
  const visit = await ask('IsPassive="true"', '', new UserAgent());
  expect(statusIn(responseIn(visit))).toBe('Responder NoPassive');
  expect(await app.provider().validatePostResponseAsync(visit.form!.fields)).toEqual({
    profile: null,
    loggedOut: false,
  });
});

test('the class for MFA is a step-up, and no answer claims it before', async () => {
  const browser = new UserAgent();
  const { xml } = await app.signIn(await tenant.createUser(), browser);
  expect(xml).not.toContain(MULTI_FACTOR_METHOD);
  const passive = await ask('IsPassive="1"', context(MULTI_FACTOR_METHOD), browser);
  expect(statusIn(responseIn(passive))).toBe('Responder NoPassive');
  const { next } = await AuthenticatorApp.enrol(
    browser,
    await ask('', context(MULTI_FACTOR_METHOD), browser),
  );
  expect(responseIn(next)).toContain(`${MULTI_FACTOR_METHOD}</AuthnContextClassRef>`);
  expect(responseIn(await ask('', '', browser))).toContain('TimeSyncToken</AuthnContextClassRef>');
});

test('a class that the session does not meet prompts once, and is then refused', async () => {
  const [browser, other] = [new UserAgent(), await tenant.createUser()];
  await AuthenticatorApp.enrol(
    browser,
    await browser.signIn(app.requestUrl(app.requestXml('', context(MULTI_FACTOR_METHOD))), other),
  );
  const form = await ask('', context(`${CLASS}SoftwarePKI`), browser);
  const done = await browser.submit(form, {
    username: other.userPrincipalName,
    password: PASSWORD,
  });
  expect(statusIn(responseIn(done))).toBe('Responder NoAuthnContext');
});

test.each([
  ['Requester RequestUnsupported', '', '<saml:Subject><saml:NameID>a</saml:NameID></saml:Subject>'],
  ['Requester RequestUnsupported', '', '<samlp:Scoping ProxyCount="1"/>'],
  ['Requester RequestUnsupported', '', context(`${CLASS}Password`, 'Comparison="minimum"')],
  ['Requester InvalidNameIDPolicy', '', '<samlp:NameIDPolicy Format="urn:other"/>'],
  ['Requester UnsupportedBinding', 'ProtocolBinding="urn:artifact"', ''],
  ['Responder NoAuthnContext', '', context(`${CLASS}Kerberos`)],
])('%s is posted for %s%s, before anyone signs in', async (status, attributes, content) => {
  const visit = await ask(attributes, content, new UserAgent());
  expect(visit.form).toMatchObject({ action: app.replyUrl, fields: { RelayState: 'state' } });
  expect(statusIn(responseIn(visit))).toBe(status);
  expect(responseIn(visit)).toMatch(/InResponseTo="_.*AADSTS\d+: .* Trace ID: \S+ Timestamp: /);
});

test.each<[string, (xml: string) => string]>([
  ['AADSTS700016', (xml) => xml.replace('.test/metadata', '.test/other')],
  [
    'AADSTS50011',
    (xml) => xml.replace(' ID=', ' AssertionConsumerServiceURL="https://other.test/" ID='),
  ],
  ['AADSTS50011', (xml) => xml.replace(' ID=', ' AssertionConsumerServiceIndex="9" ID=')],
  ['AADSTS7500529', (xml) => xml.replace('ID="_', 'ID="1')],
  ['AADSTS75005', (xml) => xml.replace(/IssueInstant="[^"]*"/, '')],
  ['AADSTS75005', (xml) => `<!DOCTYPE a [<!ENTITY b "c">]>${xml}`],
])('%s gets a page, and nothing is posted (%#)', async (code, change) => {
  const visit = await agent.open(app.requestUrl(change(app.requestXml())));
  expect([visit.status, visit.code, visit.form]).toEqual([400, code, undefined]);
});

test('a request with no message, or with a forged continuation, gets a page', async () => {
  expect((await agent.open(app.endpoint)).code).toBe('AADSTS750054');
  expect((await agent.open(`${app.endpoint}?continue=AAAA`)).code).toBe('ACS20001');
});

test('an index or defaultRedirectUri picks the reply URL', async () => {
  const [second, third] = ['https://sp.test/second', 'https://sp.test/third'];
  const redirectUriSettings = [{ uri: app.replyUrl }, { uri: second, index: 0 }, { uri: third }];
  await app.patchApplication({ web: { redirectUriSettings }, defaultRedirectUri: third });
  expect((await ask('AssertionConsumerServiceIndex="0"')).form?.action).toBe(second);
  expect((await ask()).form?.action).toBe(third);
  const both = await ask(
    `AssertionConsumerServiceIndex="0" AssertionConsumerServiceURL="${second}"`,
  );
  expect(statusIn(responseIn(both))).toBe('Requester RequestUnsupported');
  await app.patchApplication({ web: { redirectUris: [app.replyUrl] } });
  expect((await ask('AssertionConsumerServiceIndex="0"')).code).toBe('AADSTS50011');
  expect((await ask()).form?.action).toBe(app.replyUrl);
});

test('an unassigned user gets a page, and a passive request is not told who they are', async () => {
  await app.patchPrincipal({ appRoleAssignmentRequired: true });
  const page = await ask();
  expect([page.code, page.form]).toEqual(['AADSTS50105', undefined]);
  expect((await agent.open(page.link('another-account')!)).asksForPassword).toBe(true);
  expect(responseIn(await ask('IsPassive="true"'))).not.toContain(user.userPrincipalName);
  await app.patchPrincipal({ appRoleAssignmentRequired: false });
});
