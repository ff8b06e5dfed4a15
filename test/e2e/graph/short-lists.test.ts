import { expect, test } from 'vitest';
import { createScimToken } from '../../support/scim.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';

const deployment = useSharedDeployment();

test.each(['/directoryRoleTemplates', '/roleManagement/directory/roleDefinitions'])(
  '%s can be paged, filtered and counted',
  async (path) => {
    const { graph } = await deployment.createTenant();
    const { value: all } = await graph.get(path);
    const pages = [await graph.get(`${path}?$top=3&$count=true`)];
    for (let link; (link = pages.at(-1)['@odata.nextLink']);) pages.push(await graph.get(link));
    expect([pages[0].value.length, pages[0]['@odata.count']]).toEqual([3, all.length]);
    expect(pages.flatMap(({ value }) => value)).toEqual(all);

    const filter = `$filter=displayName eq '${all[1].displayName.toUpperCase()}'`;
    expect((await graph.get(`${path}?${filter}`)).value).toEqual([all[1]]);
    expect((await graph.send('GET', `${path}/$count?${filter}`)).text).toBe('1');
    expect((await graph.send('GET', `${path}?$filter=nothing eq 'x'`)).status).toBe(400);
  },
);

test('a client that removes each item as it is listed misses none', async () => {
  const tenant = await deployment.createTenant();
  for (let count = 0; count < 3; count++) await createScimToken(tenant);
  const path = '/tenantry/scimTokens';
  for (let link = `${path}?$top=1`; link;) {
    const page = await tenant.graph.get(link);
    for (const { id } of page.value) await tenant.graph.send('DELETE', `${path}/${id}`);
    link = page['@odata.nextLink'];
  }
  expect(await tenant.graph.list(path)).toEqual([]);
});

test("a page's token is refused by another list", async () => {
  const tenant = await deployment.createTenant();
  await tenant.createUser();
  for (const [from, to] of [
    ['/directoryRoleTemplates', '/roleManagement/directory/roleDefinitions'],
    ['/users', '/reports/authenticationMethods/userRegistrationDetails'],
  ]) {
    const { search } = new URL((await tenant.graph.get(`${from}?$top=1`))['@odata.nextLink']);
    const { status, body } = await tenant.graph.send('GET', `${to}${search}`);
    expect([status, body.error?.message]).toEqual([400, expect.stringContaining('$skiptoken')]);
  }
});

test('the users who have no second factor can be counted', async () => {
  const tenant = await deployment.createTenant();
  await tenant.createUser();
  const path = '/reports/authenticationMethods/userRegistrationDetails';
  const counted = async (has: boolean) =>
    (await tenant.graph.send('GET', `${path}/$count?$filter=isMfaRegistered eq ${has}`)).text;
  expect([await counted(false), await counted(true)]).toEqual(['2', '0']);
  expect((await tenant.graph.get(`${path}?$count=true&$top=1`))['@odata.count']).toBe(2);
});
