import { decodeJwt } from 'jose';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { PERMISSIONS } from '#domain';
import { createDelegatedClient, type DelegatedClient } from '../../support/delegated.js';
import { useDeployment } from '../../support/deployment.js';
import { ScimTarget } from '../../support/scim-target.js';
import { WebhookReceiver } from '../../support/webhook-receiver.js';
import { readOperations, type Operation } from './document.js';
import { exampleOf } from './examples.js';
import { furnishedTenant, type FurnishedTenant } from './furnished-tenant.js';
import { bearer, send } from './requests.js';
import { signersOf } from './signing.js';

// Each test here sends a request to each of some 250 routes.
vi.setConfig({ testTimeout: 300_000 });

const scimTarget = await ScimTarget.start();
afterAll(() => scimTarget.close());
const receiver = await WebhookReceiver.start(afterAll);
const deployment = useDeployment(['--allow-outbound', '127.0.0.1']);
const EVERY_SCOPE = 'Directory.AccessAsUser.All';
const AS_SCOPES = PERMISSIONS.filter((each) => each !== 'Application.ReadWrite.OwnedBy');
const SCOPES = [EVERY_SCOPE, 'User.Read', 'User.ReadBasic.All', ...AS_SCOPES].join(' ');

let operations: Operation[];
let own: FurnishedTenant;
let client: DelegatedClient;
let administrator: { accessToken: string; idToken: string };
let sign: Awaited<ReturnType<typeof signersOf>>;
beforeAll(async () => {
  operations = (await readOperations(deployment)).filter(({ permissions }) => permissions[0]);
  [own, sign] = await Promise.all([
    furnishedTenant(deployment, scimTarget, receiver),
    signersOf(deployment),
  ]);
  client = await createDelegatedClient(own.tenant, SCOPES);
  const signedIn = await client.signIn(own.tenant.admin);
  administrator = signedIn;
  own.subscription = await signedIn.graph.post('/subscriptions', own.newSubscription);
});

/** The token with some claims changed, and properly signed. */
const changed = (token: string, changes: object) => sign.sts({ ...decodeJwt(token), ...changes });
const withScopes = (token: string, scp: string) => changed(token, { scp });
const headOf = async () => (await own.tenant.ops.get('/sync')).head;

/** The names of the operations that do not answer with the status. */
async function notAnswering(
  status: number,
  token: string | ((operation: Operation) => Promise<string>),
  chosen = operations,
) {
  expect(chosen).not.toHaveLength(0);
  const names: string[] = [];
  for (const operation of chosen) {
    const headers = bearer(typeof token === 'string' ? token : await token(operation));
    const answer = await send(operation, exampleOf(operation, own), headers);
    if (answer.status !== status) names.push(operation.name);
  }
  return names;
}

const named = (...patterns: RegExp[]) =>
  operations.map(({ name }) => name).filter((name) => patterns.some((each) => each.test(name)));

/** Whoever may read something may subscribe to it, so subscribing counts as reading. */
const SUBSCRIBING = /^(?!GET).*\/subscriptions/;
const READS =
  /^GET |Member(Groups|Objects)$|getByIds$|(validate|Extension)Properties$|DynamicMembership$/;
const ORGANIZATION = /^GET \/v1.0\/organization(?!.*branding)/;
const BASIC_USERS = /^GET \/v1.0\/users(\/\$count|\/\{id\})?$/;
const FOR_ROLES =
  /auditLogs|authentication|conditionalAccess|SecurityDefaults|signInSessions|deletedItems|federation|synchronization|provisionedAccounts|timeline|tokenPreview|(user|application)Access|apiPermissions|tenantry\/(?!signingKeys)/;
const memberReads = () => named(READS).filter((name) => !FOR_ROLES.test(name));

async function tokenOfNew(properties: object = {}) {
  const user = await own.tenant.createUser(properties);
  return { id: user.id, token: (await client.signIn(user)).accessToken };
}

test('every route refuses an ID token, even one that named Graph as its audience', async () => {
  const { iss, aud } = decodeJwt(administrator.accessToken);
  const { idToken } = administrator;
  expect(await notAnswering(401, idToken, operations.slice(0, 1))).toEqual([]);
  const lookAlike = await changed(idToken, { iss, aud, scp: EVERY_SCOPE });
  expect(await notAnswering(401, lookAlike)).toEqual([]);
});

