import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { decodeJwt } from 'jose';
import { afterAll, beforeAll, describe, expect, test, vi, type TestContext } from 'vitest';
import { ROLE_TEMPLATES } from '#domain';
import { LOOPBACK } from '#services';
import { clientCertificate } from '../../e2e/clients/certificates.js';
import { useHttpsDeployment } from '../../e2e/clients/https-deployment.js';
import { ref, rolePath } from '../../e2e/graph/scene.js';
import { eventually } from '../../support/eventually.js';
import type { TestTenant } from '../../support/tenant.js';
import { fetchTools, Workspace } from './workspace.js';

// The provider sleeps for most of this time, and a clean checkout first downloads it.
vi.setConfig({ testTimeout: 900_000, hookTimeout: 900_000 });

const deployment = useHttpsDeployment();

// Go uses no proxy for loopback, so this one sees, and refuses, just the calls to anywhere else.
const elsewhere: string[] = [];
const proxy = createServer();
for (const event of ['request', 'connect']) {
  proxy.on(event, ({ url, socket }) => {
    elsewhere.push(url);
    socket.destroy();
  });
}

let tools: Awaited<ReturnType<typeof fetchTools>>;
let certificate: string;
beforeAll(async () => {
  await once(proxy.listen(0, LOOPBACK), 'listening');
  tools = await fetchTools();
  certificate = new X509Certificate((await clientCertificate()).certificate).toString();
});
afterAll(() => {
  proxy.close();
  expect(elsewhere).toEqual([]);
});

async function workspaceFor(tenant: TestTenant, { onTestFinished }: TestContext) {
  const { port } = proxy.address() as AddressInfo;
  const workspace = new Workspace(tools, tenant, `http://${LOOPBACK}:${port}`);
  onTestFinished(() => workspace.dispose());
  workspace.setVariables({ certificate });
  await workspace.run('init');
  return workspace;
}

/** The ids of all that the module could leave behind. */
async function contentsOf({ graph }: TestTenant) {
  const paths = ['users', 'groups', 'applications', 'servicePrincipals', 'oauth2PermissionGrants'];
  const lists = [...paths, 'roleManagement/directory/roleAssignments'].map(async (path) => [
    path,
    (await graph.get(`/${path}`)).value.map(({ id }: any) => id),
  ]);
  return Object.fromEntries(await Promise.all(lists));
}

/** What Graph never shows again, and the provider's own switches. An import cannot bring these. */
const NOT_IMPORTED = {
  'azuread_application.portal': 'logo_image, prevent_duplicate_names',
  'azuread_application_certificate.worker': 'value, encoding',
  'azuread_group.staff': 'prevent_duplicate_names, writeback_enabled',
  'azuread_service_principal.graph': 'use_existing',
  'azuread_service_principal_certificate.worker': 'value, encoding',
  'azuread_user.ada': 'force_password_change, password',
  'azuread_user.ben': 'force_password_change, password',
};

/** The provider has no import for a secret or for an activated role. */
const isImportable = (address: string) => !/_password\.|_directory_role\./.test(address);

/** Has an empty workspace import the resources, and leave out what cannot be imported. */
function describeImports(adopter: Workspace, resources: Record<string, any>) {
  const block = (address: string, body: string) =>
    `resource "${address.replace('.', '" "')}" {\n${body}\n}`;
  const addresses = Object.keys(resources);
  const imports = addresses
    .filter(isImportable)
    .map((to) => `import {\n to = ${to}\n id = "${resources[to].id}"\n}`);
  const overrides = [
    ...addresses.filter((each) => !isImportable(each)).map((each) => block(each, 'count = 0')),
    ...Object.entries(NOT_IMPORTED).map(([address, names]) =>
      block(address, `lifecycle {\n ignore_changes = [${names}]\n}`),
    ),
  ];
  adopter.write('imports.tf', imports.join('\n'));
  adopter.write('override.tf', overrides.join('\n'));
  return imports.length;
}

