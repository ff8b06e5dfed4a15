import { describe, expect, it } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { ENTERPRISE } from '../../support/scim-target.js';
import { ALLOWED, createScene } from './scene.js';

const deployment = useDeployment(ALLOWED);

describe.each(['standard', 'entra'])('in the %s dialect', (dialect) => {
  it('creates, updates and clears an account', async () => {
    const { user, start, account, graph, upn, target } = await createScene(deployment, { dialect });
    const ada = await user('ada', { givenName: 'Ada', surname: 'Example', jobTitle: 'Analyst' });
    await user('unassigned');
    await start(ada);
    expect([...target.users.values()]).toMatchObject([
      { userName: upn('ada'), externalId: 'ada', active: true, title: 'Analyst' },
    ]);

    const changes = { givenName: 'Adah', displayName: 'Adah Example', department: 'Research' };
    await graph.patch(`/users/${ada.id}`, { ...changes, mail: upn('adah'), jobTitle: null });
    const changed = await account('ada');
    expect(changed).toMatchObject({
      name: { givenName: 'Adah', familyName: 'Example' },
      displayName: 'Adah Example',
      emails: [{ type: 'work', value: upn('adah') }],
      [ENTERPRISE]: { department: 'Research' },
    });
    expect(changed.title).toBeUndefined();

    await graph.patch(`/users/${ada.id}`, { accountEnabled: false });
    expect(await account('ada')).toMatchObject({ id: changed.id, active: false });
  });

  it('sends a group with all of the users below it', async () => {
    const { user, group, start, members, leave, active } = await createScene(deployment, {
      dialect,
    });
    const [ada, bo, cy] = [await user('ada'), await user('bo'), await user('cy')];
    const inner = await group('Inner', bo, cy);
    await start(await group('Outer', ada, inner));
    expect(await members('Outer')).toEqual(['ada', 'bo', 'cy']);
    expect(await members('Inner')).toEqual(['bo', 'cy']);

    await leave(inner, bo);
    expect(await members('Outer')).toEqual(['ada', 'cy']);
    expect(await members('Inner')).toEqual(['cy']);
    expect(await active()).toEqual(['ada', 'cy']);
  });
});
