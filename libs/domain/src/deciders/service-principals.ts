import { event, type NewEvent } from '../events/event.js';
import { redirectUrisOf, type Application, type ServicePrincipal } from '../model/applications.js';
import type { TokenPolicy } from '../model/token-policy.js';
import { isBuiltIn, RESERVED_APP_IDS } from '../model/built-in.js';
import { fold } from '../model/names.js';
import type { Patch } from '../model/objects.js';
import type { PrincipalDetails } from '../model/registration-details.js';
import type { PrincipalSamlSettings } from '../model/saml-settings.js';
import {
  isAuthenticationClaim,
  isAuthenticationMethod,
  isIdentityClaim,
} from '../model/token-claims.js';
import type { AppIdUse, RegistrationProperties } from './applications.js';
import { differences, same, updated } from './differences.js';
import { checkNotBuiltIn } from './links.js';
import { invalid, principalNameInUse, type Refusal } from './refusal.js';
import { checkLists, EMPTY_LISTS, listChanges, splitLists, type Lists } from './registrations.js';
import {
  checkEncryptionKey,
  checkPreferredSigningKey,
  withWholeCertificates,
} from './saml-settings.js';

export type PrincipalProperties = RegistrationProperties &
  Patch<Pick<ServicePrincipal, 'tokenPolicy'>> &
  Patch<PrincipalDetails & PrincipalSamlSettings> &
  Partial<Pick<ServicePrincipal, 'accountEnabled' | 'appRoleAssignmentRequired'>>;

export interface NewPrincipal {
  readonly tenantId: string;
  readonly id: string;
  readonly appId: string;
  readonly properties: PrincipalProperties;
  readonly ownOrigins: readonly string[];
  readonly delayExempt?: boolean;
}

export const PRINCIPAL_DEFAULTS = {
  accountEnabled: true,
  appRoleAssignmentRequired: false,
  ...EMPTY_LISTS,
};

/** A mapping that the `stored` policy has already may stay, since the STS leaves it out of tokens. */
function checkTokenPolicy(policy: TokenPolicy | null | undefined, stored?: TokenPolicy): void {
  for (const [uri, source] of Object.entries(policy?.claims ?? {})) {
    if (same(stored?.claims?.[uri], source)) continue;
    if (isIdentityClaim(uri) || isAuthenticationClaim(uri)) {
      throw invalid(`tokenPolicy cannot override the claim '${uri}'.`);
    }
    if (typeof source === 'string') continue;
    const { value = [], groups = {}, roles = {} } = source;
    const method = [value, Object.values(groups), Object.values(roles)]
      .flat()
      .find(isAuthenticationMethod);
    if (method) throw invalid(`tokenPolicy cannot claim the way of signing in '${method}'.`);
  }
}

/** The application that a tenant may have a principal for. */
export function usableApplication(appIdUse: AppIdUse, tenantId: string): Application | undefined {
  if (appIdUse.kind !== 'registered') return undefined;
  const shared = appIdUse.application?.signInAudience === 'AzureADMultipleOrgs';
  return shared || appIdUse.tenantId === tenantId ? appIdUse.application : undefined;
}

export function noSuchApplication(appId: string): Refusal {
  return invalid(
    `The appId '${appId}' of the service principal does not reference a valid application object.`,
  );
}

/**
 * Clients read a principal, with what it inherits, and write the lists back. Keeping those copies
 * would let a URL or role outlive its removal from the application.
 */
function withoutInherited(lists: Lists, application: Application | undefined): Lists {
  if (!application) return lists;
  const names = [application.appId, ...application.servicePrincipalNames].map(fold);
  const uris = redirectUrisOf(application);
  const own = {
    servicePrincipalNames: lists.servicePrincipalNames?.filter(
      (name) => !names.includes(fold(name)),
    ),
    replyUrls: lists.replyUrls?.filter((url) => !uris.includes(url)),
    appRoles: lists.appRoles?.filter(
      ({ id }) => !application.appRoles.some((role) => role.id === id),
    ),
  };
  return splitLists({ ...lists, ...own }).lists;
}

/** A request may repeat a native client's URI that the principal inherits, but may add none. */
function checkOwnReplyUrls({ replyUrls }: Lists): void {
  const native = replyUrls?.find((url) => !/^https?:/i.test(url));
  if (native) {
    throw invalid(
      `Property 'replyUrls' takes an https URL, or http on loopback. Put '${native}' in the application's 'publicClient.redirectUris'.`,
    );
  }
}

