import { X509Certificate } from 'node:crypto';
import { Option, type Command } from 'commander';
import {
  domainPath,
  findDomain,
  isUntrusted,
  literal,
  query,
  route,
  type Api,
  type Entry,
} from '#client';
import { certificatesIn } from '#files';
import type { Federation } from '#domain';
import type { Metadata } from '#federation';
import type { DomainResponse } from '#schema';
import { details, Failure, note, plural, readSmallFile } from '#terminal';
import { defineCommand } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';
import { confirm, yesOption } from '../invocation/prompts.js';
import { warnOfNeedless } from '../invocation/scopes.js';

const MFA = {
  accept: 'acceptIfMfaDoneByFederatedIdp',
  enforce: 'enforceMfaByFederatedIdp',
  reject: 'rejectMfaByFederatedIdp',
} as const;

interface FederateOptions {
  readonly metadata?: string;
  readonly mfa?: keyof typeof MFA;
  readonly metadataCa?: string;
  readonly audience?: string;
  readonly allowSha1?: boolean;
  readonly yes?: boolean;
}

function settingsPath(domain: DomainResponse, federation?: Federation): string {
  const path = `${domainPath(domain)}/federationConfiguration`;
  return federation ? path + route`/${federation.id}` : path;
}

/** Undefined for a managed domain, and for a subdomain that only follows its root. */
export async function federationOf(
  graph: Api,
  domain: DomainResponse,
): Promise<Federation | undefined> {
  return (await graph.list<Federation>(settingsPath(domain)))[0];
}

function describeCertificate(encoded: string): string {
  const { fingerprint, validTo } = new X509Certificate(Buffer.from(encoded, 'base64'));
  const end = new Date(validTo);
  const verb = end.getTime() < Date.now() ? 'expired' : 'expires';
  return `${fingerprint.replaceAll(':', '')}, ${verb} ${end.toISOString().slice(0, 10)}`;
}

export function federationFields(federation: Federation): Record<string, unknown> {
  const { signingCertificate, nextSigningCertificate, additionalSigningCertificates } = federation;
  const certificates = [signingCertificate, nextSigningCertificate, additionalSigningCertificates];
  return {
    Issuer: federation.issuerUri,
    'Sign-in at': federation.passiveSignInUri,
    Audience: federation.audience,
    MFA: federation.federatedIdpMfaBehavior,
    'SHA-1': federation.allowSha1 ? 'accepted' : undefined,
    Certificates: certificates.flat().flatMap((each) => (each ? describeCertificate(each) : [])),
  };
}

async function loadMetadata(metadata: string, metadataCa?: string): Promise<Metadata> {
  const { fetchMetadata, MetadataError, readMetadata } = await import('#federation');
  const isFile = !/^[a-z]{2,}:\/\//i.test(metadata);
  if (isFile && metadataCa) warnOfNeedless('metadataCa', 'the metadata is a file');
  try {
    if (isFile) return readSmallFile(metadata, readMetadata);
    return await fetchMetadata(metadata, {
      ca: metadataCa && readSmallFile(metadataCa, certificatesIn),
    });
  } catch (error) {
    if (!(error instanceof MetadataError)) throw error;
    const remedy = isUntrusted(error.cause) ? ' Name its authority with --metadata-ca.' : '';
    throw new Failure(error.message + remedy);
  }
}

/** Without an immutable id no token of the provider can name them, and passwords stop working. */
async function usersLockedOut(graph: Api, { id }: DomainResponse): Promise<Entry[]> {
  const ends = ['@', '.'].map((mark) => `endswith(userPrincipalName,${literal(mark + id)})`);
  const $filter = `(${ends.join(' or ')}) and onPremisesImmutableId eq null`;
  return graph.list<Entry>(`/users${query({ $filter, $select: 'userPrincipalName', $top: 999 })}`);
}

async function federate(call: Invocation<FederateOptions>, name?: string): Promise<void> {
  const { audience, allowSha1, mfa, metadata: source, metadataCa, yes } = call.options;
  const metadata = source === undefined ? undefined : await loadMetadata(source, metadataCa);
  if (metadata && /\{tenantid\}/i.test(metadata.entityId)) {
    throw new Failure("This metadata is for many tenants, and names no issuer. Use one tenant's.");
  }
  const graph = await call.graph();
  const domain = await findDomain(graph, name ?? (await call.connection.tenant()));
  const held = await federationOf(graph, domain);
  if (!held && !metadata) throw new Failure(`${domain.id} has no provider yet. Give --metadata.`);
  const stranded = held || yes ? [] : await usersLockedOut(graph, domain);
  if (stranded[0]) {
    await confirm(
      call.options,
      `${plural(stranded.length, 'user')} of ${domain.id}, such as ${stranded[0].userPrincipalName}, will be unable to sign in until given an --immutable-id.`,
    );
  }
  const { federationSettingsOf } = await import('#federation');
  const settings = {
    ...(metadata && federationSettingsOf(metadata)),
    audience,
    allowSha1,
    federatedIdpMfaBehavior: mfa && MFA[mfa],
  };
  await call.write(graph, held ? 'PATCH' : 'POST', settingsPath(domain, held), settings);
  const federation = await federationOf(graph, domain);
  if (!federation) throw new Failure(`${domain.id} was made managed again meanwhile.`);
  call.report(federation, () => details({ Federated: domain.id, ...federationFields(federation) }));
  if (metadata?.signingCertificates.every(({ validTo }) => Date.parse(validTo) < Date.now())) {
    note('Warning: every certificate in this metadata has expired. It is probably out of date.');
  }
  if (held || call.options.json) return;
  note(
    `\nCompare the thumbprints with the provider's own. There, add the relying party ${federation.audience ?? 'urn:federation:MicrosoftOnline'} with login's endpoint, /login/wsfed.`,
  );
}

async function unfederate(call: Invocation, name: string): Promise<void> {
  const graph = await call.graph();
  const domain = await findDomain(graph, name);
  const held = await federationOf(graph, domain);
  if (!held && domain.authenticationType === 'Federated') {
    throw new Failure(`${domain.id} follows its root domain: unfederate that instead.`);
  }
  if (held) await call.write(graph, 'DELETE', settingsPath(domain, held));
  call.say(
    { ...domain, authenticationType: 'Managed' },
    held
      ? `${domain.id} is managed again. Give its users passwords with \`tenantry user reset-password\`.`
      : `${domain.id} is not federated.`,
  );
}

export function addFederationCommands(group: Command): void {
  defineCommand(
    group,
    {
      usage: 'federate [domain]',
      about: "Send a domain's users to their own provider; run it again for new certificates",
      options: [
        new Option('--metadata <file or URL>', "the provider's FederationMetadata.xml"),
        new Option('--metadata-ca <file>', 'PEM file of the authority to trust for that URL'),
        new Option('--audience <realm>', 'by which the provider knows Tenantry'),
        new Option('--allow-sha1', "accept SHA-1 signatures on the provider's tokens"),
        new Option('--no-allow-sha1', 'stop accepting them'),
        new Option('--mfa <behavior>', "what to do about the provider's second factor").choices(
          Object.keys(MFA),
        ),
        yesOption(),
      ],
      examples: [
        'domain federate branch.example --metadata FederationMetadata.xml',
        'domain federate branch.example --metadata https://adfs.branch.example/FederationMetadata/2007-06/FederationMetadata.xml',
      ],
    },
    federate,
  );
  defineCommand(
    group,
    {
      usage: 'unfederate <domain>',
      about: "Make a domain managed again, which ends its provider's sessions",
      examples: ['domain unfederate branch.example'],
    },
    unfederate,
  );
}