// Each apply sleeps for a minute or more, so updating and destroying have tenants of their own, and
// all four run side by side. The provider works against Entra ID, so `strict` must let it through.
describe.concurrent.each([
  { name: 'with no delay', delay: '0s', simulate: null },
  { name: 'with a delay, under strict', delay: '1h', simulate: { strict: true } },
])('$name', ({ delay, simulate }) => {
  async function applied(context: TestContext) {
    const tenant = await deployment.createTenant();
    // Entra wants this role of a client that changes passwords.
    const client = await tenant.graph.get(`/servicePrincipals(appId='${tenant.client.clientId}')`);
    await tenant.applied.post(`${rolePath('User Administrator')}/members/$ref`, ref(client.id));
    const before = await contentsOf(tenant);
    await tenant.setDelay(delay);
    await tenant.ops.patch('', { simulate });
    const workspace = await workspaceFor(tenant, context);
    await workspace.apply();
    return { tenant, workspace, before };
  }

  test.concurrent('applies, finds, updates and imports, with no drift', async (context) => {
    const { tenant, workspace } = await applied(context);
    expect(await workspace.plannedChanges()).toEqual([]);

    const { resources, outputs } = await workspace.state();
    const idOf = (name: string) => resources[`azuread_${name}`].object_id;
    expect(outputs.found).toEqual({
      manager: idOf('user.ada'),
      users: [idOf('user.ada'), idOf('user.ben')],
      members: [idOf('user.ben')],
      groups: ['Readers'],
      application: resources['azuread_application.portal'].client_id,
      principals: ['Worker'],
      type: 'User',
      roles: simulate ? 2 : ROLE_TEMPLATES.length,
      templates: ROLE_TEMPLATES.length,
    });

    workspace.setVariables({ certificate, updated: true });
    await workspace.apply();
    expect(await workspace.plannedChanges()).toEqual([]);
    const ben = `/users/${idOf('user.ben')}?$select=jobTitle,department`;
    expect(await tenant.graph.get(ben)).toMatchObject({ jobTitle: 'Lead', department: null });
    const engineers = await tenant.graph.list(`/groups/${idOf('group.engineers')}/members`);
    expect(engineers).toMatchObject([{ id: idOf('user.ben') }]);
    const portal = `/applications/${idOf('application.portal')}?$expand=owners`;
    expect(await tenant.graph.get(portal)).toMatchObject({
      displayName: 'Staff portal',
      owners: [{ id: idOf('user.ada') }],
      info: {
        logoUrl: expect.stringContaining('/logo'),
        marketingUrl: null,
        supportUrl: 'https://portal.test/help',
      },
      web: { redirectUris: ['https://portal.test/signed-in'] },
      api: { oauth2PermissionScopes: [{ value: 'Pages.View' }] },
    });

    const { resources: updated } = await workspace.state();
    const adopter = await workspaceFor(tenant, context);
    adopter.setVariables({ certificate, updated: true });
    const count = describeImports(adopter, updated);
    expect(await adopter.apply()).toContain(`${count} imported, 0 added, 0 changed, 0 destroyed`);
    expect(Object.keys((await adopter.state()).resources)).toEqual(
      Object.keys(updated).filter(isImportable),
    );
    expect(await adopter.plannedChanges()).toEqual([]);
  });

  test.concurrent('applies a client that gets tokens, and destroys it all', async (context) => {
    const { tenant, workspace, before } = await applied(context);
    const { resources } = await workspace.state();
    const worker = {
      clientId: resources['azuread_service_principal.worker'].client_id,
      clientSecret: resources['azuread_application_password.worker'].value,
    };
    if (delay !== '0s') {
      expect((await tenant.requestToken(worker)).body.error_codes).toEqual([700016]);
      await tenant.ops.post('/sync/flush');
    }
    await eventually(async () => {
      const { body } = await tenant.requestToken(worker);
      expect(decodeJwt(body.access_token).roles).toEqual(['User.Read.All']);
    });

    await workspace.apply('-destroy');
    expect(await contentsOf(tenant)).toEqual(before);
  });
});