test("a role opens no route without that route's scope", async () => {
  const before = await headOf();
  const opened = await notAnswering(403, ({ permissions }) => {
    // With DirSync's too, the first release's permissions together would imply every later one.
    const withheld = [...permissions, 'DirSync.ReadWrite.All'];
    const others = PERMISSIONS.filter((each) => !withheld.includes(each));
    return withScopes(administrator.accessToken, others.join(' '));
  });
  // `User.Read.All` includes `User.Read`, which shows the organization's basic properties.
  expect(opened).toEqual(named(ORGANIZATION));
  const basic = await withScopes(administrator.accessToken, 'User.ReadBasic.All');
  expect(await notAnswering(403, basic)).toEqual(named(BASIC_USERS));
  expect(await headOf()).toEqual(before);
});

test('without a role, every scope opens only reads to a member, and less to a guest', async () => {
  const [member, guest] = await Promise.all([tokenOfNew(), tokenOfNew({ userType: 'Guest' })]);
  const before = await headOf();
  const others = operations.filter(({ name }) => !SUBSCRIBING.test(name));
  expect(await notAnswering(403, member.token, others)).toEqual(memberReads());
  expect(await notAnswering(403, guest.token)).toEqual(named(ORGANIZATION));
  expect(await headOf()).toEqual(before);
});

test("User.Read opens the reads of a user's own account, as 'me'", async () => {
  const { id, token } = await tokenOfNew({ userType: 'Guest' });
  const manager = { '@odata.id': `https://graph.test/users/${own.colleague.id}` };
  await own.tenant.graph.put(`/users/${id}/manager/$ref`, manager);
  const ofUser = operations.filter(({ path }) => path.startsWith('/v1.0/users/{id}'));
  const asMe = ofUser.map((each) => ({ ...each, path: each.path.replace('users/{id}', 'me') }));
  const closed = ofUser
    .map(({ name }) => name)
    .filter(
      (name) =>
        !READS.test(name) ||
        /appRoleAssignments|PermissionGrants|provisionedAccounts|authentication|signInSessions|applicationAccess/.test(
          name,
        ),
    );
  const reader = await withScopes(token, 'User.Read');
  // This user has none of the links and licences that the examples name.
  const absent = asMe.filter(({ name, path }) => path.includes('{') && !closed.includes(name));
  expect(await notAnswering(404, reader, absent)).toEqual([]);
  const others = asMe.filter((each) => !absent.includes(each));
  expect(await notAnswering(200, reader, others)).toEqual(closed);
  const refused = asMe.filter(({ name }) => closed.includes(name));
  expect(await notAnswering(403, reader, refused)).toEqual([]);
});

test("another tenant's administrator gets 404 on every route that names an object", async () => {
  const other = await deployment.createTenant();
  const theirs = await (await createDelegatedClient(other, EVERY_SCOPE)).signIn(other.admin);
  const naming = operations.filter(({ path }) => path.includes('{id}'));
  expect(await notAnswering(404, theirs.accessToken, naming)).toEqual([]);
  const { aio } = decodeJwt(theirs.accessToken);
  const borrowed = await changed(administrator.accessToken, { aio });
  expect(await notAnswering(401, borrowed, operations.slice(0, 1))).toEqual([]);
});

// The last two tests change and delete what their tenants hold.
test('an owner may also change what they own, and nothing else', async () => {
  const owned = await furnishedTenant(deployment);
  const { tenant, group, application, principal } = owned;
  const owner = await tenant.createUser();
  const reference = { '@odata.id': `https://graph.test/users/${owner.id}` };
  const objects = { groups: group, applications: application, servicePrincipals: principal };
  for (const [collection, { id }] of Object.entries(objects)) {
    await tenant.graph.post(`/${collection}/${id}/owners/$ref`, reference);
  }
  const { graph } = await (await createDelegatedClient(tenant, EVERY_SCOPE)).signIn(owner);
  const answers: string[] = [];
  for (const operation of operations.filter(
    ({ name }) => !READS.test(name) && !SUBSCRIBING.test(name),
  )) {
    const { status } = await send(operation, exampleOf(operation, owned), graph.headers);
    if (status !== 403) answers.push(`${operation.name}: ${status < 300 ? 'done' : status}`);
  }
  const ofOwned =
    /0\/(groups|applications|servicePrincipals)\/\{id\}(?!\/(appRoleAssignments|grantForAll|restore|synchronization))/;
  const writes = named(ofOwned).filter((name) => !READS.test(name));
  expect(answers).toEqual(writes.map((name) => `${name}: done`));
});

test('a scope and a role together open every route', async () => {
  const problems: string[] = [];
  for (const operation of operations) {
    // A write may also demand, of the caller, every permission that its object has.
    const scope = operation.method === 'GET' ? operation.permissions[0]! : EVERY_SCOPE;
    const headers = bearer(await withScopes(administrator.accessToken, scope));
    const { status } = await send(operation, exampleOf(operation, own), headers);
    if (status >= 300) problems.push(`${operation.name}: ${status}`);
  }
  expect(problems).toEqual([]);
});
