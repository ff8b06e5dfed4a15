import { domainOf, Refusal, uniqueName, type UserProperties } from '#domain';
import { text, userPrincipalName } from '#schema';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { allObjects } from '../../core/state/all-objects.js';
import { domainStatus } from '../../core/state/domain-chain.js';
import { quoted, ScimError } from '../protocol/scim-error.js';
import type { Properties } from './user-mappings.js';
import { principalNameFor } from './user-names.js';

const USER_NAME = text(256);

async function canSignInAs(work: UnitOfWork, userName: string): Promise<boolean> {
  try {
    userPrincipalName.read(userName, 'userName');
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
  return (await domainStatus(work.tenant, domainOf(userName))) !== 'unverified';
}

async function defaultDomain({ store, tenantId }: UnitOfWork): Promise<string> {
  const filter = { kind: 'eq', property: 'isDefault', value: true } as const;
  const [domain] = await allObjects(store, tenantId, { types: ['domain'], filter });
  if (!domain) throw new Error('The tenant has no default domain.');
  return domain.id;
}

/**
 * Returns the properties that give a user this `userName`. One outside the tenant's verified domains
 * never becomes a user principal name, so no token can claim it.
 */
export async function namingOf(
  work: UnitOfWork,
  id: string,
  user: Properties,
  { userName, externalId }: { readonly userName: string; readonly externalId: string | undefined },
): Promise<UserProperties & { readonly userPrincipalName: string }> {
  const requireFree = async (name: string, detail: string): Promise<void> => {
    if (((await work.tenant.claimant(name)) ?? id) !== id)
      throw new ScimError('uniqueness', detail);
  };
  const taken = `Another user has the userName ${quoted(USER_NAME.read(userName, 'userName'))}.`;
  await requireFree(uniqueName.scimUserName(userName), taken);
  await requireFree(uniqueName.upn(userName), taken);
  const isOwn = await canSignInAs(work, userName);
  const upn = isOwn ? userName : principalNameFor(userName, await defaultDomain(work));
  await requireFree(
    uniqueName.upn(upn),
    `The userName ${quoted(userName)} would sign in as ${upn}, which is another user's name.`,
  );
  const names = { userPrincipalName: upn, scimUserName: isOwn ? null : userName };
  if (user.onPremisesImmutableId) return names;
  if ((await domainStatus(work.tenant, domainOf(upn))) !== 'federated') return names;
  if (!externalId || /\s/.test(externalId)) {
    throw new ScimError(
      'invalidValue',
      `${domainOf(upn)} is federated, so externalId must be its provider's id for the user, without spaces.`,
    );
  }
  await requireFree(
    uniqueName.immutableId(externalId),
    `Another federated user has the externalId ${quoted(externalId)}.`,
  );
  return { ...names, onPremisesImmutableId: externalId };
}
