import { Option } from 'commander';
import { pathOf, read, SERVICE_PRINCIPAL, type Api, type ServicePrincipal } from '#client';
import type { SamlSettingsResponse, SamlSetupResponse } from '#schema';
import { details, note, printable } from '#terminal';
import type { Invocation } from '../invocation/invocation.js';
import { readMetadataAt } from '../invocation/metadata-source.js';
import { checkNameIsFree, type DuplicateOptions } from '../objects/duplicates.js';
import { afterGrant, type GrantOptions } from './provisioning.js';

export interface SamlOptions extends GrantOptions, DuplicateOptions {
  readonly samlMetadata?: string;
  readonly metadataCa?: string;
  readonly entityId?: string;
  readonly requireAssignment?: boolean;
}

/** `others` are the options that describe a principal by hand, which metadata leaves no room for. */
export function samlOptions(others: readonly Option[]): Option[] {
  return [
    new Option(
      '--saml-metadata <file or URL>',
      "set up SAML from the application's metadata",
    ).conflicts(
      others
        .map((option) => option.attributeName())
        .filter((name) => !['displayName', 'requireAssignment'].includes(name)),
    ),
    new Option('--metadata-ca <file>', 'PEM file of the authority to trust for that URL'),
    new Option('--entity-id <id>', 'which one, if the metadata describes several'),
    ...others,
  ];
}

export function samlSettingsOf(
  graph: Api,
  principal: { id: string },
): Promise<SamlSettingsResponse> {
  return graph.get(`${pathOf(SERVICE_PRINCIPAL, principal)}/samlSettings`);
}

export function reportSaml(
  call: Invocation,
  principal: ServicePrincipal,
  saml: SamlSettingsResponse,
  more: object = {},
): void {
  const active = saml.certificates.find(({ state }) => state === 'active');
  call.report({ ...principal, saml, ...more }, () =>
    [
      details({
        'Service principal': principal.displayName,
        'App id': principal.appId,
        Names: principal.servicePrincipalNames.filter((name) => name !== principal.appId),
        'Reply URLs': principal.replyUrls,
      }),
      'Give the application the metadata URL, or else the values below it.',
      details({
        'Metadata URL': saml.metadataUrl,
        'Entity id': saml.entityId,
        'Sign-in URL': saml.signInUrl,
        'Logout URL': saml.logoutUrl,
        'Launch URL': saml.launchUrl,
        Certificate: active
          ? `${active.thumbprint}, until ${active.endDateTime}`
          : 'none is active, so SAML sign-in fails. See `tenantry sp signing-certificate --help`.',
      }),
      ...(active ? [active.pem.trim()] : []),
    ].join('\n\n'),
  );
}

export async function createFromMetadata(
  call: Invocation<SamlOptions>,
  source: string,
  name: string | undefined,
): Promise<void> {
  const { metadataCa, entityId, requireAssignment } = call.options;
  const { applicationSettingsOf, readApplicationMetadata } = await import('#federation');
  const { document, displayName } = await readMetadataAt(source, metadataCa, (bytes) => {
    const settings = applicationSettingsOf(readApplicationMetadata(bytes, entityId), Date.now());
    const encoded = Buffer.from(bytes).toString('base64');
    return { document: encoded, displayName: name ?? settings.displayName };
  });
  const graph = await call.graph();
  await checkNameIsFree(graph, SERVICE_PRINCIPAL, displayName, call.options);
  const { servicePrincipalId: id, warnings } = await graph.post<SamlSetupResponse>(
    '/tenantry/setUpSamlApplication',
    { document, entityId, displayName, appRoleAssignmentRequired: requireAssignment },
  );
  const principal = await read<ServicePrincipal>(graph, SERVICE_PRINCIPAL, { id });
  const saml = await samlSettingsOf(graph, principal);
  await afterGrant(call, SERVICE_PRINCIPAL, principal, (provisioning) => {
    reportSaml(call, principal, saml, { provisioning, warnings });
    for (const warning of warnings) note(printable(`warning: ${warning}`));
  });
}
