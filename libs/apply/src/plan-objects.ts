import {
  APPLICATION,
  GROUP,
  groupDefaults,
  newPassword,
  SERVICE_PRINCIPAL,
  USER,
  withoutScopes,
  withProperty,
  type Application,
  type Entry,
  type Kind,
  type Properties,
  type ServicePrincipal,
} from '#client';
import { domainOf, groupTypesFor, isDynamic, userDefaults, type DomainStatus } from '#domain';
import { planCredentials } from './credentials.js';
import { FORMAT, type Given } from './format.js';
import { planFederatedCredentials } from './plan-federated-credentials.js';
import { planEncryptionKey, planSigningCertificate } from './plan-saml.js';
import type { Wanted } from './read-file.js';
import type { Place } from './source.js';
import { Handle, type TenantPlan } from './tenant-plan.js';

async function existing(
  { graph }: TenantPlan,
  kind: Kind,
  [property, value]: [string, string | undefined],
  place: Place,
): Promise<Entry | undefined> {
  const whole = { ...kind, select: '*' };
  const [entry, another] = graph && value ? await withProperty(graph, whole, property, value) : [];
  if (another) place.problem(`More than one ${kind.noun} has the ${property} "${value}".`);
  return entry;
}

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

async function registration(
  plan: TenantPlan,
  kind: Kind,
  { given, place }: Wanted<{ appId?: string; displayName?: string }>,
): Promise<Handle> {
  const { appId, displayName } = given;
  const entry = await existing(
    plan,
    kind,
    appId ? ['appId', appId] : ['displayName', displayName],
    place,
  );
  const name =
    displayName ?? plan.declaredAs([APPLICATION], appId ?? '')[0]?.name ?? entry?.displayName;
  return plan.declare(new Handle(kind, name ?? appId ?? '', entry), name, appId);
}

function isNested(value: unknown): value is Properties {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A nested object in the file changes only the parts that it names, as one in a PATCH does. */
function overHeld(held: Properties | undefined, given: Properties, only?: string[]): Properties {
  const merged = Object.entries(given).map(([name, value]): [string, unknown] => {
    const before = only && !only.includes(name) ? undefined : held?.[name];
    return [
      name,
      isNested(value) && isNested(before) ? { ...before, ...overHeld(before, value) } : value,
    ];
  });
  return Object.fromEntries(merged);
}

/** A scope that the file drops takes its pre-authorisations along. */
function withoutDroppedScopes(held: Application, { api }: Given<'application'>): Application {
  const kept = api?.oauth2PermissionScopes?.map(({ id }) => id);
  if (!kept) return held;
  const preAuthorizedApplications = withoutScopes(held, (id) => !kept.includes(id));
  return { ...held, api: { ...held.api, preAuthorizedApplications } };
}

export async function planApplication(
  plan: TenantPlan,
  wanted: Wanted<Given<'application'>>,
): Promise<Handle> {
  const { given, place } = wanted;
  const {
    passwordCredentials,
    keyCredentials,
    federatedIdentityCredentials,
    owners,
    logo,
    ...others
  } = given;
  const { apiPermissions, preAuthorizedClients, knownClients, tokenEncryptionKeyId, ...rest } =
    others;
  const handle = await registration(plan, APPLICATION, wanted);
  const held = handle.entry as Application | undefined;
  const properties = overHeld(held && withoutDroppedScopes(held, given), rest);
  plan.upsert(handle, { phase: 'objects', shape: FORMAT.application, place, properties });
  planCredentials(plan, handle, given, place);
  planEncryptionKey(plan, handle, tokenEncryptionKeyId, place);
  if (federatedIdentityCredentials) {
    const here = place.at('federatedIdentityCredentials');
    await planFederatedCredentials(plan, handle, federatedIdentityCredentials, here);
  }
  return handle;
}

/** An application's principal shows its application's items among its own, so these only add. */
function withInherited(
  held: ServicePrincipal | undefined,
  given: Given<'servicePrincipal'>,
): Properties {
  if (held?.servicePrincipalType !== 'Application') return {};
  const { replyUrls, servicePrincipalNames: names, appRoles } = given;
  const unlisted = held.appRoles.filter(({ id }) => !appRoles?.some((role) => role.id === id));
  return {
    replyUrls: replyUrls && [...new Set([...held.replyUrls, ...replyUrls])],
    servicePrincipalNames: names && [...new Set([...held.servicePrincipalNames, ...names])],
    appRoles: appRoles && [...unlisted, ...appRoles],
  };
}

export async function planPrincipal(
  plan: TenantPlan,
  wanted: Wanted<Given<'servicePrincipal'>>,
): Promise<Handle> {
  const { given, place } = wanted;
  const { passwordCredentials, keyCredentials, signingCertificate, owners, ...others } = given;
  const { roles, permissions, assignments, consents, tokenEncryptionKeyId, provisioning, ...rest } =
    others;
  const handle = await registration(plan, SERVICE_PRINCIPAL, wanted);
  // Without an appId, it is the principal of the file's application of the same name.
  const [application] = plan.declaredAs([APPLICATION], given.appId ?? handle.name);
  plan.upsert(handle, {
    phase: 'principals',
    shape: FORMAT.servicePrincipal,
    place,
    properties: {
      ...overHeld(handle.entry, rest, ['info']),
      ...withInherited(handle.entry as ServicePrincipal | undefined, given),
    },
    creation: async () => ({ defaults: { appId: application?.entry?.appId } }),
  });
  planCredentials(plan, handle, given, place);
  planEncryptionKey(plan, handle, tokenEncryptionKeyId, place);
  if (signingCertificate) planSigningCertificate(plan, handle, place.at('signingCertificate'));
  return handle;
}
