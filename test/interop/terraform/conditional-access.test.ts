import { expect, onTestFinished, test, vi } from 'vitest';
import { useHttpsDeployment } from '../../e2e/clients/https-deployment.js';
import { LOCATIONS, POLICIES } from '../../support/policies.js';
import { refusingProxy } from './refusing-proxy.js';
import { fetchTools, Workspace } from './workspace.js';

// The provider sleeps for most of this time, and a clean checkout first downloads it.
vi.setConfig({ testTimeout: 900_000 });

const deployment = useHttpsDeployment();

test('policies and locations are applied, updated, imported and destroyed', async () => {
  const [tools, proxy] = await Promise.all([fetchTools(), refusingProxy()]);
  const tenant = await deployment.createTenant();
  const { id: group } = await tenant.createGroup();
  const newWorkspace = async (updated: boolean) => {
    const workspace = new Workspace(tools, tenant, proxy.url, 'conditional-access');
    onTestFinished(() => workspace.dispose());
    workspace.setVariables({ group, updated });
    await workspace.run('init');
    return workspace;
  };
  const stored = async () => {
    const policies = await tenant.graph.list(POLICIES);
    const named = (start: string) => policies.find((each) => each.displayName.startsWith(start));
    const [office] = await tenant.graph.list(LOCATIONS);
    return { office, away: named('Second'), often: named('Admin'), guests: named('Guests') };
  };

  const workspace = await newWorkspace(false);
  await workspace.apply();
  expect(await workspace.plannedChanges()).toEqual([]);
  expect((await workspace.state()).outputs.ranges).toEqual(['192.0.2.0/24', '2001:db8::/32']);
  const first = await stored();
  expect(first).toMatchObject({
    office: { isTrusted: true },
    away: {
      conditions: {
        users: { excludeGroups: [group] },
        locations: { excludeLocations: [first.office.id] },
      },
      sessionControls: { signInFrequency: { value: 8, type: 'hours' } },
    },
    often: { grantControls: null },
    guests: { state: 'enabled', grantControls: { builtInControls: ['block'] } },
  });

  workspace.setVariables({ group, updated: true });
  await workspace.apply();
  expect(await workspace.plannedChanges()).toEqual([]);
  expect(await stored()).toMatchObject({
    office: { id: first.office.id, displayName: 'Head office', isTrusted: false },
    away: {
      id: first.away.id,
      conditions: { users: { excludeGroups: [] } },
      sessionControls: null,
    },
    often: {
      conditions: { locations: null },
      sessionControls: { signInFrequency: { frequencyInterval: 'everyTime' } },
    },
    guests: { state: 'disabled' },
  });

  const adopter = await newWorkspace(true);
  const imports = Object.entries<any>((await workspace.state()).resources).map(
    ([to, { id }]) => `import {\n to = ${to}\n id = "${id}"\n}`,
  );
  expect(imports).toHaveLength(4);
  adopter.write('imports.tf', imports.join('\n'));
  expect(await adopter.plannedChanges()).toEqual([]);

  await workspace.apply('-destroy');
  expect([await tenant.graph.list(POLICIES), await tenant.graph.list(LOCATIONS)]).toEqual([[], []]);
  expect(proxy.refused).toEqual([]);
});
