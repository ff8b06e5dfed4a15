import { randomUUID } from 'node:crypto';
import { invalid, Refusal, tokenSigningKeysOf, uniqueName, v1IssuerOf } from '#domain';
import {
  applicationSettingsOf,
  LIMITS,
  MetadataError,
  parseCertificate,
  quote,
  readApplicationMetadata,
  type ApplicationSettings,
} from '#federation';
import { OutboundError } from '#outbound';
import {
  APPLICATION_PROPERTIES,
  flag,
  httpUrl,
  readCreation,
  SamlSettingsResponse,
  SamlSetupResponse,
  text,
  type Creation,
} from '#schema';
import type { Call } from '../../graph/call.js';
import { metadataFile } from '../../graph/metadata-file.js';
import { objectAt } from '../../graph/object-lookup.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { asStored } from '../applications/application.routes.js';
import { WRITE_APPLICATIONS } from '../ownership/owning-clients.js';
import { inputOf } from '../registrations/registration.routes.js';
import { SetUpSamlApplication } from './saml-setup.commands.js';
import { SERVICE_PRINCIPALS } from './service-principal.resource.js';
import { newSigningCertificate } from './signing-certificate.routes.js';

const PARAMETERS = {
  document: metadataFile,
  url: httpUrl,
  entityId: text(1024),
  displayName: text(256),
  appRoleAssignmentRequired: flag,
};

type SetupRequest = Creation<typeof PARAMETERS>;

async function documentOf(call: Call, { document, url }: SetupRequest): Promise<Buffer> {
  if (document && !url) return document;
  if (!url || document) throw invalid("Give the metadata as either 'document' or 'url'.");
  const { status, body } = await call.services.outbound.request(call.tenantId, url, {
    mostBytes: LIMITS.metadataBytes,
  });
  if (status === 200) return body;
  const hint = status >= 300 && status < 400 ? ' Redirects are not followed.' : '';
  throw invalid(`The metadata URL answered HTTP ${status}.${hint}`);
}

async function settingsOf(call: Call, request: SetupRequest): Promise<ApplicationSettings> {
  try {
    const document = await documentOf(call, request);
    const metadata = readApplicationMetadata(document, request.entityId ?? undefined);
    const holder = await call.state.findByName(uniqueName.spn(metadata.entityId), 'application');
    if (!holder) return applicationSettingsOf(metadata, call.services.clock.now());
    throw new Refusal(
      'conflict',
      `The application ${quote(holder.displayName)} has the entity id ${quote(metadata.entityId)} already.`,
    );
  } catch (error) {
    const isTheirs = error instanceof MetadataError || error instanceof OutboundError;
    throw isTheirs ? invalid(error.message) : error;
  }
}

async function setUp(call: Call, request: SetupRequest): Promise<SamlSetupResponse> {
  const { properties, warnings, ...named } = await settingsOf(call, request);
  const displayName = request.displayName ?? named.displayName;
  const body = readCreation(APPLICATION_PROPERTIES, { ...properties, displayName });
  const [applicationId, servicePrincipalId, appId] = [randomUUID(), randomUUID(), randomUUID()];
  const [application] = inputOf(call, 'application', applicationId, asStored(body));
  const [principal] = inputOf(call, 'servicePrincipal', servicePrincipalId, {
    preferredSingleSignOnMode: 'saml',
    appRoleAssignmentRequired: request.appRoleAssignmentRequired ?? undefined,
  });
  const { certificate } = await newSigningCertificate(call, servicePrincipalId, {});
  await call.execute(SetUpSamlApplication, {
    application: { ...application, appId },
    principal: { ...principal, appId },
    certificate,
  });
  return { servicePrincipalId, applicationId, appId, warnings };
}

async function readSettings(call: Call): Promise<SamlSettingsResponse> {
  const principal = await objectAt(call, SERVICE_PRINCIPALS);
  const entityId = v1IssuerOf(call.services.settings.stsUrl, call.tenantId);
  return {
    metadataUrl: `${entityId}saml2/metadata?appid=${principal.appId}`,
    entityId,
    signInUrl: `${entityId}saml2`,
    logoutUrl: `${entityId}saml2`,
    launchUrl: `${entityId}launch/${principal.appId}`,
    certificates: tokenSigningKeysOf(principal).map((key) => ({
      keyId: key.keyId,
      thumbprint: key.thumbprint,
      state:
        key.thumbprint === principal.preferredTokenSigningKeyThumbprint ? 'active' : 'inactive',
      endDateTime: key.endDateTime,
      pem: parseCertificate(key.certificate).toString(),
    })),
  };
}

export const SAML_SETUP_ROUTES: GraphRoute[] = [
  actionRoute({
    path: 'tenantry/setUpSamlApplication',
    permissions: WRITE_APPLICATIONS,
    summary: 'Make an application, its principal and its signing certificate from SAML metadata',
    response: SamlSetupResponse,
    parameters: PARAMETERS,
    handle: setUp,
  }),
  typedRoute({
    method: 'GET',
    path: 'servicePrincipals/{id}/samlSettings',
    permissions: SERVICE_PRINCIPALS.read,
    summary: 'What to enter in a SAML application, with the signing certificates',
    response: SamlSettingsResponse,
    handle: readSettings,
  }),
];
