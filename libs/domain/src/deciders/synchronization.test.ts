import { expect, it } from 'vitest';
import type { ServicePrincipal } from '../model/applications.js';
import type { SynchronizationTarget, TargetSetting } from '../model/synchronization.js';
import { decideTarget } from './synchronization.js';

const settingsOf = (values: object) =>
  Object.entries(values).map(([key, value]) => ({ key, value })) as TargetSetting[];

const current = {
  ...{ id: 'target', objectType: 'synchronizationTarget', servicePrincipalId: 'principal' },
  settings: settingsOf({ BaseAddress: 'here', SecretToken: '*' }),
  sealedToken: 'old for here',
} as unknown as SynchronizationTarget;

const decide = (given: object) =>
  decideTarget({
    principal: {
      id: 'principal',
      objectType: 'servicePrincipal',
      appId: 'app',
    } as ServicePrincipal,
    ...{ current, newId: 'new', given: settingsOf(given) },
    seal: (token, address) => `${token} for ${address}`,
  });

it.each([
  [{ BaseAddress: 'there' }, null],
  [{ BaseAddress: 'there', SecretToken: '*' }, null],
  [{ BaseAddress: 'there', SecretToken: 'new' }, 'new for there'],
  [{ SecretToken: 'new' }, 'new for here'],
  [{ SecretToken: '' }, null],
  [{ BaseAddress: 'here', SyncAll: 'true' }, 'old for here'],
])('after %j, the stored token is %s', (given, sealedToken) => {
  expect({ ...current, ...decide(given)[0]!.data }.sealedToken).toBe(sealedToken);
});

it.each([
  [{ BaseAddress: 'here', SecretToken: '*' }, []],
  [{ BaseAddress: '' }, ['SynchronizationTargetRemoved']],
])('%j records %j', (given, types) => {
  expect(decide(given).map(({ type }) => type)).toEqual(types);
});

it('refuses a token without an address', () => {
  expect(() => decide({ BaseAddress: '', SecretToken: 'new' })).toThrow(/needs a BaseAddress/);
});
