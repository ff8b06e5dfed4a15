import { event, type NewEvent, type Subject } from '../events/event.js';
import { globalNameId } from '../model/global-names.js';
import { isGuid } from '../model/names.js';
import type { GlobalNameClaim, Tenant } from '../model/tenancy.js';
import { updated } from './differences.js';
import { nameReleased } from './global-names.js';
import { invalid, Refusal } from './refusal.js';

/** What the system log says of one tenant. */
export interface TenantRegistration {
  readonly tenant: Tenant;
  readonly claims: readonly GlobalNameClaim[];
}

export interface PresentRegistration {
  readonly tenant: Tenant | undefined;
  /** The tenant's own claims, and any other tenant's claims of the saved names. */
  readonly claims: readonly GlobalNameClaim[];
}

const isRealm = (id: string): boolean => id.startsWith(globalNameId.realm(''));
const isDomain = (id: string): boolean => id.startsWith(globalNameId.domain(''));

const GLOBAL_NAME = /^(domain|appId|standAlone|realm):/;

/** A file can be edited. It must not reach the system log's other objects, or that log itself. */
function checkRegistration({ tenant, claims }: TenantRegistration): void {
  const typeOf = (object: Subject): string => object.objectType;
  const isTenant = typeOf(tenant) === 'tenant' && isGuid(tenant.id);
  if (isTenant && claims.every((each) => typeOf(each) === 'holding' && GLOBAL_NAME.test(each.id)))
    return;
  throw invalid('The backup is damaged: it registers something other than a tenant and its names.');
}

function tenantEvents(present: Tenant | undefined, saved: Tenant): NewEvent[] {
  const { displayName, domain, syncDelay, simulate } = saved;
  if (!present)
    return [event('TenantCreated', saved, { displayName, domain, syncDelay, simulate })];
  if (present.domain !== domain) {
    throw new Refusal(
      'conflict',
      `Another tenant, ${present.domain}, has the id ${saved.id} now. Delete it first.`,
    );
  }
  const changes = { displayName, syncDelay: syncDelay ?? null, simulate: simulate ?? null };
  return updated('TenantUpdated', present, changes);
}

/**
 * The system log's events that go with putting a tenant's log back. No name is taken from another
 * tenant. A realm that another has stays theirs, as it does when a principal is created. The realms
 * and appIds that the tenant has claimed since stay claimed, as relying parties may still trust them.
 */
export function decideRestoreTenant(
  present: PresentRegistration,
  saved: TenantRegistration,
): NewEvent[] {
  checkRegistration(saved);
  const tenantId = saved.tenant.id;
  const events = tenantEvents(present.tenant, saved.tenant);
  const held = new Map(present.claims.map((claim) => [claim.id, claim]));
  for (const claim of saved.claims) {
    const { id, standAloneAppId } = claim;
    const holder = held.get(id);
    held.delete(id);
    if (!holder) events.push(event('NameClaimed', claim, { tenantId, standAloneAppId }));
    else if (holder.tenantId !== tenantId && !isRealm(id)) {
      const name = id.replace(':', ' ');
      throw new Refusal('conflict', `The ${name} belongs to the tenant ${holder.tenantId} now.`);
    }
  }
  for (const claim of held.values()) {
    const isFreed = isDomain(claim.id) || claim.standAloneAppId !== undefined;
    if (claim.tenantId === tenantId && isFreed) events.push(nameReleased(claim.id));
  }
  return events;
}
