import { expect, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { newGroup } from '../../support/tenant.js';
import { ALLOWED, createScene } from '../provisioning/scene.js';
import { byRule, SALES } from './scene.js';

const deployment = useDeployment(ALLOWED);

test('a change of department or of the rule creates and disables accounts at a SCIM target', async () => {
  const { user, start, active, account, members, graph } = await createScene(deployment);
  const ada = await user('ada', { department: 'Sales' });
  const ben = await user('ben', { department: 'Legal' });
  const group = await graph.post('/groups', newGroup({ displayName: 'Team', ...byRule(SALES) }));
  await start(group);
  expect(await active()).toEqual(['ada']);
  const { id } = await account('ada');

  await graph.patch(`/users/${ada.id}`, { department: 'Legal' });
  await graph.patch(`/users/${ben.id}`, { department: 'Sales' });
  expect([await active(), await members('Team')]).toEqual([['ben'], ['ben']]);
  expect(await account('ada')).toMatchObject({ id, active: false });

  await graph.patch(`/groups/${group.id}`, { membershipRule: 'user.department -eq "Legal"' });
  expect([await active(), await members('Team')]).toEqual([['ada'], ['ada']]);
  expect(await account('ada')).toMatchObject({ id });
});
