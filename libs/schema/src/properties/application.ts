import { flag, integer, list, notNull, oneOf, required, shownAs, text } from '../input/fields.js';
import { guid, httpUrl, nativeUri, webUrl } from '../input/formats.js';
import { partial, record } from '../input/shapes.js';
import { schema } from '../json-schema.js';
import { API_SETTINGS, ApiSettingsResponse } from './api-settings.js';
import { CLAIM_SETTINGS } from './claim-settings.js';
import { APPLICATION_DETAILS } from './registration-details.js';
import { realmNames, REGISTRATION, replyUrls } from './registration.js';
import { APPLICATION_SAML_SETTINGS } from './saml-settings.js';

const resourceAccess = record({ id: required(guid), type: required(oneOf('Role', 'Scope')) });

export const WEB_SETTINGS = {
  redirectUris: replyUrls,
  redirectUriSettings: list(record({ uri: required(webUrl), index: integer(0, 65_535) }), 256),
  homePageUrl: webUrl,
  logoutUrl: webUrl,
  backChannelLogoutUrl: httpUrl,
  implicitGrantSettings: notNull(
    partial({ enableIdTokenIssuance: flag, enableAccessTokenIssuance: flag }),
  ),
};

const shownPlatform = schema.object({ redirectUris: schema.array(schema.string) });

const shownWeb = schema.object({
  redirectUris: schema.array(schema.string),
  redirectUriSettings: schema.array(
    schema.object({ uri: schema.string, index: schema.orNull(schema.integer) }),
  ),
  homePageUrl: schema.orNull(schema.string),
  logoutUrl: schema.orNull(schema.string),
  backChannelLogoutUrl: schema.orNull(schema.string),
  implicitGrantSettings: schema.object({
    enableIdTokenIssuance: schema.boolean,
    enableAccessTokenIssuance: schema.boolean,
  }),
});

export const APPLICATION_PROPERTIES = {
  ...REGISTRATION,
  displayName: required(text(256)),
  signInAudience: notNull(oneOf('AzureADMyOrg', 'AzureADMultipleOrgs')),
  identifierUris: realmNames,
  web: shownAs(notNull(partial(WEB_SETTINGS)), shownWeb),
  spa: shownAs(notNull(partial({ redirectUris: replyUrls })), shownPlatform),
  publicClient: shownAs(notNull(partial({ redirectUris: list(nativeUri, 256) })), shownPlatform),
  isFallbackPublicClient: flag,
  api: shownAs(notNull(partial(API_SETTINGS)), ApiSettingsResponse),
  ...CLAIM_SETTINGS,
  ...APPLICATION_SAML_SETTINGS,
  ...APPLICATION_DETAILS,
  uniqueName: text(256),
  requiredResourceAccess: list(
    record({
      resourceAppId: required(guid),
      resourceAccess: required(list(resourceAccess, 400)),
    }),
    50,
  ),
};
