import { expect, it } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { createScene } from './scene.js';

const deployment = useDeployment(['--allow-outbound', 'localhost']);

it.each(['standard', 'entra'])(
  "provisions another tenant's SCIM server in the %s dialect",
  async (dialect) => {
    const other = await deployment.createTenant();
    const { url, token } = await other.graph.post('/tenantry/scimTokens', {
      displayName: 'Source',
    });
    const scene = await createScene(
      deployment,
      { dialect },
      { BaseAddress: url, SecretToken: token },
    );
    const { user, group, graph, job } = scene;
    // A user's name must be in a domain of the tenant that holds them.
    await scene.editMappings(({ attributeMappings: [userName] }) => {
      userName.source = { expression: `Append([mailNickname], "@${other.domain}")` };
    });
    const there = async (name: string, rest = '?$select=*') => {
      await job.settled();
      return (await other.graph.send('GET', `/users/${name}@${other.domain}${rest}`)).body;
    };
    const existing = await other.createUser({ userPrincipalName: `bo@${other.domain}` });
    const profile = {
      ...{ givenName: 'Ada', surname: 'Example', jobTitle: 'Analyst', department: 'Research' },
      ...{ mail: 'ada@home.test', mobilePhone: '555 0100', city: 'Exampleton', employeeId: '7' },
    };
    const [ada, bo] = [await user('ada', profile), await user('bo')];
    await scene.setManager(ada, bo);
    const team = await group('Team', ada, await group('Inner', bo));
    await scene.start(team);
    expect(await there('ada')).toMatchObject({ ...profile, accountEnabled: true });
    expect(await there('ada', '/manager')).toMatchObject({ id: existing.id });
    expect((await there('bo', '/memberOf')).value).toHaveLength(2);

    const changes = {
      givenName: 'Adah',
      department: 'Sales',
      faxNumber: '555 0101',
      country: 'NZ',
    };
    const cleared = { jobTitle: null, mobilePhone: null, city: null };
    await graph.patch(`/users/${ada.id}`, { ...changes, ...cleared });
    expect(await there('ada')).toMatchObject({ ...profile, ...changes, ...cleared });
    const findings = await job.findings('reconcile');
    expect(findings).toMatchObject([
      { action: 'unmanaged', displayName: other.admin.userPrincipalName },
    ]);

    await graph.delete(`/users/${bo.id}`);
    expect(await there('bo')).toMatchObject({ id: existing.id, accountEnabled: false });
    expect((await there('bo', '/memberOf')).value).toEqual([]);
    await scene.purge(bo);
    expect((await there('bo')).error.code).toBe('Request_ResourceNotFound');
    await graph.delete(`/groups/${team.id}`);
    expect((await there('ada')).accountEnabled).toBe(false);
    expect(await other.graph.list('/groups')).toEqual([]);
  },
);
