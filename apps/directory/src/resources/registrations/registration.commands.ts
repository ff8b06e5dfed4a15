import { CommandHandler } from '@nestjs/cqrs';
import {
  appIdClaimOf,
  decideClaimAppId,
  decideCreateApplication,
  decideCreatePrincipal,
  decideUpdateApplication,
  decideUpdatePrincipal,
  globalNameId,
  invalid,
  linked,
  SYSTEM_LOG,
  uniqueName,
  type AppIdUse,
  type ApplicationProperties,
  type KeyCredential,
  type PrincipalProperties,
  type Registered,
} from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { Reads } from '../../core/commits/read-ahead.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { applicationOf, registeredIn } from '../../core/state/application-of.js';
import type { KeptKey } from '../credentials/new-credentials.js';
import { claimRealms } from '../realms/realm-claims.js';
import { addLinks } from '../references/reference.commands.js';

export type RegisteredType = Registered['objectType'];
type Properties = ApplicationProperties & PrincipalProperties;

export interface RegistrationInput {
  readonly type: RegisteredType;
  readonly id: string;
  readonly properties: Omit<Properties, 'keyCredentials'> & {
    readonly keyCredentials?: readonly (KeyCredential | KeptKey)[];
  };
  /** The owners to add. */
  readonly owners?: readonly string[];
  readonly ownOrigins: readonly string[];
}

async function bindOwners(
  work: UnitOfWork,
  { type, id, owners }: RegistrationInput,
): Promise<void> {
  if (owners) await addLinks(work, { relation: 'owner', from: { type, id }, to: owners });
}

/**
 * Fills in the stored keys that a request names by id alone. A client cannot read a key back, so
 * that is its only way to keep one.
 */
function withKeptKeys(
  { properties }: RegistrationInput,
  held: readonly KeyCredential[],
): Properties {
  const keyCredentials = properties.keyCredentials?.map((key) => {
    const stored = held.find(({ keyId }) => keyId === key.keyId);
    // A token signing certificate can be kept or removed, but not changed.
    if (stored?.thumbprint) return stored;
    if (!('kept' in key)) return key;
    const credential = stored ? { ...stored, ...key.kept } : key.otherwise;
    if (!credential) throw invalid(`There is no key '${key.keyId}' to keep: give its 'key'.`);
    return credential;
  });
  return { ...properties, keyCredentials };
}

async function standsAloneAnywhere(work: UnitOfWork, appId: string): Promise<boolean> {
  const filter = { kind: 'eq', property: 'standAloneAppId', value: appId } as const;
  const { objects } = await work.store.query(SYSTEM_LOG, { types: ['holding'], filter, limit: 1 });
  // The store does not have the claims of the commands that are committed together with this one.
  const own = await (await work.system()).object(globalNameId.standAlone(appId, work.tenantId));
  return objects.length > 0 || own !== undefined;
}

async function appIdUse(work: UnitOfWork, { type, appId }: NewRegistration): Promise<AppIdUse> {
  const claim = await (await work.system()).find(globalNameId.appId(appId), 'holding');
  if (!claim?.tenantId) {
    // Any number of principals may share a stand-alone appId, so only an application has to ask.
    const isTaken = claim || (type === 'application' && (await standsAloneAnywhere(work, appId)));
    return { kind: isTaken ? 'standAlone' : 'unused' };
  }
  const application = await registeredIn(work.store, work.tenant, claim.tenantId, appId);
  return { kind: 'registered', tenantId: claim.tenantId, application };
}

export interface NewRegistration extends RegistrationInput {
  readonly appId: string;
  /** The service principal that becomes an owner by creating it. */
  readonly creatorId?: string;
}

async function makeCreatorOwner(work: UnitOfWork, object: Registered, id: string): Promise<void> {
  if (await work.tenant.isLinked({ relation: 'owner', from: object.id, to: id })) return;
  await work.record([linked('owner', object, await work.tenant.require(id, 'servicePrincipal'))]);
}

export async function createRegistration(
  work: UnitOfWork,
  input: NewRegistration,
): Promise<Registered> {
  const { type, id, appId } = input;
  // This loads the claims that are read below, so that they take one trip to the store.
  await (
    await work.system()
  ).objects([
    globalNameId.appId(appId),
    globalNameId.realm(appId),
    globalNameId.standAlone(appId, work.tenantId),
  ]);
  const use = await appIdUse(work, input);
  const command = { ...input, tenantId: work.tenantId, properties: withKeptKeys(input, []) };
  const decide = type === 'application' ? decideCreateApplication : decideCreatePrincipal;
  await work.record(decide(use, command));

  const object = await work.tenant.require(id, type);
  const { tenantId } = work;
  const claimId = appIdClaimOf(object, tenantId);
  const claim = claimId ? await (await work.system()).find(claimId, 'holding') : undefined;
  await work.recordInSystem(decideClaimAppId(claim, { object, tenantId }));
  await claimRealms(work, object);
  await bindOwners(work, input);
  if (input.creatorId) await makeCreatorOwner(work, object, input.creatorId);
  return object;
}

/** Creates an application or a service principal. */
export class Register extends DirectoryCommand<NewRegistration, Registered> {}

@CommandHandler(Register)
export class RegisterHandler extends QueuedHandler<Register> {
  protected override reads({ type, id, appId }: NewRegistration): Reads {
    const name =
      type === 'application' ? uniqueName.application(appId) : uniqueName.principal(appId);
    return { ids: [id], names: [name] };
  }

  protected run(work: UnitOfWork, input: NewRegistration): Promise<Registered> {
    return createRegistration(work, input);
  }
}

export async function updateRegistration(
  work: UnitOfWork,
  input: RegistrationInput,
): Promise<Registered> {
  const object = await work.tenant.require(input.id, input.type);
  const command = { ...input, properties: withKeptKeys(input, object.keyCredentials) };
  if (object.objectType === 'application') {
    await work.record(decideUpdateApplication(object, command));
  } else {
    const application = await applicationOf(work.store, work.tenant, object);
    await work.record(decideUpdatePrincipal({ principal: object, application }, command));
  }
  const after = await work.tenant.require(input.id, input.type);
  if (input.properties.servicePrincipalNames) await claimRealms(work, after);
  await bindOwners(work, input);
  return after;
}

export class UpdateRegistration extends DirectoryCommand<RegistrationInput, Registered> {}

@CommandHandler(UpdateRegistration)
export class UpdateRegistrationHandler extends QueuedHandler<UpdateRegistration> {
  protected run(work: UnitOfWork, input: RegistrationInput): Promise<Registered> {
    return updateRegistration(work, input);
  }
}
