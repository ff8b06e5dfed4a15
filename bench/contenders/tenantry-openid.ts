import type { JSONWebKeySet } from 'jose';
import type { OpenIdClient } from './openid-workload.js';
import { registerClient, type WritableTenant } from './tenantry-client.js';

const SCOPE = 'openid profile User.Read';
const POLICIES = 50;
const GROUPS = 200;
const GROUPS_OF_A_POLICY = GROUPS / POLICIES;
/** Graph adds this many members at once. */
const MEMBERS_AT_ONCE = 20;

export async function registerOpenIdClient(scene: WritableTenant): Promise<OpenIdClient> {
  const { client, tenant } = scene;
  return {
    authorize: `/${tenant.id}/oauth2/v2.0/authorize`,
    token: `/${tenant.id}/oauth2/v2.0/token`,
    keys: await client.json<JSONWebKeySet>(`/${tenant.id}/discovery/v2.0/keys`),
    credentials: await registerClient(scene, SCOPE),
    scope: SCOPE,
  };
}

async function create(
  { client, headers }: WritableTenant,
  path: string,
  json: object,
): Promise<string> {
  return (await client.json<{ id: string }>(`/v1.0/${path}`, { json, headers })).id;
}

async function groupOf(
  scene: WritableTenant,
  name: string,
  users: readonly string[],
): Promise<string> {
  const { client, headers } = scene;
  const kind = { mailEnabled: false, securityEnabled: true };
  const id = await create(scene, 'groups', { displayName: name, mailNickname: name, ...kind });
  for (let from = 0; from < users.length; from += MEMBERS_AT_ONCE) {
    const members = users.slice(from, from + MEMBERS_AT_ONCE).map((user) => client.url + user);
    const json = { 'members@odata.bind': members };
    await client.send(`/v1.0/groups/${id}`, { method: 'PATCH', json, headers });
  }
  return id;
}

/**
 * Puts the users into 200 groups, under 50 enabled policies that each name four of those. Half apply
 * and are met, and half block an address range that the users are not in.
 */
export async function imposePolicies(
  scene: WritableTenant,
  users: readonly string[],
): Promise<void> {
  const groups = await Promise.all(
    Array.from({ length: GROUPS }, (_, number) => groupOf(scene, `group${number}`, users)),
  );
  const elsewhere = await create(scene, 'identity/conditionalAccess/namedLocations', {
    '@odata.type': '#microsoft.graph.ipNamedLocation',
    displayName: 'Elsewhere',
    ipRanges: [{ '@odata.type': '#microsoft.graph.iPv4CidrRange', cidrAddress: '192.0.2.0/24' }],
  });
  for (let number = 0; number < POLICIES; number++) {
    const blocks = number % 2 === 0;
    await create(scene, 'identity/conditionalAccess/policies', {
      displayName: `Policy ${number}`,
      state: 'enabled',
      conditions: {
        users: { includeGroups: groups.splice(0, GROUPS_OF_A_POLICY) },
        applications: { includeApplications: ['All'] },
        ...(blocks && { locations: { includeLocations: [elsewhere] } }),
      },
      ...(blocks
        ? { grantControls: { operator: 'OR', builtInControls: ['block'] } }
        : { sessionControls: { signInFrequency: { isEnabled: true, value: 1, type: 'days' } } }),
    });
  }
}
