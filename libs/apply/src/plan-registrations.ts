import {
  APPLICATION,
  SERVICE_PRINCIPAL,
  withoutScopes,
  type Application,
  type Kind,
  type Properties,
  type ServicePrincipal,
} from '#client';
import { planCredentials } from './credentials.js';
import { FORMAT, type Given } from './format.js';
import { existing, overHeld } from './held-objects.js';
import { planFederatedCredentials } from './plan-federated-credentials.js';
import { planEncryptionKey, planSigningCertificate } from './plan-saml.js';
import { Handle, type TenantPlan } from './tenant-plan.js';
import type { Wanted } from './wanted.js';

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
