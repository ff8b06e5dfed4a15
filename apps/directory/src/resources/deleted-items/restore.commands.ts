import { CommandHandler } from '@nestjs/cqrs';
import {
  checkUserDomain,
  decideRestore,
  decideRetakeSeats,
  domainOf,
  globalNameId,
  invalid,
  noSuchApplication,
  RESTORABLE_TYPES,
  type Restorable,
} from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { applicationOf } from '../../core/state/application-of.js';
import { domainStatus } from '../../core/state/domain-chain.js';
import { licenseState } from '../licenses/license.commands.js';
import { deletedItem } from './deletion.commands.js';
import { missingOf, partOfReferences } from './former-references.js';
import { TooManyLinks } from './too-many-links.js';

/** Refuses a restore if the domain, appId or application that the object needs is now gone. */
export async function checkRestorable(work: UnitOfWork, object: Restorable): Promise<void> {
  if (object.objectType === 'user') {
    const { userPrincipalName: name } = object;
    checkUserDomain(name, await domainStatus(work.tenant, domainOf(name)));
  } else if (object.objectType === 'application') {
    const claim = await (await work.system()).find(globalNameId.appId(object.appId), 'holding');
    if (claim?.tenantId !== work.tenantId)
      throw invalid(`The appId '${object.appId}' now belongs to another application.`);
  } else if (object.objectType === 'servicePrincipal' && object.appOwnerOrganizationId) {
    if (!(await applicationOf(work.store, work.tenant, object)))
      throw noSuchApplication(object.appId);
  }
}

/** The references of an item that has several parts must be in place before it comes back. */
async function recordRestore(work: UnitOfWork, object: Restorable): Promise<void> {
  if (!partOfReferences(object, 1)) {
    return work.record(decideRestore({ object, ...(await missingOf(work, object.references)) }));
  }
  // This comes first, so that no link is put back for a restore that is refused.
  await work.record(decideRestore({ object, referrers: [], assignments: [] }));
  for (let part = 0, references; (references = partOfReferences(object, part)); part++) {
    const { referrers, assignments } = await missingOf(work, references);
    if (referrers.length + assignments.length > 0) throw new TooManyLinks('restored', object.id);
  }
}

/** An application comes back with the principal that was deleted with it, or not at all. */
export async function restoreObject(work: UnitOfWork, id: string): Promise<Restorable> {
  const object = await deletedItem(work.tenant, id);
  await checkRestorable(work, object);
  await recordRestore(work, object);
  if (object.objectType === 'user')
    await work.record(decideRetakeSeats(await licenseState(work.tenant, object)));
  if (object.objectType === 'application') {
    // All the events of one command have the same time.
    const principal = (await work.tenant.principalsOf(object.appId)).find(
      ({ deletedDateTime, purging }) => deletedDateTime === object.deletedDateTime && !purging,
    );
    if (principal) await restoreObject(work, principal.id);
  }
  return work.tenant.require(id, ...RESTORABLE_TYPES);
}

export class RestoreObject extends DirectoryCommand<string, Restorable> {}

@CommandHandler(RestoreObject)
export class RestoreObjectHandler extends QueuedHandler<RestoreObject> {
  protected run(work: UnitOfWork, id: string): Promise<Restorable> {
    return restoreObject(work, id);
  }
}
