import { expect, test } from 'vitest';
import type { GlobalNameClaim, Tenant } from '../model/tenancy.js';
import { decideRestoreTenant } from './tenant-restore.js';

const ID = '11111111-0000-4000-8000-000000000000';
const tenant = { objectType: 'tenant', id: ID, displayName: 'T', domain: 't.example' } as Tenant;
const claim = (id: string, tenantId = ID, more = {}) =>
  ({ objectType: 'holding', id, tenantId, ...more }) as GlobalNameClaim;
const alone = claim('standAlone:a@t', ID, { standAloneAppId: 'a' });

test.each([
  ['an unchanged name is left', [claim('domain:a')], [claim('domain:a')], []],
  ['a freed domain is claimed again', [], [claim('domain:a')], ['NameClaimed domain:a']],
  ['a later domain is freed', [claim('domain:b')], [], ['NameReleased domain:b']],
  ['a later stand-alone appId is freed', [alone], [], ['NameReleased standAlone:a@t']],
  ['later realms and appIds are kept', [claim('realm:r'), claim('appId:a')], [], []],
  ["another's realm stays theirs", [claim('realm:r', 'other')], [claim('realm:r')], []],
])('%s', (_, present, claims, expected) => {
  const events = decideRestoreTenant({ tenant, claims: present }, { tenant, claims });
  expect(events.map(({ type, subject }) => `${type} ${subject}`)).toEqual(expected);
});

test.each(['domain:a.example', 'appId:a'])("another tenant's %s refuses the restore", (id) => {
  const present = { tenant, claims: [claim(id, 'other')] };
  expect(() => decideRestoreTenant(present, { tenant, claims: [claim(id)] })).toThrow(
    `The ${id.replace(':', ' ')} belongs to the tenant other now.`,
  );
});

test('the tenant gets its settings back, or is created, but never replaces a stranger', () => {
  const restored = (present?: Tenant) =>
    decideRestoreTenant({ tenant: present, claims: [] }, { tenant, claims: [] });
  expect(restored({ ...tenant, displayName: 'U', syncDelay: '1s' })).toMatchObject([
    { type: 'TenantUpdated', data: { displayName: 'T', syncDelay: null } },
  ]);
  expect(restored()).toMatchObject([{ type: 'TenantCreated', data: { domain: 't.example' } }]);
  expect(() => restored({ ...tenant, domain: 'u.example' })).toThrow('Another tenant, u.example');
});

test.each([
  ['the system log', { ...tenant, id: 'system' }, []],
  ['another kind of object', { ...tenant, objectType: 'signingKey' }, []],
  ["an operator token's id", tenant, [claim('operator:on-call')]],
  ['a claim of another kind', tenant, [claim('domain:a', ID, { objectType: 'tenant' })]],
])('a backup that registers %s is refused', (_, saved, claims) => {
  const restore = () =>
    decideRestoreTenant({ tenant: undefined, claims: [] }, { tenant: saved as Tenant, claims });
  expect(restore).toThrow('something other than a tenant and its names');
});
