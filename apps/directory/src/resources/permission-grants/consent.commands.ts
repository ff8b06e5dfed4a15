import { CommandHandler } from '@nestjs/cqrs';
import {
  assigned,
  checkConsent,
  decideCreatePrincipal,
  event,
  forbidden,
  isDelayed,
  PERMISSIONS,
  scopeValues,
  uniqueName,
  type AppRoleAssignment,
  type Consent,
  type ConsentParty,
  type GrantEnds,
  type NewEvent,
  type PermissionGrant,
  type Subject,
} from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { requireCurrentStamp } from '../credentials/session-stamp.js';
import { consentState } from './consent-state.js';
import { grantChange, grantCreation } from './permission-grant.commands.js';

interface ConsentInput {
  readonly userId: string;
  /** The user's session stamp, as login knows it. */
  readonly sessionStamp: unknown;
  readonly consent: Consent;
  /** In test mode the operator consents for the user, also to what only an administrator may. */
  readonly isByOperator?: boolean;
}

type AssignedRole = Pick<AppRoleAssignment, 'resourceId' | 'principalId' | 'appRoleId'>;

/** All that the consent stands for, whether this command stored it or an earlier one did. */
export interface StoredConsent {
  readonly principalIds: readonly string[];
  readonly grants: readonly PermissionGrant[];
  readonly assignments: readonly AssignedRole[];
}

/**
 * Records events that skip the provisioning delay, because the user is waiting at the consent page.
 * Later events of the same objects wait as usual.
 */
function recordAtOnce(work: UnitOfWork, events: readonly NewEvent[]): Promise<void> {
  return work.record(events.map((each) => ({ ...each, delayexempt: true })));
}

/** Ends the wait of an object's pending events: one that skips the delay takes them along. */
async function pullForward(work: UnitOfWork, subject: Subject): Promise<void> {
  const latest =
    work.uncommitted.findLast((each) => each.subject === subject.id) ??
    (
      await work.store.events(work.tenantId, { objectId: subject.id, descending: true, limit: 1 })
    )[0];
  if (latest && isDelayed(latest)) await recordAtOnce(work, [event('ConsentConfirmed', subject)]);
}

/** Returns the id of the party's principal, which is created if the tenant has none yet. */
async function takeOn(work: UnitOfWork, appId: string, party: ConsentParty): Promise<string> {
  const { principal, application, foreignHomeId } = party;
  if (principal) return principal.id;
  if (!foreignHomeId) throw forbidden();
  const id = work.newId();
  const command = { tenantId: work.tenantId, id, appId, properties: {}, ownOrigins: [] };
  const use = { kind: 'registered', tenantId: foreignHomeId, application } as const;
  await recordAtOnce(work, decideCreatePrincipal(use, command));
  return id;
}

async function addScopes(
  work: UnitOfWork,
  ends: GrantEnds,
  scopes: readonly string[],
): Promise<PermissionGrant> {
  const name = uniqueName.permissionGrant(ends.clientId, ends.resourceId, ends.principalId);
  const grant = await work.tenant.findByName(name, 'oauth2PermissionGrant');
  const id = grant?.id ?? work.newId();
  if (grant) {
    await recordAtOnce(
      work,
      await grantChange(work, grant, [...scopeValues(grant.scope), ...scopes]),
    );
    await pullForward(work, grant);
  } else {
    await recordAtOnce(work, await grantCreation(work, id, { ...ends, scopes }));
  }
  return work.tenant.require(id, 'oauth2PermissionGrant');
}

async function addRole(work: UnitOfWork, role: AssignedRole): Promise<AssignedRole> {
  const { resourceId, principalId, appRoleId } = role;
  const resource = { objectType: 'servicePrincipal', id: resourceId } as const;
  const client = { objectType: 'servicePrincipal', id: principalId } as const;
  if (await work.tenant.claimant(uniqueName.assignment(resourceId, principalId, appRoleId))) {
    await pullForward(work, resource);
  } else {
    await recordAtOnce(work, [assigned(resource, client, { id: work.newId(), appRoleId })]);
  }
  return role;
}

/** Stores what a user has accepted on the consent page. Sending it again stores nothing more. */
export class GiveConsent extends DirectoryCommand<ConsentInput, StoredConsent> {}

@CommandHandler(GiveConsent)
export class GiveConsentHandler extends QueuedHandler<GiveConsent> {
  protected async run(work: UnitOfWork, input: ConsentInput): Promise<StoredConsent> {
    const { userId, sessionStamp, consent, isByOperator } = input;
    const user = await work.tenant.find(userId, 'user');
    requireCurrentStamp(user, sessionStamp);
    const state = await consentState(work, userId, consent);
    checkConsent(isByOperator ? { ...state, held: new Set(PERMISSIONS) } : state, consent);

    const ids = new Map<string, string>();
    for (const [appId, party] of state.parties) ids.set(appId, await takeOn(work, appId, party));
    const principalId = consent.forAllUsers ? undefined : userId;
    const grants: PermissionGrant[] = [];
    const assignments: AssignedRole[] = [];
    for (const { clientAppId, resourceAppId, scopes, appRoleIds } of consent.items) {
      const [clientId, resourceId] = [ids.get(clientAppId), ids.get(resourceAppId)];
      if (!clientId || !resourceId) throw forbidden();
      if (scopes.length > 0) {
        grants.push(await addScopes(work, { clientId, resourceId, principalId }, scopes));
      }
      for (const appRoleId of appRoleIds) {
        assignments.push(await addRole(work, { resourceId, principalId: clientId, appRoleId }));
      }
    }
    return { principalIds: [...ids.values()], grants, assignments };
  }
}
