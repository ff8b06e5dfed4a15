import {
  route,
  type Application,
  type Credential,
  type Entry,
  type Properties,
  type Registered,
  type ServicePrincipal,
} from '#client';
import { same } from '#domain';
import {
  APPLICATION_PROPERTIES,
  FEDERATED_CREDENTIAL_PROPERTIES,
  SERVICE_PRINCIPAL_PROPERTIES,
} from '#schema';
import { FORMAT } from '../format.js';
import { assignmentEntries, consentEntries, permissionsOf } from './grants.js';
import { byText, type Inventory } from './inventory.js';
import type { Roles } from './people.js';
import { tidy } from './properties.js';

function signingKeys({ keyCredentials }: Registered): Credential[] {
  return keyCredentials.filter(({ usage }) => usage === 'Sign');
}

/** A secret is listed without its value, so that `apply` generates another in its place. */
function credentialsOf(holder: Registered): Properties {
  const signing = signingKeys(holder).map(({ customKeyIdentifier }) => customKeyIdentifier);
  const others = (all: readonly Credential[]): object[] =>
    all
      .filter(({ customKeyIdentifier }) => !signing.includes(customKeyIdentifier))
      .map(({ hint, secretText, ...credential }) => credential);
  return {
    passwordCredentials: others(holder.passwordCredentials),
    keyCredentials: others(holder.keyCredentials),
  };
}

export async function applicationEntry(
  inventory: Inventory,
  application: Application,
): Promise<Properties> {
  const { id, appId, displayName, web, api, info } = application;
  const path = route`/applications/${id}`;
  const hasLogo = (info as Properties | undefined)?.logoUrl;
  const logo = hasLogo ? await inventory.graph.get<Buffer>(`${path}/logo`) : undefined;
  const federated = await inventory.graph.list<Entry>(`${path}/federatedIdentityCredentials`);
  const implicit = web.implicitGrantSettings;
  const written = {
    ...application,
    web: {
      ...web,
      redirectUriSettings: web.redirectUriSettings?.some(({ index }) => index !== null)
        ? web.redirectUriSettings
        : null,
      implicitGrantSettings: Object.values(implicit ?? {}).includes(true) ? implicit : null,
    },
    api: {
      ...api,
      oauth2PermissionScopes: api?.oauth2PermissionScopes?.map((scope) => ({
        ...scope,
        origin: null,
      })),
    },
  };
  return tidy({
    displayName,
    id,
    appId,
    ...inventory.properties(
      displayName,
      written,
      APPLICATION_PROPERTIES,
      Object.keys(FORMAT.application),
    ),
    ...credentialsOf(application),
    logo: logo?.toString('base64'),
    federatedIdentityCredentials: federated
      .map((each) =>
        inventory.properties(displayName, each, FEDERATED_CREDENTIAL_PROPERTIES, Object.keys(each)),
      )
      .sort((a, b) => byText(String(a.name), String(b.name))),
    owners: await inventory.linked(`${path}/owners`, `an owner of ${displayName}`),
  });
}

/** An application's principal shows its application's names, URLs and roles among its own. */
function ownOf(
  principal: ServicePrincipal,
  application: Application | undefined,
): ServicePrincipal {
  if (principal.servicePrincipalType !== 'Application') return principal;
  const { web, spa, publicClient, identifierUris = [], appRoles = [] } = application ?? {};
  const urls = [web, spa, publicClient].flatMap((platform) => platform?.redirectUris ?? []);
  const names = [principal.appId, ...identifierUris];
  return {
    ...principal,
    servicePrincipalNames: principal.servicePrincipalNames.filter((name) => !names.includes(name)),
    replyUrls: principal.replyUrls.filter((url) => !urls.includes(url)),
    appRoles: principal.appRoles.filter(({ id }) => !appRoles.some((role) => role.id === id)),
    homepage: principal.homepage === web?.homePageUrl ? null : principal.homepage,
    logoutUrl: principal.logoutUrl === web?.logoutUrl ? null : principal.logoutUrl,
    info: application?.info && sameInfo(principal, application) ? null : principal.info,
  };
}

function sameInfo(a: Entry, b: Entry): boolean {
  return same({ ...(a.info as object), logoUrl: null }, { ...(b.info as object), logoUrl: null });
}

export async function principalEntry(
  inventory: Inventory,
  roles: Roles,
  principal: ServicePrincipal,
): Promise<Properties> {
  const { id, appId, displayName, appOwnerOrganizationId: home } = principal;
  const application = inventory.applications.find((each) => each.appId === appId);
  if (home && !application) {
    inventory.omit(
      `The application of ${displayName}, which is in the tenant ${home}: apply that tenant first.`,
    );
  }
  if (signingKeys(principal).length > 0) {
    inventory.omit(
      `The signing certificates of ${displayName}: give its application the new one that apply makes.`,
    );
  }
  return tidy({
    displayName,
    id,
    appId,
    ...inventory.properties(
      displayName,
      ownOf(principal, application),
      SERVICE_PRINCIPAL_PROPERTIES,
      Object.keys(FORMAT.servicePrincipal),
    ),
    ...credentialsOf(principal),
    preferredTokenSigningKeyThumbprint: null,
    signingCertificate: principal.preferredTokenSigningKeyThumbprint ? true : null,
    owners: await inventory.linked(
      route`/servicePrincipals/${id}/owners`,
      `an owner of ${displayName}`,
    ),
    roles: roles.get(id),
    permissions: await permissionsOf(inventory, principal),
    assignments: await assignmentEntries(inventory, principal),
    consents: await consentEntries(inventory, principal),
  });
}
