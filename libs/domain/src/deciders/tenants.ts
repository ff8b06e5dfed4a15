import { event, type NewEvent } from '../events/event.js';
import type { PasswordCredential } from '../model/credentials.js';
import { BUILT_IN_PRINCIPALS, GRAPH_APP_ID } from '../model/built-in.js';
import { globalNameId } from '../model/global-names.js';
import { PERMISSION_IDS } from '../model/permissions.js';
import type { DirectoryRole } from '../model/people.js';
import {
  GLOBAL_ADMINISTRATOR,
  ROLE_TEMPLATES,
  type RoleTemplate,
} from '../model/role-templates.js';
import type { GlobalNameClaim, Organization, Simulation, Tenant } from '../model/tenancy.js';
import { assigned } from './assignments.js';
import { updated } from './differences.js';
import { domainInUse, type TwoLogs } from './domains.js';
import { nameClaimed, nameReleased } from './global-names.js';
import { linked } from './links.js';
import { Refusal } from './refusal.js';
import { decideCreatePrincipal, PRINCIPAL_DEFAULTS } from './service-principals.js';
import { decideCreateUser } from './users.js';

export interface NewTenant {
  readonly id: string;
  readonly displayName: string;
  readonly domain: string;
  readonly admin: { readonly id: string; readonly sealedPasswordHash: string };
  readonly client: { readonly appId: string; readonly credential: PasswordCredential };
  readonly time: string;
  readonly newId: () => string;
}

export function roleActivated(id: string, template: RoleTemplate): NewEvent {
  const { id: roleTemplateId, displayName, description } = template;
  const data = { roleTemplateId, displayName, description };
  return event('DirectoryRoleActivated', { objectType: 'directoryRole', id }, data);
}

export function decideRequestRole(role: DirectoryRole): NewEvent[] {
  return role.wasRequested ? [] : [event('DirectoryRoleRequested', role, { wasRequested: true })];
}

function rolesAndAdministrator({ admin, domain, time, newId }: NewTenant): NewEvent[] {
  const properties = {
    accountEnabled: true,
    displayName: 'Administrator',
    mailNickname: 'admin',
    userPrincipalName: `admin@${domain}`,
  };
  const user = { objectType: 'user', id: admin.id } as const;
  const events = decideCreateUser('managed', { ...admin, properties, time });
  for (const template of ROLE_TEMPLATES) {
    const role = { objectType: 'directoryRole', id: newId() } as const;
    events.push(roleActivated(role.id, template));
    if (template.id === GLOBAL_ADMINISTRATOR) events.push(linked('member', role, user));
  }
  return events;
}

function principals({ id: tenantId, client, newId }: NewTenant): NewEvent[] {
  const assignee = { objectType: 'servicePrincipal', id: newId() } as const;
  const properties = {
    displayName: 'Tenantry management client',
    passwordCredentials: [client.credential],
  };
  const events = decideCreatePrincipal(
    { kind: 'unused' },
    {
      tenantId,
      id: assignee.id,
      appId: client.appId,
      properties,
      ownOrigins: [],
      delayExempt: true,
    },
  );
  for (const builtIn of BUILT_IN_PRINCIPALS) {
    // Only these first events skip the delay. A later assignment waits like any other grant.
    const subject = { objectType: 'servicePrincipal', id: newId(), delayExempt: true } as const;
    const data = {
      ...PRINCIPAL_DEFAULTS,
      servicePrincipalType: 'Application',
      ...builtIn,
    } as const;
    events.push(event('ServicePrincipalCreated', subject, data));
    if (builtIn.appId !== GRAPH_APP_ID) continue;
    for (const appRoleId of Object.values(PERMISSION_IDS)) {
      events.push(assigned(subject, assignee, { id: newId(), appRoleId }));
    }
  }
  return events;
}

export function decideCreateTenant(
  { idInUse, claim }: { idInUse: boolean; claim: GlobalNameClaim | undefined },
  command: NewTenant,
): TwoLogs {
  const { id, displayName, domain, client } = command;
  if (idInUse) throw new Refusal('conflict', `A tenant with the id ${id} exists already.`);
  if (claim) throw domainInUse(domain);
  const initial = { isVerified: true, isDefault: true, isInitial: true };
  const verificationToken = verificationTokenFrom(command.newId());
  return {
    tenant: [
      event('OrganizationCreated', { objectType: 'organization', id }, { displayName }),
      event('DomainAdded', { objectType: 'domain', id: domain }, { ...initial, verificationToken }),
      ...rolesAndAdministrator(command),
      ...principals(command),
    ],
    system: [
      event('TenantCreated', { objectType: 'tenant', id }, { displayName, domain }),
      nameClaimed(globalNameId.domain(domain), id),
      nameClaimed(globalNameId.appId(client.appId)),
      nameClaimed(globalNameId.realm(client.appId), id),
    ],
  };
}

/** The text of the TXT record that proves control of a domain. */
export function verificationTokenFrom(randomId: string): string {
  return `MS=ms${randomId.replaceAll('-', '')}`;
}

export interface TenantChanges {
  readonly displayName?: string;
  readonly syncDelay?: string | null;
  readonly simulate?: Simulation | null;
}

/**
 * The delay goes in the tenant's own log too, so that it counts from an exact position. So does a
 * simulation, which starts afresh whenever it is given, even if it is the same as before.
 */
export function decideUpdateTenant(
  { tenant, organization }: { tenant: Tenant; organization: Organization },
  { displayName, syncDelay, simulate }: TenantChanges,
  newId: () => string,
): TwoLogs {
  const simulation = simulate && { ...simulate, id: newId() };
  return {
    tenant: [
      ...updated('OrganizationUpdated', organization, { displayName }),
      ...updated('SyncDelayChanged', organization, { syncDelay }),
      ...updated('SimulationChanged', organization, { simulation }),
    ],
    system: updated('TenantUpdated', tenant, { displayName, syncDelay, simulate }),
  };
}

/** Registered appIds stay held: other tenants may still have principals that name them. */
export function decideDeleteTenant(tenant: Tenant, claims: readonly GlobalNameClaim[]): NewEvent[] {
  const released = claims.filter(({ id }) => !id.startsWith(globalNameId.appId('')));
  return [event('TenantDeleted', tenant), ...released.map(({ id }) => nameReleased(id))];
}
