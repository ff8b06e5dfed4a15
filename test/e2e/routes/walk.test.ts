import { decodeJwt } from 'jose';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import {
  CONSENT_AUDIENCE,
  CONSENT_PATH,
  FIRST_SIGN_IN_AUDIENCE,
  FIRST_SIGN_IN_PATH,
  OWN_CONSENTS_AUDIENCE,
  OWN_CONSENTS_PATH,
  OWN_METHODS_AUDIENCE,
  OWN_METHODS_PATH,
  PASSWORD_CHANGE_AUDIENCE,
  PASSWORD_CHANGE_PATH,
  PASSWORD_RESET_AUDIENCE,
  PASSWORD_RESET_PATH,
  PERMISSIONS,
  withImplied,
  type User,
  WITHDRAWAL_AUDIENCE,
  WITHDRAWAL_PATH,
} from '#domain';
import { useDeployment } from '../../support/deployment.js';
import type { Answer } from '../../support/http.js';
import { startNameServer } from '../../support/name-server.js';
import { ScimTarget } from '../../support/scim-target.js';
import { WebhookReceiver } from '../../support/webhook-receiver.js';
import { readOperations, type Operation } from './document.js';
import { exampleOf } from './examples.js';
import { furnishedTenant, type FurnishedTenant } from './furnished-tenant.js';
import { bearer, send, type Request } from './requests.js';
import { signersOf } from './signing.js';

// Most tests here send a request to each of some 250 routes.
vi.setConfig({ testTimeout: 300_000 });

const nameServer = await startNameServer();
afterAll(() => nameServer.close());
const scimTarget = await ScimTarget.start();
afterAll(() => scimTarget.close());
const receiver = await WebhookReceiver.start(afterAll);
const deployment = useDeployment([
  '--dns-servers',
  nameServer.address,
  '--allow-outbound',
  '127.0.0.1',
]);
const operator = bearer(deployment.operatorToken);

let operations: Operation[];
let own: FurnishedTenant;
let other: FurnishedTenant;
let sign: Awaited<ReturnType<typeof signersOf>>;
beforeAll(async () => {
  operations = await readOperations(deployment);
  [own, other] = await Promise.all([
    furnishedTenant(deployment, scimTarget, receiver),
    furnishedTenant(deployment),
  ]);
  sign = await signersOf(deployment);
});

const now = () => Math.floor(Date.now() / 1000);
const accessTo = (...kinds: string[]) => operations.filter(({ access }) => kinds.includes(access));
const outcome = ({ status, body }: Answer) => `${status} ${body?.error?.code ?? ''}`.trim();
const headOf = async ({ tenant }: FurnishedTenant) => (await tenant.ops.get('/sync')).head;

/** The first client's token with some claims changed, and properly signed. */
async function tokenWith(changes: object, signer = sign.sts) {
  const claims = decodeJwt(own.tenant.graph.headers.authorization!.replace('Bearer ', ''));
  return bearer(await signer({ ...claims, wids: undefined, ...changes }));
}

/** The routes have a user each, because a new password changes its user's stamp. */
const LOGIN_ROUTES = {
  [CONSENT_PATH]: { aud: CONSENT_AUDIENCE, user: 'newcomer' },
  [OWN_CONSENTS_PATH]: { aud: OWN_CONSENTS_AUDIENCE, user: 'newcomer' },
  [WITHDRAWAL_PATH]: { aud: WITHDRAWAL_AUDIENCE, user: 'newcomer' },
  [OWN_METHODS_PATH]: { aud: OWN_METHODS_AUDIENCE, user: 'newcomer' },
  [PASSWORD_CHANGE_PATH]: { aud: PASSWORD_CHANGE_AUDIENCE, user: 'colleague' },
  [PASSWORD_RESET_PATH]: { aud: PASSWORD_RESET_AUDIENCE, user: 'forgetful' },
  // Its token names the federation, since there is no user yet.
  [FIRST_SIGN_IN_PATH]: { aud: FIRST_SIGN_IN_AUDIENCE, user: 'openFederation' },
} as const;
const loginRouteOf = ({ path }: Operation) => LOGIN_ROUTES[path as keyof typeof LOGIN_ROUTES];
const loginUserOf = (operation: Operation) => own[loginRouteOf(operation).user];

async function loginTokenWith(operation: Operation, changes: object, signer = sign.login) {
  const { aud } = loginRouteOf(operation);
  const claims = { aud, tid: own.tenant.id, sub: loginUserOf(operation).id };
  return bearer(await signer({ ...claims, exp: now() + 600, ...changes }));
}

/** Sends each operation's example, and expects this of them all, and that nothing is stored. */
async function expectOfAll(
  chosen: Operation[],
  wanted: string,
  headersFor: (operation: Operation) => object | Promise<object>,
  requestFor = (operation: Operation): Request => exampleOf(operation, own),
) {
  expect(chosen).not.toHaveLength(0);
  const heads = () => Promise.all([own, other].map(headOf));
  const before = await heads();
  const others: string[] = [];
  for (const operation of chosen) {
    const got = outcome(await send(operation, requestFor(operation), await headersFor(operation)));
    if (got !== wanted) others.push(`${operation.name}: ${got}`);
  }
  expect(others).toEqual([]);
  expect(await heads()).toEqual(before);
}

