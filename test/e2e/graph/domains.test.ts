import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { Deployment } from '../../support/deployment.js';
import type { Api } from '../../support/http.js';
import { unique, type TestTenant } from '../../support/tenant.js';
import { duplicate, invalid, missing, outcome } from './answers.js';
import { startNameServer } from '../../support/name-server.js';
import { newCertificate, newFederation } from './scene.js';

const deployment = new Deployment();
const dns = await startNameServer();
beforeAll(() => deployment.start({ flags: ['--dns-servers', dns.address] }).then(() => {}));
afterAll(() => Promise.all([deployment.dispose(), dns.close()]));

let tenant: TestTenant, graph: Api, name: string;
beforeEach(async () => {
  tenant = await deployment.createTenant();
  graph = tenant.graph;
  name = `${unique('d')}.test`;
});

/** Adds a domain, and returns the text that its TXT record must have. */
async function add(api: Api, id: string): Promise<string> {
  await api.post('/domains', { id });
  const [record] = await api.list(`/domains/${id}/verificationDnsRecords`);
  expect(record).toMatchObject({ recordType: 'Txt', label: id });
  return record.text;
}

const verify = (api: Api, id = name) => outcome(api, 'POST', `/domains/${id}/verify`);

async function addVerified(id = name) {
  dns.records.set(id, [await add(graph, id)]);
  await graph.post(`/domains/${id}/verify`);
}

describe('a domain', () => {
  test('is verified only by its own TXT record', async () => {
    const token = await add(graph, name);
    expect(await graph.get(`/domains/${name.toUpperCase()}`)).toMatchObject({
      id: name,
      isVerified: false,
      isDefault: false,
      authenticationType: 'Managed',
    });
    expect(await verify(graph)).toEqual(invalid(token));
    dns.records.set(name, ['v=spf1 -all', `${token}x`]);
    expect(await verify(graph)).toEqual(invalid(token));
    dns.failing.add(name);
    expect(await verify(graph)).toEqual(invalid('could not be looked up'));
    dns.failing.delete(name);
    dns.records.set(name, ['v=spf1 -all', token]);
    expect(await graph.post(`/domains/${name}/verify`)).toMatchObject({ isVerified: true });
    await tenant.createUser({ userPrincipalName: `someone@${name}` });
    expect((await deployment.ops.get(`/tenants/${name}`)).id).toBe(tenant.id);
  });

  test('is held by one tenant at a time, and one token is no good to another', async () => {
    const rival = (await deployment.createTenant()).graph;
    const tokens = [await add(graph, name), await add(rival, name)];
    dns.records.set(name, [tokens[0]!]);
    expect(await verify(rival)).toEqual(invalid(tokens[1]!));
    dns.records.set(name, tokens);
    const answers = await Promise.all([verify(graph), verify(rival)]);
    expect(answers.map(([status]) => status).sort()).toEqual([200, 409]);
    const [winner, loser] = answers[0]![0] === 200 ? [graph, rival] : [rival, graph];
    expect(await outcome(winner, 'DELETE', `/domains/${name}`)).toEqual([204]);
    expect(await verify(loser)).toEqual([200]);
  });

  test('has a well-formed name, stored in lower case and Punycode, once', async () => {
    const create = (id: string) => outcome(graph, 'POST', '/domains', { id });
    for (const id of ['test', 'a b.test', '*.a.test', 'a..test', 'https://a.test', '127.0.0.1'])
      expect(await create(id), id).toEqual(invalid('domain name'));
    expect((await graph.post('/domains', { id: 'Bücher.TEST' })).id).toBe('xn--bcher-kva.test');
    expect(await create('xn--bcher-kva.test')).toEqual(duplicate('id'));
  });

  test('can be the default once verified, and stays while anything depends on it', async () => {
    const remove = (id: string) => outcome(graph, 'DELETE', `/domains/${id}`);
    const setDefault = (id: string, isDefault = true) =>
      outcome(graph, 'PATCH', `/domains/${id}`, { isDefault });
    await add(graph, 'unproven.test');
    expect(await setDefault('unproven.test')).toEqual(invalid('verified'));
    await addVerified();
    expect(await setDefault(name)).toEqual([204]);
    expect(await setDefault(name, false)).toEqual(invalid('another domain'));
    expect(await graph.list('/domains?$filter=isDefault eq true')).toMatchObject([{ id: name }]);
    expect(await remove(name)).toEqual(invalid('default'));
    expect(await remove(tenant.domain)).toEqual(invalid('initial'));
    await setDefault(tenant.domain);

    const user = await tenant.createUser({ userPrincipalName: `someone@${name}` });
    expect(await remove(name)).toEqual(invalid('in use'));
    await graph.delete(`/users/${user.id}`);
    await graph.post('/domains', { id: `sub.${name}` });
    expect(await remove(name)).toEqual(invalid('subdomains'));
    expect([await remove(`sub.${name}`), await remove(name)]).toEqual([[204], [204]]);
    expect(await outcome(graph, 'POST', `/directory/deletedItems/${user.id}/restore`)).toEqual(
      invalid('verified domain'),
    );
  });

  test('answers even a write that changes nothing with its position', async () => {
    const { headers } = await graph.send('PATCH', `/domains/${tenant.domain}`, {});
    expect(headers.get('tenantry-position')).toMatch(/^\d+$/);
  });

  test("does not take in a subdomain that is another tenant's", async () => {
    await addVerified();
    const { domain } = await deployment.createTenant({ domain: `theirs.${name}` });
    expect((await graph.post('/domains', { id: domain })).isVerified).toBe(false);
    expect((await verify(graph, domain))[0]).toBe(409);
  });
});

