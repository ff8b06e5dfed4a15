import { event, type NewEvent } from '../events/event.js';
import type { ItemProperty } from '../events/payloads.js';
import type { Application, Registration } from '../model/applications.js';
import { RESERVED_APP_IDS } from '../model/built-in.js';
import type { Patch } from '../model/objects.js';
import type { ApplicationDetails } from '../model/registration-details.js';
import type { ApplicationSamlSettings } from '../model/saml-settings.js';
import { differences, updated } from './differences.js';
import {
  checkOAuthSettings,
  restrictionsIn,
  withMergedClaims,
  type OAuthProperties,
} from './oauth-settings.js';
import { invalid } from './refusal.js';
import { checkLists, EMPTY_LISTS, listChanges, splitLists, type Lists } from './registrations.js';
import {
  checkEncryptionKey,
  checkReplyUrlIndexes,
  stricterVerificationIn,
} from './saml-settings.js';

export type RegistrationProperties = Lists & Patch<Omit<Registration, ItemProperty | 'appId'>>;

export type ApplicationProperties = RegistrationProperties &
  OAuthProperties &
  Patch<Pick<Application, 'requiredResourceAccess' | 'acceptMappedClaims' | 'uniqueName'>> &
  Patch<ApplicationDetails & ApplicationSamlSettings> &
  Partial<Pick<Application, 'signInAudience'>>;

/** What an appId is, across all tenants. */
export type AppIdUse =
  | { readonly kind: 'unused' | 'standAlone' }
  /** `application` is absent once it has been deleted. */
  | { readonly kind: 'registered'; readonly tenantId: string; readonly application?: Application };

export interface NewApplication {
  readonly id: string;
  readonly appId: string;
  readonly properties: ApplicationProperties;
  readonly ownOrigins: readonly string[];
}

export function decideCreateApplication(
  appIdUse: AppIdUse,
  { id, appId, properties, ownOrigins }: NewApplication,
): NewEvent[] {
  const free =
    appIdUse.kind === 'unused' || (appIdUse.kind === 'registered' && !appIdUse.application);
  if (!free || RESERVED_APP_IDS.includes(appId)) {
    const user =
      appIdUse.kind === 'standAlone' ? 'a stand-alone service principal' : 'an application';
    throw invalid(`The appId '${appId}' belongs to ${user} already.`);
  }
  const { lists, others } = splitLists(withMergedClaims({}, properties));
  checkLists(lists, appId, ownOrigins);
  checkOAuthSettings(properties);
  checkEncryptionKey({}, properties);
  checkReplyUrlIndexes(properties);
  const defaults = { signInAudience: 'AzureADMyOrg', ...EMPTY_LISTS } as const;
  const data = { appId, ...defaults, ...differences({}, others), ...lists };
  return [event('ApplicationCreated', { objectType: 'application', id }, data)];
}

export function decideUpdateApplication(
  application: Application,
  { properties, ownOrigins }: Pick<NewApplication, 'properties' | 'ownOrigins'>,
): NewEvent[] {
  const { lists, others } = splitLists(withMergedClaims(application, properties));
  checkLists(lists, application.appId, ownOrigins);
  checkOAuthSettings({ ...application, ...lists, ...others });
  checkEncryptionKey(application, properties);
  checkReplyUrlIndexes(properties);
  const restrictions = {
    ...restrictionsIn(application, others),
    ...stricterVerificationIn(application, others),
  };
  const { signInAudience, ...rest } = differences({ ...application, ...restrictions }, others);
  if (application.uniqueName && 'uniqueName' in rest) {
    throw invalid("Property 'uniqueName' cannot be changed once it is set.");
  }
  const { acceptMappedClaims } = rest;
  const { revocations, grants } = listChanges(application, lists);
  revocations.push(...updated('ApplicationRestricted', application, restrictions));
  if (application.acceptMappedClaims && !acceptMappedClaims && acceptMappedClaims !== undefined) {
    revocations.unshift(event('MappedClaimsNoLongerAccepted', application, { acceptMappedClaims }));
    delete rest.acceptMappedClaims;
  }
  if (signInAudience === 'AzureADMyOrg') {
    revocations.push(event('ApplicationMadeSingleTenant', application, { signInAudience }));
  } else if (signInAudience) {
    grants.push(event('ApplicationMadeMultiTenant', application, { signInAudience }));
  }
  return [...revocations, ...updated('ApplicationUpdated', application, rest), ...grants];
}
