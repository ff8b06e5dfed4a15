import { Injectable } from '@nestjs/common';
import { domainOf, live, uniqueName, type User } from '#domain';
import { TokenError } from '#federation';
import { hashSecret } from '#secrets';
import {
  federatedDomain,
  LONGEST_DOMAIN,
  ProjectionReader,
  SignInError,
  temporarilyUnavailable,
} from '#sign-in';
import { DirectoryClient } from '../flow/directory-client.js';
import {
  federationChanged,
  providerAt,
  referenceToProvider,
  type Provider,
  type ProviderAnswer,
} from './protocol.js';

const CREATED = 'upstream:';

/** Two providers may use one subject for two people, so a created user's id has the provider in it. */
function createdIdOf({ root, federation }: Provider, { subject }: ProviderAnswer): string {
  return CREATED + hashSecret(JSON.stringify([root, federation.issuerUri, subject]));
}

/** A provider speaks only for users of the domain that began the sign-in, and of its subdomains. */
async function isOwn({ tenant, federation }: Provider, name: string): Promise<boolean> {
  const domain = domainOf(name);
  if (domain.length > LONGEST_DOMAIN) return false;
  return (await federatedDomain(tenant, domain))?.federation.id === federation.id;
}

async function userNamedBy(provider: Provider, answer: ProviderAnswer): Promise<User | undefined> {
  const given = [answer.subject, answer.unescapedSubject ?? []].flat();
  const ids = [...given.filter((id) => !id.startsWith(CREATED)), createdIdOf(provider, answer)];
  for (const id of ids) {
    const user = live(await provider.tenant.named(uniqueName.immutableId(id)), 'user');
    if (user && (await isOwn(provider, user.userPrincipalName))) return user;
  }
  return undefined;
}

/** The message is the same whether or not the user exists in another domain. */
function noSuchUser({ root }: Provider): TokenError {
  return new TokenError(
    'not-a-customer',
    `The token names no user of ${root}. Its subject or ImmutableID must be the onPremisesImmutableId of one, and any UPN must be in that domain.`,
  );
}

function notCreated(message: string): SignInError {
  return new SignInError({
    code: 'AADSTS51004',
    status: 403,
    message: `You have no account here, and none could be created. ${message}`,
    advice: 'Ask your administrator to create your account, or to link it to your provider.',
  });
}

const textOf = (value: unknown): string | undefined =>
  typeof value === 'string' && value.trim() ? value : undefined;

/** Finds the user whom a provider has signed in, or has them created if the domain allows that. */
@Injectable()
export class ProviderUsers {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly directory: DirectoryClient,
  ) {}

  async of(provider: Provider, answer: ProviderAnswer, correlationId: string): Promise<User> {
    const { claimedName } = answer;
    if (claimedName !== undefined && !(await isOwn(provider, claimedName))) {
      throw noSuchUser(provider);
    }
    const known = await userNamedBy(provider, answer);
    if (known) return known;
    if (!provider.federation.createUsers) throw noSuchUser(provider);
    await this.create(provider, answer, correlationId);
    const later = await providerAt(
      await this.projections.snapshot(),
      referenceToProvider(provider),
    );
    if (!later) throw federationChanged(referenceToProvider(provider));
    const created = await userNamedBy(later, answer);
    if (!created) throw noSuchUser(provider);
    return created;
  }

  private async create(
    provider: Provider,
    answer: ProviderAnswer,
    correlationId: string,
  ): Promise<void> {
    const { snapshot, tenant, root, federation } = provider;
    const profile = await answer.profile();
    let userPrincipalName: string | undefined;
    for (const name of profile.names.flatMap((each) => textOf(each) ?? [])) {
      if (name.includes('@') && (await isOwn(provider, name))) userPrincipalName ??= name;
    }
    if (!userPrincipalName) throw notCreated(`The provider gave you no name in ${root}.`);
    const user = {
      root,
      issuerUri: federation.issuerUri,
      onPremisesImmutableId: createdIdOf(provider, answer),
      userPrincipalName,
      displayName: textOf(profile.displayName),
      givenName: textOf(profile.givenName),
      surname: textOf(profile.surname),
    };
    const by = { tid: tenant.id, sub: federation.id };
    const outcome = await this.directory.createUser(snapshot, by, user, correlationId);
    if (outcome === 'unconfirmed') throw temporarilyUnavailable('Your account is not ready yet.');
    if (outcome !== 'created') throw notCreated(outcome.refusal);
  }
}
