import { GROUP, groupDefaults, newPassword, USER, type Entry } from '#client';
import { domainOf, groupTypesFor, isDynamic, userDefaults, type DomainStatus } from '#domain';
import { FORMAT, type Given } from './format.js';
import { existing, overHeld } from './held-objects.js';
import { Handle, type TenantPlan } from './tenant-plan.js';
import type { Wanted } from './wanted.js';

/** To disable a synced user is to block them, which is a change even if the source has disabled them. */
function asCompared(user: Entry, { accountEnabled }: Given<'user'>): Entry {
  const needsBlock = accountEnabled === false && user.onPremisesSyncEnabled && !user.signInBlocked;
  return needsBlock ? { ...user, accountEnabled: true } : user;
}

export interface UserContext {
  readonly domainStatusOf: (domain: string) => DomainStatus;
  /** The administrator that comes with a tenant which this run creates. */
  readonly newAdmin?: Handle;
}

export async function planUser(
  plan: TenantPlan,
  { given, place }: Wanted<Given<'user'>>,
  { domainStatusOf, newAdmin }: UserContext,
): Promise<Handle> {
  const { password, mustChangePassword, accessPass, roles, manager, licenses, ...properties } =
    given;
  const { userPrincipalName: name = '', onPremisesImmutableId } = properties;
  const profileWith = (chosen?: string): object => ({
    password: chosen,
    forceChangePasswordNextSignIn: mustChangePassword,
  });
  if (newAdmin && plan.declaredAs([USER], name).includes(newAdmin)) {
    if (given.id)
      place.at('id').problem(`${name} comes with the tenant, so its id cannot be fixed.`);
    plan.step('users', 'update', `user ${name}`, place, (graph) =>
      graph.patch(newAdmin.path, { ...properties, passwordProfile: profileWith(password) }),
    );
    return newAdmin;
  }
  const domainStatus = domainStatusOf(domainOf(name));
  const entry = await existing(plan, USER, ['userPrincipalName', name], place);
  if (domainStatus === 'unverified') {
    place.problem(`${domainOf(name)} is not a verified domain of this tenant. Add it to domains.`);
  } else if (domainStatus === 'federated' && !entry && !onPremisesImmutableId) {
    place.problem(`${domainOf(name)} is federated, so the user needs onPremisesImmutableId.`);
  }
  const handle = plan.declare(new Handle(USER, name, entry && asCompared(entry, given)), name);
  plan.upsert(handle, {
    phase: 'users',
    shape: FORMAT.user,
    place,
    properties: overHeld(entry, properties, ['onPremisesExtensionAttributes']),
    creation: async () => {
      if (domainStatus === 'federated') return { defaults: userDefaults(name, given) };
      const secret = password ?? (await newPassword());
      return {
        defaults: { ...userDefaults(name, given), passwordProfile: profileWith(secret) },
        secrets: password ? [] : [{ kind: 'password', of: name, id: name, secret }],
      };
    },
  });
  return handle;
}

/** A rule is enough to make a group dynamic, and a rule of null to make it ordinary again. */
function withGroupTypes(given: Given<'group'>, entry: Entry | undefined): Given<'group'> {
  const { membershipRule, groupTypes = entry?.groupTypes as string[] | undefined } = given;
  if (membershipRule === undefined) return given;
  if (isDynamic({ groupTypes }) === (membershipRule !== null)) return given;
  return { ...given, groupTypes: groupTypesFor(membershipRule, groupTypes) } as Given<'group'>;
}

export async function planGroup(
  plan: TenantPlan,
  { given, place, sharesName }: Wanted<Given<'group'>>,
): Promise<Handle> {
  const { displayName = '', mailNickname } = given;
  const entry = sharesName
    ? await existing(plan, GROUP, ['id', given.id], place)
    : ((await existing(plan, GROUP, ['mailNickname', mailNickname], place)) ??
      (await existing(plan, GROUP, ['displayName', displayName], place)));
  const { members, owners, roles, ...properties } = withGroupTypes(given, entry);
  if (isDynamic({ groupTypes: properties.groupTypes ?? (entry?.groupTypes as string[]) })) {
    if (members) place.at('members').problem("A dynamic group's members follow its rule.");
    if (roles?.length) place.at('roles').problem('A dynamic group cannot hold a directory role.');
  }
  const handle = plan.declare(new Handle(GROUP, displayName, entry), displayName, mailNickname);
  const creation = async (): Promise<{ defaults: object }> => ({
    defaults: groupDefaults(displayName),
  });
  plan.upsert(handle, { phase: 'objects', shape: FORMAT.group, place, properties, creation });
  return handle;
}
