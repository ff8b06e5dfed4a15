import { fold } from '../model/names.js';
import type { DirectoryObject } from '../model/objects.js';

export type RefusalKind =
  | 'invalid'
  | 'notFound'
  | 'forbidden'
  /** Something else has the name or the id. */
  | 'conflict';

/** A command that the rules don't allow. The message is for the caller. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly kind: RefusalKind,
    message: string,
  ) {
    super(message);
  }
}

export function invalid(message: string): Refusal {
  return new Refusal('invalid', message);
}

// Graph clients match the following messages word for word.

export function notFound(id: string): Refusal {
  return new Refusal(
    'notFound',
    `Resource '${id}' does not exist or one of its queried reference-property objects are not present.`,
  );
}

export function forbidden(): Refusal {
  return new Refusal('forbidden', 'Insufficient privileges to complete the operation.');
}

export function masteredOnPremises(remedy = 'Change it in the source directory.'): Refusal {
  return invalid(
    `Unable to update the specified properties for on-premises mastered Directory Sync objects or objects currently undergoing migration. ${remedy}`,
  );
}

function duplicate(property: string): Refusal {
  return invalid(`Another object with the same value for property ${property} already exists.`);
}

export function principalNameInUse(name: string): Refusal {
  return new Refusal(
    'conflict',
    `The service principal cannot be created, updated, or restored because the service principal name ${name} is already in use.`,
  );
}

/** The refusal for an object that wants a `uniqueName` which another holds. */
export function nameTaken(name: string, wanter: DirectoryObject | undefined): Refusal {
  const kind = name.slice(0, name.indexOf(':'));
  const value = name.slice(kind.length + 1);
  if (kind === 'upn') return duplicate('userPrincipalName');
  if (kind === 'immutableId') return duplicate('onPremisesImmutableId');
  if (kind === 'scimUserName') return duplicate('userName (SCIM)');
  if (kind === 'application') return duplicate('appId');
  if (kind === 'groupName' || kind === 'applicationName') return duplicate('uniqueName');
  if (kind === 'synchronizationJob')
    return invalid('This service principal has a synchronization job already.');
  if (kind === 'role') return duplicate('roleTemplateId');
  if (kind === 'assignment')
    return invalid('Permission being assigned already exists on the object');
  if (kind === 'permissionGrant')
    return new Refusal('conflict', 'Permission entry already exists.');
  if (wanter?.objectType === 'application') return duplicate('identifierUris');
  const names = wanter?.objectType === 'servicePrincipal' ? wanter.servicePrincipalNames : [];
  return principalNameInUse(names.find((asGiven) => fold(asGiven) === value) ?? value);
}