export function decideCreatePrincipal(appIdUse: AppIdUse, command: NewPrincipal): NewEvent[] {
  const { tenantId, id, appId, properties, ownOrigins, delayExempt } = command;
  if (RESERVED_APP_IDS.includes(appId)) throw principalNameInUse(appId);
  const application = usableApplication(appIdUse, tenantId);
  const standAlone = appIdUse.kind !== 'registered' && properties.displayName;
  if (!application && !standAlone) throw noSuchApplication(appId);

  const { lists: given, others } = splitLists(properties);
  const lists = withoutInherited(given, application);
  checkLists(lists, appId, ownOrigins);
  checkOwnReplyUrls(lists);
  checkTokenPolicy(others.tokenPolicy);
  checkEncryptionKey({}, properties);
  checkPreferredSigningKey({}, properties);
  const origin: Patch<
    Pick<ServicePrincipal, 'servicePrincipalType' | 'appOwnerOrganizationId' | 'displayName'>
  > =
    appIdUse.kind === 'registered'
      ? {
          servicePrincipalType: 'Application',
          appOwnerOrganizationId: appIdUse.tenantId,
          displayName: application?.displayName,
        }
      : { servicePrincipalType: 'Legacy' };
  const data = { appId, ...PRINCIPAL_DEFAULTS, ...origin, ...differences({}, others), ...lists };
  const subject = { objectType: 'servicePrincipal', id, delayExempt } as const;
  return [event('ServicePrincipalCreated', subject, { ...data, delayExempt })];
}

/** Terraform's provider writes every default to a principal that it adopts, such as Graph's. */
function changesNothing(principal: ServicePrincipal, properties: PrincipalProperties): boolean {
  const changes = differences({ samlSingleSignOnSettings: {}, ...principal }, properties);
  return Object.keys(differences(principal, changes)).length === 0;
}

export function decideUpdatePrincipal(
  { principal, application }: { principal: ServicePrincipal; application?: Application },
  { properties, ownOrigins }: Pick<NewPrincipal, 'properties' | 'ownOrigins'>,
): NewEvent[] {
  if (isBuiltIn(principal) && changesNothing(principal, properties)) return [];
  checkNotBuiltIn(principal);
  const { lists: given, others } = splitLists(properties);
  const lists = withWholeCertificates(principal, withoutInherited(given, application));
  checkLists(lists, principal.appId, ownOrigins);
  checkOwnReplyUrls(lists);
  checkTokenPolicy(others.tokenPolicy, principal.tokenPolicy);
  checkEncryptionKey(principal, properties);
  checkPreferredSigningKey(principal, { ...others, ...lists });

  const { accountEnabled, appRoleAssignmentRequired, ...rest } = differences(principal, others);
  const { revocations, grants } = listChanges(principal, lists);
  const { preferredTokenSigningKeyThumbprint: successor } = rest;
  const isPreferredKeyRemoved = lists.keyCredentials?.every(
    ({ thumbprint }) => thumbprint !== principal.preferredTokenSigningKeyThumbprint,
  );
  // The removal then pulls its successor past the delay, so no sign-in falls between the two.
  if (successor && isPreferredKeyRemoved) {
    revocations.unshift(
      event('ServicePrincipalUpdated', principal, {
        preferredTokenSigningKeyThumbprint: successor,
      }),
    );
    delete rest.preferredTokenSigningKeyThumbprint;
  }
  // A revocation pulls the grants before it past the delay, so access is restricted first.
  if (appRoleAssignmentRequired === true) {
    revocations.unshift(event('AssignmentRequired', principal, { appRoleAssignmentRequired }));
  } else if (appRoleAssignmentRequired === false) {
    grants.push(event('AssignmentNoLongerRequired', principal, { appRoleAssignmentRequired }));
  }
  if (accountEnabled === false) {
    revocations.unshift(event('ServicePrincipalDisabled', principal, { accountEnabled }));
  } else if (accountEnabled === true) {
    grants.push(event('ServicePrincipalEnabled', principal, { accountEnabled }));
  }
  return [...revocations, ...updated('ServicePrincipalUpdated', principal, rest), ...grants];
}
