import { X509Certificate } from 'node:crypto';
import type { Command } from 'commander';
import { domainPath, findDomain, literal, query, route, type Api, type Entry } from '#client';
import {
  certificatesOf,
  DEFAULT_FEDERATION_AUDIENCE,
  PROVIDER_PATHS,
  type Federation,
} from '#domain';
import type { DomainResponse, FederationResponse } from '#schema';
import { details, Failure, note, plural } from '#terminal';
import { defineCommand } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';
import { confirm, yesOption } from '../invocation/prompts.js';
import {
  federateOptions,
  loadMetadata,
  settingsOf,
  type FederateOptions,
} from './federation-settings.js';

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
  const { signingCertificateUpdateStatus: read } = federation as Federation & FederationResponse;
  return {
    Protocol: federation.preferredAuthenticationProtocol,
    Issuer: federation.issuerUri,
    'Sign-in at': federation.passiveSignInUri,
    Audience: federation.audience,
    'Client id': federation.clientId,
    MFA: federation.federatedIdpMfaBehavior,
    'New users': federation.createUsers ? 'created at their first sign-in' : undefined,
    'SHA-1': federation.allowSha1 ? 'accepted' : undefined,
    Certificates: certificatesOf(federation).map(describeCertificate),
    'Refreshed from': federation.metadataUri,
    'Last read': read && `${read.lastRunDateTime}: ${read.certificateUpdateResult}`,
  };
}

/** What to enter at the provider. Paths are at login's origin. */
function adviceFor(federation: Federation, root: string): string {
  const audience = federation.audience ?? DEFAULT_FEDERATION_AUDIENCE;
  const compare = "Compare the thumbprints with the provider's own.";
  return {
    wsFed: `${compare} There, add the relying party ${audience} with login's endpoint, /login/wsfed.`,
    saml: `${compare} There, import login's metadata, ${PROVIDER_PATHS.samlMetadata(root)}.`,
    oidc: `At the provider, give the client login's redirect URI, ${PROVIDER_PATHS.oidcCallback(root)}, and for after sign-out ${PROVIDER_PATHS.oidcSignedOut}.`,
  }[federation.preferredAuthenticationProtocol];
}

/** Without an immutable id no token of the provider can name them, and passwords stop working. */
async function usersLockedOut(graph: Api, { id }: DomainResponse): Promise<Entry[]> {
  const ends = ['@', '.'].map((mark) => `endswith(userPrincipalName,${literal(mark + id)})`);
  const $filter = `(${ends.join(' or ')}) and onPremisesImmutableId eq null`;
  return graph.list<Entry>(`/users${query({ $filter, $select: 'userPrincipalName', $top: 999 })}`);
}

async function federate(call: Invocation<FederateOptions>, name?: string): Promise<void> {
  const { issuer, providerClientId, secretStdin, yes } = call.options;
  const graph = await call.graph();
  const domain = await findDomain(graph, name ?? (await call.connection.tenant()));
  const held = await federationOf(graph, domain);
  const metadata = await loadMetadata(call.options, held);
  if (!held && !metadata && !(issuer && providerClientId && secretStdin)) {
    throw new Failure(
      `${domain.id} has no provider yet. Give --metadata, or else --issuer, --provider-client-id and --secret-stdin.`,
    );
  }
  const settings = await settingsOf(call.options, metadata);
  const stranded = held || yes ? [] : await usersLockedOut(graph, domain);
  if (stranded[0]) {
    await confirm(
      call.options,
      `${plural(stranded.length, 'user')} of ${domain.id}, such as ${stranded[0].userPrincipalName}, will be unable to sign in until given an --immutable-id.`,
    );
  }
  await call.write(graph, held ? 'PATCH' : 'POST', settingsPath(domain, held), settings);
  const federation = await federationOf(graph, domain);
  if (!federation) throw new Failure(`${domain.id} was made managed again meanwhile.`);
  call.report(federation, () => details({ Federated: domain.id, ...federationFields(federation) }));
  if (metadata?.signingCertificates.every(({ validTo }) => Date.parse(validTo) < Date.now())) {
    note('warning: every certificate in this metadata has expired. It is probably out of date.');
  }
  if (held || call.options.json) return;
  note(`\n${adviceFor(federation, domain.id)}`);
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
      about: "Send a domain's users to their own provider; run it again to change a setting",
      options: [...federateOptions(), yesOption()],
      examples: [
        'domain federate branch.example --metadata FederationMetadata.xml',
        'domain federate branch.example --metadata https://adfs.branch.example/FederationMetadata/2007-06/FederationMetadata.xml',
        'domain federate branch.example --issuer https://id.branch.example --provider-client-id tenantry --secret-stdin < secret.txt',
        'domain federate branch.example --mfa enforce --create-users',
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
