import { Injectable } from '@nestjs/common';
import { certificatesOf, Clock, DEFAULT_FEDERATION_AUDIENCE, type Federation } from '#domain';
import {
  CLAIM,
  CLOCK_SKEW_MS,
  LargeTokenBudget,
  MetadataError,
  parseCertificate,
  readProviderMetadata,
  saysMultiFactor,
  singleClaim,
  thumbprint,
  TokenError,
  type TokenExpectations,
  type VerifiedToken,
} from '#federation';
import { certificate as certificateField } from '#schema';
import { hashSecret } from '#secrets';
import { ExpiringStore } from '#storage';
import type { Provider, ProviderAnswer } from './protocol.js';
import { Publications } from './publications.js';

/** An older token is refused whatever lifetime it claims, so that the record of its use can expire. */
const OLDEST_TOKEN_MS = 60 * 60_000 + CLOCK_SKEW_MS;
const MOST_CERTIFICATES = 18;

type Expected = TokenExpectations & { readonly issuer: string };

/** The name by which a provider knows login. */
export function audienceOf(federation: Federation): string {
  return federation.audience ?? DEFAULT_FEDERATION_AUDIENCE;
}

/** Nothing but certificates is taken, and only such as an administrator could have set. */
function certificatesIn(document: Buffer, federation: Federation): string[] {
  const protocol = federation.preferredAuthenticationProtocol === 'saml' ? 'saml' : 'wsFed';
  const { entityId, signingCertificates } = readProviderMetadata(document, [protocol]);
  const refuse = (problem: string): never => {
    throw new MetadataError('malformed', `The metadata ${problem}.`);
  };
  if (entityId !== federation.issuerUri) refuse('is that of another issuer');
  if (signingCertificates.length > MOST_CERTIFICATES) refuse('has too many certificates');
  try {
    return signingCertificates.map(({ raw }) => certificateField.read(raw.toString('base64'), ''));
  } catch {
    return refuse('has a certificate that is too large, or whose key is not RSA of 2048 bits');
  }
}

/** What both protocols read from an assertion. `nameClaim` holds the user principal name. */
export function answerIn(
  token: VerifiedToken,
  { multiFactorContext }: Federation,
  nameClaim: string,
): Omit<ProviderAnswer<never>, 'subject'> {
  const { claims, authenticationMethod } = token;
  const methods = [authenticationMethod, ...(claims[CLAIM.authenticationMethods] ?? [])];
  const one = (uri: string): string | undefined => singleClaim(claims, uri);
  return {
    issuedAt: token.issuedAt.getTime(),
    authenticatedAt: token.authenticatedAt?.getTime(),
    isMultiFactor: multiFactorContext
      ? methods.includes(multiFactorContext)
      : saysMultiFactor(token),
    claimedName: nameClaim in claims ? (one(nameClaim) ?? '') : undefined,
    profile: async () => ({
      names: [nameClaim, CLAIM.upn, CLAIM.name, CLAIM.emailAddress].map(one),
      displayName: one(CLAIM.displayName),
      givenName: one(CLAIM.givenName),
      surname: one(CLAIM.surname),
    }),
  };
}

/** The checks that WS-Federation and SAML share: whose key, how old, and used once. */
@Injectable()
export class XmlTokens {
  private readonly budget = new LargeTokenBudget();

  constructor(
    private readonly publications: Publications,
    private readonly store: ExpiringStore,
    private readonly clock: Clock,
  ) {}

  /** Runs `verify` with the provider's keys: those of its metadata, once that has been read. */
  async trusting<Result>(
    provider: Provider,
    verify: (expected: Expected) => Result,
  ): Promise<Result> {
    const { federation } = provider;
    const { metadataUri, issuerUri: issuer, allowSha1 } = federation;
    const using = (encoded = certificatesOf(federation)): Result =>
      verify({
        certificates: encoded.map(parseCertificate),
        allowSha1,
        issuer,
        audience: audienceOf(federation),
        now: new Date(this.clock.now()),
      });
    if (!metadataUri) return using();
    return this.publications.verifying(
      provider,
      async (get) => certificatesIn(await get(metadataUri), federation),
      ({ content }) => using(content),
    );
  }

  async accept<Token extends VerifiedToken>(
    provider: Provider,
    xml: string,
    verify: (expected: Expected) => Token,
  ): Promise<Token> {
    const token = await this.trusting(provider, (expected) =>
      this.budget.spend(xml, () => verify(expected)),
    );
    const age = this.clock.now() - token.issuedAt.getTime();
    if (age >= OLDEST_TOKEN_MS) {
      throw new TokenError('expired', 'The token was issued more than an hour ago.');
    }
    if (age < -CLOCK_SKEW_MS) {
      throw new TokenError(
        'not-yet-valid',
        'The token was issued in the future. Check both clocks.',
      );
    }
    await this.useOnce(token);
    return token;
  }

  /** The record of use is shared by all tenants, since two may trust one provider. */
  private async useOnce(token: VerifiedToken): Promise<void> {
    const { certificate, id, issuedAt, acceptedUntil } = token;
    const key = `login:used-token:${hashSecret(thumbprint(certificate, 'sha256') + id)}`;
    const until = Math.min(acceptedUntil.getTime(), issuedAt.getTime() + OLDEST_TOKEN_MS);
    // It is kept a little longer, for a replica whose clock is behind.
    if (!(await this.store.setIfAbsent(key, true, until + CLOCK_SKEW_MS))) {
      throw new TokenError('replayed', 'The token has already been used.');
    }
  }
}
