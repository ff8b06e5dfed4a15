import { uniqueName, type OptionalClaim } from '#domain';
import { APPLICATION_PROPERTIES, type ApplicationResponse } from '#schema';
import { OWNERS, type Resource } from '../../graph/resource.js';
import { storedCredentialsView } from '../credentials/credential.views.js';
import { rolesView } from '../registrations/app-roles.js';
import { infoView } from '../registrations/info.js';
import { scopesView } from '../registrations/permission-scopes.js';

type ShownClaims = NonNullable<ApplicationResponse['optionalClaims']>['idToken'];

function claimsView(claims: readonly OptionalClaim[] = []): ShownClaims {
  return claims.map((claim) => ({
    source: null,
    essential: false,
    additionalProperties: [],
    ...claim,
  }));
}

export const APPLICATIONS = {
  type: 'application',
  graphType: 'application',
  collection: 'applications',
  properties: APPLICATION_PROPERTIES,
  read: ['Application.Read.All'],
  keys: { appId: uniqueName.application, uniqueName: uniqueName.applicationName },
  storedAs: { identifierUris: 'servicePrincipalNames', replyUrls: null },
  navigations: { owners: OWNERS },
  view: (application, context) => ({
    ...storedCredentialsView(application, context),
    api: {
      acceptMappedClaims: application.acceptMappedClaims ?? null,
      requestedAccessTokenVersion: application.requestedAccessTokenVersion ?? null,
      oauth2PermissionScopes: scopesView(application.oauth2PermissionScopes),
      preAuthorizedApplications: application.preAuthorizedApplications ?? [],
      knownClientApplications: application.knownClientApplications ?? [],
    },
    appRoles: rolesView(application.appRoles, 'Application'),
    identifierUris: application.servicePrincipalNames,
    info: {
      ...infoView(application),
      logoUrl: application.logoDigest
        ? `${context.services.settings.directoryUrl}/v1.0/applications/${application.id}/logo`
        : null,
    },
    web: {
      redirectUris: application.replyUrls,
      redirectUriSettings: application.replyUrls.map((uri) => ({
        uri,
        index: application.replyUrlIndexes?.find((each) => each.uri === uri)?.index ?? null,
      })),
      homePageUrl: application.homepage ?? null,
      logoutUrl: application.logoutUrl ?? null,
      backChannelLogoutUrl: application.backChannelLogoutUrl ?? null,
      implicitGrantSettings: {
        enableIdTokenIssuance: application.enableIdTokenIssuance ?? false,
        enableAccessTokenIssuance: application.enableAccessTokenIssuance ?? false,
      },
    },
    requestSignatureVerification: application.requestSignatureVerification && {
      allowedWeakAlgorithms: null,
      ...application.requestSignatureVerification,
    },
    spa: { redirectUris: application.spaRedirectUris ?? [] },
    publicClient: { redirectUris: application.publicClientRedirectUris ?? [] },
    optionalClaims: application.optionalClaims && {
      idToken: claimsView(application.optionalClaims.idToken),
      accessToken: claimsView(application.optionalClaims.accessToken),
      saml2Token: claimsView(application.optionalClaims.saml2Token),
    },
  }),
} satisfies Resource<'application'>;
