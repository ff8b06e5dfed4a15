import {
  decideRemoveLocation,
  decideRemovePolicy,
  decideRestore,
  decideRetakeSeats,
  decideRevokeScimToken,
  invalid,
  KEPT,
  uniqueName,
  type DirectoryObject,
  type Restorable,
} from '#domain';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { changeRules } from '../conditional-access/rules-handler.js';
import { deleteObject } from '../deleted-items/deletion.commands.js';
import { checkRestorable } from '../deleted-items/restore.commands.js';
import { licenseState } from '../licenses/license.commands.js';
import { addDomainAgain, putLocation, putPolicy, removeDomain } from './undo-settings.js';

export async function remove(work: UnitOfWork, object: DirectoryObject): Promise<void> {
  switch (object.objectType) {
    case 'application':
      // Deleting it would take the principal too, which the plan has not shown.
      if (await work.tenant.claimant(uniqueName.principal(object.appId))) {
        throw invalid('Its service principal stays, and needs it.');
      }
      return deleteObject(work, object);
    case 'user':
    case 'group':
    case 'servicePrincipal':
      return deleteObject(work, object);
    case 'conditionalAccessPolicy':
      return changeRules(work, () => decideRemovePolicy(object));
    case 'namedLocation':
      return changeRules(work, (rules) => decideRemoveLocation(rules, object));
    case 'domain':
      return removeDomain(work, object);
    case 'scimToken':
      return work.record(decideRevokeScimToken(object));
    default:
      throw invalid(KEPT.unknown);
  }
}

/** The links that it had are reversals of their own, so none is put back here. */
export async function restore(work: UnitOfWork, object: Restorable): Promise<void> {
  await checkRestorable(work, object);
  await work.record(decideRestore({ object, referrers: [], assignments: [] }));
  if (object.objectType !== 'user') return;
  await work.record(decideRetakeSeats(await licenseState(work.tenant, object)));
}

export async function makeAgain(work: UnitOfWork, removed: DirectoryObject): Promise<void> {
  switch (removed.objectType) {
    case 'conditionalAccessPolicy':
      return putPolicy(work, removed);
    case 'namedLocation':
      return putLocation(work, removed);
    case 'domain':
      return addDomainAgain(work, removed);
    default:
      throw invalid(KEPT.unknown);
  }
}