describe('federation', () => {
  test('is set, changed and removed on a verified root, and its subdomains follow', async () => {
    const settings = { ...(await newFederation()), signOutUri: 'https://provider.test/out' };
    const [path, sub] = [`/domains/${name}/federationConfiguration`, `sub.${name}`];
    dns.records.set(name, [await add(graph, name)]);
    expect(await outcome(graph, 'POST', path, settings)).toEqual(invalid('verified'));
    await verify(graph);
    const subdomain = await graph.post('/domains', { id: sub });
    expect(subdomain).toMatchObject({ isVerified: true, isRoot: false });
    expect(
      await outcome(graph, 'POST', `/domains/${sub}/federationConfiguration`, settings),
    ).toEqual(invalid(`federate ${name} instead`));

    const { status, body } = await graph.send('POST', path, settings);
    expect([status, (await outcome(graph, 'POST', path, settings))[0]]).toEqual([201, 409]);
    const changes = { nextSigningCertificate: await newCertificate(), signOutUri: null };
    expect(await outcome(graph, 'PATCH', `${path}/${body.id}`, changes)).toEqual([204]);
    expect(await graph.list(path)).toMatchObject([
      { ...settings, ...changes, preferredAuthenticationProtocol: 'wsFed' },
    ]);
    const kinds = async () =>
      (await graph.list(`/domains?$filter=endswith(id,'${name}')`)).map(
        (domain) => domain.authenticationType,
      );
    expect(await kinds()).toEqual(['Federated', 'Federated']);

    const user = tenant.newUser({ userPrincipalName: `a@${sub}`, passwordProfile: undefined });
    expect(await outcome(graph, 'POST', '/users', user)).toEqual(invalid('onPremisesImmutableId'));
    const { id } = await graph.post('/users', { ...user, onPremisesImmutableId: 'aGk=' });
    expect(await outcome(graph, 'PATCH', `/users/${id}`, { onPremisesImmutableId: null })).toEqual(
      invalid('onPremisesImmutableId'),
    );
    expect(await outcome(graph, 'DELETE', `${path}/${body.id}`)).toEqual([204]);
    expect(await outcome(graph, 'GET', `${path}/${body.id}`)).toEqual(missing(body.id));
    expect(await kinds()).toEqual(['Managed', 'Managed']);
  });

  test('is refused with a setting that is missing, unsafe or unsupported', async () => {
    const path = `/domains/${tenant.domain}/federationConfiguration`;
    const settings = await newFederation();
    for (const [property, value] of [
      ['issuerUri', undefined],
      ['passiveSignInUri', 'http://provider.test/ls'],
      ['signOutUri', 'javascript:void(0)'],
      ['signingCertificate', 'bm90IGEgY2VydGlmaWNhdGU='],
      ['signingCertificate', undefined],
      ['preferredAuthenticationProtocol', 'cas'],
      ['clientId', 'only-for-oidc'],
      ['federatedIdpMfaBehavior', 'sometimes'],
    ] as const) {
      const body = { ...settings, [property]: value };
      expect(await outcome(graph, 'POST', path, body)).toEqual(invalid(property));
    }
    expect(await graph.list(path)).toEqual([]);
  });
});

test('the organization is a collection of one, which lists the verified domains', async () => {
  await add(graph, name);
  const path = `/organization/${tenant.id}`;
  const changes = { city: 'Oslo', technicalNotificationMails: ['it@example.test'] };
  expect(await outcome(graph, 'PATCH', path, changes)).toEqual([204]);
  expect(await graph.list('/organization')).toMatchObject([
    {
      id: tenant.id,
      ...changes,
      verifiedDomains: [{ name: tenant.domain, isDefault: true, isInitial: true }],
    },
  ]);
  expect(await outcome(graph, 'PATCH', path, { syncDelay: '0' })).toEqual(invalid('syncDelay'));
  expect((await outcome(graph, 'DELETE', path))[0]).toBe(405);
});