const UNAUTHENTICATED = '401 InvalidAuthenticationToken';
const FORBIDDEN = '403 Authorization_RequestDenied';
const NOT_FOUND = '404 Request_ResourceNotFound';

test('every route says who may call it', () => {
  const accessUnder = (prefix: string) => [
    ...new Set(operations.filter(({ path }) => path.startsWith(prefix)).map((o) => o.access)),
  ];
  expect(['/v1.0/', '/ops/', '/internal/', '/metrics', '/scim/'].map(accessUnder)).toEqual([
    ['permission'],
    ['operator'],
    ['login'],
    ['metrics'],
    ['scim'],
  ]);
  const undeclared = accessTo('permission').filter(({ permissions }) => permissions.length === 0);
  expect(undeclared.map(({ name }) => name)).toEqual(['POST /v1.0/$batch']);
});

describe('the directory API', () => {
  const declared = () => accessTo('permission').filter(({ permissions }) => permissions.length > 0);

  test.each([
    ['no token', async () => ({})],
    ['an expired token', () => tokenWith({ exp: now() - 60 })],
    ['a token for another API', () => tokenWith({ aud: own.principal.appId })],
    ["a token signed with login's key", () => tokenWith({}, sign.login)],
  ])('refuses %s on every route', async (_what, make) => {
    const headers = await make();
    await expectOfAll(accessTo('permission'), UNAUTHENTICATED, () => headers);
  });

  test('refuses a client with no permission on every route, alone or in a batch', async () => {
    const { graph } = await own.tenant.createClient([]);
    await expectOfAll(declared(), FORBIDDEN, () => graph.headers);
    const parts = declared().map((operation) => {
      const { keys, body } = exampleOf(operation, own);
      const url = operation.path.replace(/\{(\w+)\}/g, (_all, name) => keys[name]!);
      return { id: operation.name, method: operation.method, url, body };
    });
    while (parts.length > 0) {
      const { responses } = await graph.post('/$batch', { requests: parts.splice(0, 20) });
      expect(responses.filter((answer: Answer) => outcome(answer) !== FORBIDDEN)).toEqual([]);
    }
  });

  test("refuses a token with every permission but the route's own", () =>
    expectOfAll(declared(), FORBIDDEN, ({ permissions }) => {
      const roles = PERMISSIONS.filter((each) => !permissions.includes(each));
      // All of the first release's permissions together imply every later one.
      const isWhole = withImplied(roles).size === PERMISSIONS.length;
      return tokenWith({
        roles: roles.filter((each) => !isWhole || each !== 'DirSync.ReadWrite.All'),
      });
    }));

  test("lets a token with only a route's first permission read it", () =>
    expectOfAll(
      declared().filter(({ method }) => method === 'GET'),
      '200',
      ({ permissions }) => tokenWith({ roles: permissions.slice(0, 1) }),
    ));

  test("gives 404 for another tenant's object, on every route that names one", () =>
    expectOfAll(
      declared().filter(({ path }) => path.includes('{id}')),
      NOT_FOUND,
      () => other.tenant.graph.headers,
    ));

  test("gives 404 for another tenant's object under, or linked to, one's own", async () => {
    const secondKey = ({ path }: Operation) => /\{id\}.*\{/.test(path);
    await expectOfAll(
      // Every user's password has the same id, as has every principal's template of a job.
      declared().filter(
        (each) => secondKey(each) && !/\/((passwordM|m)ethods|templates)\//.test(each.path),
      ),
      NOT_FOUND,
      () => own.tenant.graph.headers,
      (operation) => {
        const [mine, theirs] = [exampleOf(operation, own), exampleOf(operation, other)];
        return { ...mine, keys: { ...theirs.keys, id: mine.keys.id! } };
      },
    );
    const links = declared().filter(({ body }) => {
      const { '@odata.id': reference, principalId } = body?.properties ?? {};
      return reference ?? principalId;
    });
    await expectOfAll(
      links,
      NOT_FOUND,
      () => own.tenant.graph.headers,
      (operation) => {
        const [mine, theirs] = [exampleOf(operation, own), exampleOf(operation, other)];
        if (operation.path.endsWith('/roleAssignments')) return theirs;
        const end = operation.path.endsWith('AssignedTo') ? 'resourceId' : 'principalId';
        return { ...mine, body: { ...theirs.body, [end]: mine.body[end] } };
      },
    );
  });

  test("lists and looks up nothing of another tenant's", async () => {
    const readers = declared().filter(
      ({ method, path }) => !path.includes('{') && (method === 'GET' || path.endsWith('getByIds')),
    );
    const seenBy = async ({ tenant }: FurnishedTenant) => {
      const answers = readers.map((each) => send(each, exampleOf(each, own), tenant.graph.headers));
      const text = (await Promise.all(answers)).map((answer) => answer.text).join();
      return own.ids.filter((id) => text.includes(id));
    };
    // Only the newest events can show a federation, so it may or may not be seen.
    const listed = own.ids.filter((id) => id !== own.federation.id);
    expect(await seenBy(own)).toEqual(expect.arrayContaining(listed));
    expect(await seenBy(other)).toEqual([]);
  });

  test('refuses a token that names another tenant in Tenantry-Tenant', () =>
    expectOfAll(accessTo('permission'), FORBIDDEN, () => ({
      ...other.tenant.graph.headers,
      'tenantry-tenant': own.tenant.id,
    })));
});

describe('SCIM', () => {
  const ofResources = () => accessTo('scim').filter(({ path }) => /Users|Groups|search/.test(path));

  test.each([
    ['no token', async () => ({})],
    ['an expired access token', () => tokenWith({ exp: now() - 60 })],
    [
      "one SCIM token's name with another's secret",
      async () => bearer(own.scimToken.token.slice(0, -43) + other.scimToken.token.slice(-43)),
    ],
  ])('refuses %s on every route', async (_what, make) => {
    const headers = await make();
    await expectOfAll(accessTo('scim'), '401', () => headers);
  });

  test('refuses an access token without the permission', async () => {
    const changes = ofResources().filter(({ name }) => !/^GET|search$/.test(name));
    await expectOfAll(ofResources(), '403', () => tokenWith({ roles: ['Domain.Read.All'] }));
    await expectOfAll(changes, '403', () => tokenWith({ roles: ['Directory.Read.All'] }));
  });

  test("gives 404 for another tenant's object", () =>
    expectOfAll(
      ofResources().filter(({ path }) => path.includes('{id}')),
      '404',
      () => bearer(other.scimToken.token),
    ));

  test('has tokens that open no other API', () =>
    expectOfAll(accessTo('permission', 'operator', 'metrics', 'login'), UNAUTHENTICATED, () =>
      bearer(own.scimToken.token),
    ));
});

test.each([
  ['no token', () => ({})],
  ["a tenant's token with every permission", () => own.tenant.graph.headers],
  ['the operator token with a letter more', () => bearer(`${deployment.operatorToken}0`)],
])("the operator's, the metrics' and login's routes refuse %s", (_what, headers) =>
  expectOfAll(accessTo('operator', 'metrics', 'login'), UNAUTHENTICATED, headers),
);

test.each([
  ['the operator token', () => operator],
  ['an expired token', (route: Operation) => loginTokenWith(route, { exp: now() - 60 })],
  [
    'a token for another audience',
    (route: Operation) => loginTokenWith(route, { aud: 'urn:other' }),
  ],
  ["a token signed with the STS's key", (route: Operation) => loginTokenWith(route, {}, sign.sts)],
])("login's own routes refuse %s", (_what, headers) =>
  expectOfAll(accessTo('login'), UNAUTHENTICATED, headers),
);

// Last, because it deletes the tenant and rolls the signing key over.
test('every route takes the same request from the right caller, and answers as documented', async () => {
  const stores = await deployment.openStores();
  const userIds = accessTo('login').map((route) => loginUserOf(route).id);
  const users = await stores.directory!.objects(own.tenant.id, userIds);
  await stores.close();
  const callers: Record<string, object> = {
    anyone: {},
    permission: own.tenant.graph.headers,
    operator,
    metrics: operator,
    scim: bearer(own.scimToken.token),
  };
  for (const route of accessTo('login')) {
    const user = users.find(({ id }) => id === loginUserOf(route).id) as User | undefined;
    callers[route.path] = await loginTokenWith(route, { stamp: user?.sessionStamp });
  }
  for (const { path } of operations.filter(({ name }) => name.endsWith('/resetPassword'))) {
    callers[path] = { ...operator, 'tenantry-tenant': own.tenant.id };
  }
  const [{ kid }] = (await deployment.ops.get('/keys')).value;

  const problems: string[] = [];
  for (const operation of operations) {
    const example = exampleOf(operation, own);
    const query = operation.query.includes('$select')
      ? [example.query, `${example.query}&$select=*`]
      : [example.query];
    for (const each of query) {
      const request = { ...example, keys: { ...example.keys, kid }, query: each };
      const answer = await send(
        operation,
        request,
        callers[operation.path] ?? callers[operation.access],
      );
      // Sign-in's steps need what the step before gave, and have suites of their own.
      const served = answer.status < 500 && !answer.text.includes('There is no such route');
      const fine = operation.access === 'anyone' ? served : answer.status < 300;
      if (!fine) problems.push(`${operation.name}: ${answer.status} ${answer.text}`);
      problems.push(...operation.departures(answer).map((what) => `${operation.name}: ${what}`));
    }
  }
  expect(problems).toEqual([]);
});
