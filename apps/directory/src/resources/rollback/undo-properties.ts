import {
  decideAccountState,
  decideApplicationLogo,
  decideAssignLicenses,
  decideRemoveFederatedCredential,
  decideRemoveMethod,
  decideUpdateApplication,
  decideUpdateGroup,
  decideUpdatePrincipal,
  decideUpdateUser,
  domainOf,
  invalid,
  itemKey,
  KEPT,
  merged,
  same,
  updated,
  type Application,
  type ApplicationProperties,
  type ConditionalAccessPolicy,
  type DirectoryObject,
  type ListItem,
  type NamedLocation,
  type Patch,
  type Registered,
  type Reversal,
  type User,
  type UserProperties,
} from '#domain';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { applicationOf } from '../../core/state/application-of.js';
import { domainStatus } from '../../core/state/domain-chain.js';
import { licenseState } from '../licenses/license.commands.js';
import { claimRealms } from '../realms/realm-claims.js';
import { heldLogo, pastLogo } from './past-logo.js';
import { stored, type Undoing } from './step.js';
import { putLocation, putPolicy, setDomain, setOrganization } from './undo-settings.js';

/** Deciders merge a request's parts of these into the stored ones, so each surplus part is cleared. */
const MERGED = ['onPremisesExtensionAttributes', 'optionalClaims'];

/** The reversals as one request would give them: null clears a property, and a list is whole. */
function patchOf(object: DirectoryObject, reversals: readonly Reversal[]): Record<string, unknown> {
  const held = object as unknown as Record<string, unknown>;
  const patch: Record<string, unknown> = {};
  for (const { kind, property, key, after } of reversals) {
    if (kind === 'item') {
      const items = (patch[property] ?? held[property] ?? []) as ListItem[];
      const index = items.findIndex((item) => itemKey(item) === key);
      const wanted = after === undefined ? [] : [after as ListItem];
      patch[property] = index < 0 ? [...items, ...wanted] : items.toSpliced(index, 1, ...wanted);
    } else if (MERGED.includes(property) && after) {
      const cleared = Object.keys(held[property] ?? {}).map((name) => [name, null]);
      patch[property] = { ...Object.fromEntries(cleared), ...after };
    } else patch[property] = after ?? null;
  }
  return patch;
}

/** The ids of the items that a patch leaves out of a list. */
function removedFrom(
  held: readonly ListItem[] = [],
  wanted?: readonly ListItem[] | null,
): string[] {
  const kept = (wanted ?? held).map(itemKey);
  return held.map(itemKey).filter((key) => !kept.includes(key));
}

async function setUser(work: UnitOfWork, id: string, wanted: Patch<User>): Promise<void> {
  const { assignedLicenses, authenticationMethods, signInBlocked, ...properties } = wanted;
  const user = async (): Promise<User> => (await stored(work, id)) as User;
  const held = await user();
  for (const key of removedFrom(held.authenticationMethods, authenticationMethods)) {
    const now = await user();
    // Recovery codes go with the last second factor.
    if (now.authenticationMethods?.some((method) => method.id === key)) {
      await work.record(decideRemoveMethod(now, key));
    }
  }
  const licenses = assignedLicenses === undefined ? undefined : (assignedLicenses ?? []);
  const setLicenses = async (): Promise<void> => {
    if (!licenses) return;
    // A deleted user has no seats, and takes them at the restore.
    if (held.deletedDateTime) {
      return work.record(updated('LicensesChanged', held, { assignedLicenses: licenses }));
    }
    const had = held.assignedLicenses ?? [];
    const add = licenses.filter((license) => !had.some((each) => same(each, license)));
    const remove = had
      .map(({ skuId }) => skuId)
      .filter((skuId) => !licenses.some((each) => each.skuId === skuId));
    const state = await licenseState(work.tenant, await user(), add);
    await work.record(decideAssignLicenses(state, { add, remove }));
  };
  // A licence needs a usage location, so it goes before that does, and comes after it.
  if (properties.usageLocation === null) await setLicenses();
  const name = properties.userPrincipalName ?? held.userPrincipalName;
  const state = { user: await user(), domain: await domainStatus(work.tenant, domainOf(name)) };
  await work.record(
    decideUpdateUser(state, { properties: properties as UserProperties, time: work.time }),
  );
  if (properties.usageLocation !== null) await setLicenses();
  if (signInBlocked !== undefined)
    await work.record(decideAccountState(await user(), !signInBlocked));
}

async function setRegistration(
  { work, ownOrigins }: Undoing,
  object: Registered,
  wanted: Patch<Application>,
): Promise<void> {
  const { federatedIdentityCredentials, logoDigest, ...others } = wanted;
  const command = { properties: others as ApplicationProperties, ownOrigins };
  if (object.objectType === 'application') {
    for (const key of removedFrom(
      object.federatedIdentityCredentials,
      federatedIdentityCredentials,
    )) {
      await work.record(decideRemoveFederatedCredential(object, key));
    }
    await work.record(decideUpdateApplication(object, command));
    if (logoDigest !== undefined) {
      const [held, logo] = [
        await heldLogo(work, object.id),
        await pastLogo(work, object.id, logoDigest),
      ];
      await work.record(decideApplicationLogo(object, held, logo));
    }
  } else {
    const application = await applicationOf(work.store, work.tenant, object);
    await work.record(decideUpdatePrincipal({ principal: object, application }, command));
  }
  if (others.servicePrincipalNames)
    await claimRealms(work, (await stored(work, object.id)) as Registered);
}

/** Sets properties and items through the deciders that any other request meets. */
export async function setProperties(
  undoing: Undoing,
  object: DirectoryObject,
  reversals: readonly Reversal[],
): Promise<void> {
  const { work } = undoing;
  const patch = patchOf(object, reversals);
  switch (object.objectType) {
    case 'user':
      return setUser(work, object.id, patch);
    case 'group':
      return work.record(decideUpdateGroup(object, { properties: patch }));
    case 'application':
    case 'servicePrincipal':
      return setRegistration(undoing, object, patch);
    case 'conditionalAccessPolicy':
      return putPolicy(work, merged(object, patch) as ConditionalAccessPolicy);
    case 'namedLocation':
      return putLocation(work, merged(object, patch) as NamedLocation);
    case 'domain':
      return setDomain(work, object, patch);
    case 'organization':
      return setOrganization(work, object, patch);
    default:
      throw invalid(KEPT.unknown);
  }
}

/** Users who have swapped names first give them up, for names that last only within this commit. */
export async function swapNames(work: UnitOfWork, renames: readonly Reversal[]): Promise<void> {
  for (const { subject, before } of renames) {
    const userPrincipalName = `${work.newId()}@${domainOf(String(before))}`;
    await setUser(work, subject.id, { userPrincipalName });
  }
  for (const { subject, after } of renames) {
    await setUser(work, subject.id, { userPrincipalName: String(after) });
  }
}
