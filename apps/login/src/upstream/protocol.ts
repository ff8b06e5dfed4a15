import type { FastifyReply } from 'fastify';
import type { Federation, FederationProtocol } from '#domain';
import { isSecureUrl, TokenError } from '#federation';
import {
  federatedDomain,
  isSameFederation,
  type FederationReference,
  type LogView,
  type Snapshot,
} from '#sign-in';
import type { Demands, ProviderSignIn } from './provider-proof.js';

/** Names one provider of one tenant, in something that is stored. */
export interface ProviderReference {
  readonly tenantId: string;
  readonly federation: FederationReference;
}

/** A domain's own provider, as one request's snapshot has it. */
export interface Provider {
  readonly snapshot: Snapshot;
  readonly tenant: LogView;
  /** The federated domain. */
  readonly root: string;
  readonly federation: Federation;
}

/** One sign-in at a provider. */
export interface Exchange extends Provider {
  /** It is unguessable. The provider is sent it, and returns it with its answer. */
  readonly ticket: string;
  readonly demands: Demands;
  readonly loginHint?: string;
}

/** What a provider says about its user. It is read only to create them. */
export interface Profile {
  /** The first one that is in the domain becomes their user principal name. */
  readonly names: readonly unknown[];
  readonly displayName?: unknown;
  readonly givenName?: unknown;
  readonly surname?: unknown;
}

/** A provider's answer, once its protocol has verified it. */
export interface ProviderAnswer<Hint = unknown> extends ProviderSignIn {
  /** The provider's lasting name for the user. */
  readonly subject: string;
  /** The subject without its protocol's escapes, if it has any. */
  readonly unescapedSubject?: string;
  /** A user principal name that the provider has sent, which must then be in its domain. */
  readonly claimedName?: string;
  readonly profile: () => Promise<Profile>;
  /** What the protocol needs to name this session to the provider at sign-out. It survives JSON. */
  readonly signOutHint?: Hint;
}

/** How login speaks to one kind of provider. The protocol's controller reads a `Message`. */
export interface UpstreamProtocol<Message = never, Hint = unknown> {
  readonly name: FederationProtocol;
  /** The request as a link, if making one costs nothing and cannot fail. */
  linkFor?(exchange: Exchange): string;
  /** Sends the browser to the provider. */
  send(reply: FastifyReply, exchange: Exchange): Promise<void>;
  /** Throws unless the message is this provider's answer to this exchange. */
  verify(exchange: Exchange, message: Message): Promise<ProviderAnswer<Hint>>;
  /** Where the provider ends its own session. It is to come back with the ticket. */
  signOutUrl(provider: Provider, ticket: string, hint?: Hint): Promise<string | undefined>;
}

/** The injection token for a record of the protocols, by name. */
export const UPSTREAM_PROTOCOLS = Symbol('UPSTREAM_PROTOCOLS');
export type UpstreamProtocols = Readonly<Record<FederationProtocol, UpstreamProtocol>>;

/** The provider of a domain or of its root. The name must be in lower case. */
export async function providerOfDomain(
  snapshot: Snapshot,
  domain: string,
): Promise<Provider | undefined> {
  const tenant = await snapshot.tenantOfDomain(domain);
  const federated = tenant && (await federatedDomain(tenant, domain));
  return tenant && federated && { snapshot, tenant, ...federated };
}

/** The provider that a reference names, unless its federation has been deleted since. */
export async function providerAt(
  snapshot: Snapshot,
  { tenantId, federation }: ProviderReference,
): Promise<Provider | undefined> {
  const tenant = await snapshot.tenantById(tenantId);
  const federated = tenant && (await federatedDomain(tenant, federation.root));
  if (!tenant || !federated || !isSameFederation(federated, federation)) return undefined;
  return { snapshot, tenant, ...federated };
}

export function referenceToProvider({ tenant, root, federation }: Provider): ProviderReference {
  return { tenantId: tenant.id, federation: { root, id: federation.id } };
}

export function federationChanged({ federation }: ProviderReference): TokenError {
  const message = `The federation of ${federation.root} has changed since this sign-in began.`;
  return new TokenError('issuer', message);
}

export function signInUrlOf({ id, passiveSignInUri }: Federation): string {
  if (passiveSignInUri && isSecureUrl(passiveSignInUri)) return passiveSignInUri;
  throw new Error(`Federation ${id} has a sign-in URL that is not secure.`);
}
