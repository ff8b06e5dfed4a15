import { Option } from 'commander';
import type { Federation } from '#domain';
import type { ProviderMetadata } from '#federation';
import { Failure } from '#terminal';
import { isUrl, readMetadataAt } from '../invocation/metadata-source.js';
import { readSecret } from '../invocation/prompts.js';

const MFA = {
  accept: 'acceptIfMfaDoneByFederatedIdp',
  enforce: 'enforceMfaByFederatedIdp',
  reject: 'rejectMfaByFederatedIdp',
} as const;

const PROTOCOLS = { wsfed: 'wsFed', saml: 'saml' } as const;

export interface FederateOptions {
  readonly metadata?: string;
  readonly metadataCa?: string;
  readonly protocol?: keyof typeof PROTOCOLS;
  readonly refresh?: boolean;
  readonly audience?: string;
  readonly allowSha1?: boolean;
  readonly issuer?: string;
  readonly providerClientId?: string;
  readonly secretStdin?: boolean;
  readonly subjectClaim?: string;
  readonly mfa?: keyof typeof MFA;
  readonly mfaContext?: string;
  readonly createUsers?: boolean;
  readonly userLimit?: string;
  readonly yes?: boolean;
}

export function federateOptions(): Option[] {
  return [
    new Option('--metadata <file or URL>', "a WS-Federation or SAML provider's metadata"),
    new Option('--metadata-ca <file>', 'PEM file of the authority to trust for that URL'),
    new Option('--protocol <name>', 'if the metadata offers both').choices(Object.keys(PROTOCOLS)),
    new Option('--no-refresh', "do not follow that URL's certificates as they change"),
    new Option('--audience <realm>', 'by which the provider knows Tenantry'),
    new Option('--allow-sha1', "accept SHA-1 signatures on the provider's tokens"),
    new Option('--no-allow-sha1', 'stop accepting them'),
    new Option('--issuer <URL>', "an OpenID Connect provider's issuer").conflicts('metadata'),
    new Option('--provider-client-id <id>', 'by which that provider knows Tenantry'),
    new Option('--secret-stdin', "read that client's secret from standard input"),
    new Option('--subject-claim <name>', 'the claim that names the user').choices(['sub', 'oid']),
    new Option('--mfa <behavior>', "for the provider's second factor").choices(Object.keys(MFA)),
    new Option('--mfa-context <name>', "the provider's own name for multi-factor sign-in"),
    new Option('--create-users', 'create users when they first sign in'),
    new Option('--no-create-users', 'stop creating them'),
    new Option('--user-limit <count>', 'create none once the domain has this many users'),
  ];
}

/** A domain keeps its protocol if the document offers that. */
export async function loadMetadata(
  { metadata: source, metadataCa, protocol }: FederateOptions,
  held: Federation | undefined,
): Promise<ProviderMetadata | undefined> {
  if (source === undefined) {
    if (protocol) throw new Failure('--protocol needs --metadata.');
    return undefined;
  }
  const { readProviderMetadata } = await import('#federation');
  const isSaml = held?.preferredAuthenticationProtocol === 'saml';
  const either = isSaml ? (['saml', 'wsFed'] as const) : (['wsFed', 'saml'] as const);
  const read = (bytes: Uint8Array): ProviderMetadata =>
    readProviderMetadata(bytes, protocol ? [PROTOCOLS[protocol]] : either);
  return readMetadataAt(source, metadataCa, read);
}

/** What to send to Graph. Whatever no option names is left as it is. */
export async function settingsOf(
  options: FederateOptions,
  metadata: ProviderMetadata | undefined,
): Promise<object> {
  const { metadata: source = '', refresh, issuer, userLimit, mfa } = options;
  const { audience, allowSha1, subjectClaim, createUsers } = options;
  if (metadata && /\{tenantid\}/i.test(metadata.entityId)) {
    throw new Failure("This metadata is for many tenants, and names no issuer. Use one tenant's.");
  }
  if (userLimit !== undefined && !/^\d+$/.test(userLimit)) {
    throw new Failure('--user-limit takes a whole number.');
  }
  const { federationSettingsOf } = await import('#federation');
  return {
    ...(metadata && federationSettingsOf(metadata)),
    ...((metadata ?? !refresh) && { metadataUri: refresh && isUrl(source) ? source : null }),
    ...(issuer && { preferredAuthenticationProtocol: 'oidc', issuerUri: issuer }),
    clientId: options.providerClientId,
    clientSecret: options.secretStdin ? await readSecret('client secret') : undefined,
    federatedIdpMfaBehavior: mfa && MFA[mfa],
    multiFactorContext: options.mfaContext,
    userCreationLimit: userLimit && Number(userLimit),
    ...{ audience, allowSha1, subjectClaim, createUsers },
  };
}
