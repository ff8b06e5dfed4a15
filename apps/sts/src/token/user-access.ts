import { Injectable } from '@nestjs/common';
import type { AccessOrigin, SignInChannel } from '#domain';
import { quote } from '#federation';
import { generateSecret, hashSecret } from '#secrets';
import {
  clientAddressOf,
  isStepUp,
  SAME_SIGN_IN_MS,
  type Authentication,
  type Authorization,
  type RequestedPermissions,
  type RequestedResource,
} from '#sign-in';
import { PROVISIONING_RETRY_SECONDS } from '../applications/applications.js';
import type { DelegatedResource, Delegation, Identity } from '../claims/identity.js';
import type { Objection } from '../policy/objections.js';
import { GrantPipeline } from '../sign-in/grant-pipeline.js';
import type { ClientKind } from './client-kinds.js';
import type { Client, ClientRequest } from './clients.js';
import { OAuthError } from './oauth-error.js';
import { RefreshTokens, revoked, type IssuedRefreshToken } from './refresh-tokens.js';
import { chooseResource, grantedScopeOf, together } from './scopes.js';
import type { IssuedTokens } from './token-response.js';
import { UserTokens, type Issuance } from './user-tokens.js';

const NOT_CONSENTED: readonly string[] = ['AADSTS90094', 'AADSTS650057'];

export interface AccessWanted {
  readonly authentication: Authentication;
  /** What the user's sign-in was for. */
  readonly earlier: RequestedPermissions;
  /** What this request asks for, if it says. */
  readonly asked?: RequestedPermissions;
  /** What the token is for if the request does not say. By default, that is all of `earlier`. */
  readonly usual?: readonly RequestedResource[];
  /** How the user's sign-in began. */
  readonly channel: SignInChannel | undefined;
  /** The user is at the caller, even if that has a credential. */
  readonly isUserAtCaller?: true;
  /** The request is no part of the sign-in itself, so it never meets "every time". */
  readonly isRenewal?: true;
}

/** What `decide` has allowed one request to the token endpoint. */
export interface Allowed {
  readonly call: ClientRequest;
  readonly client: Client;
  readonly identity: Identity;
  readonly delegation: Delegation;
  readonly permissions: RequestedPermissions;
  readonly wanted: readonly RequestedResource[];
  readonly resource: DelegatedResource;
  readonly lifetimeSeconds?: Issuance['lifetimeSeconds'];
}

export interface IdTokenRequest {
  readonly nonce?: string;
  readonly optionalClaims?: readonly string[];
}

function errorFor(objection: Objection, { app }: Client): OAuthError {
  if (objection.kind === 'deny' && !NOT_CONSENTED.includes(objection.code)) {
    return new OAuthError('userRefused', objection.message, undefined, objection.code);
  }
  if ('refusal' in objection && objection.refusal) {
    const { code, message } = objection.refusal;
    const kind = isStepUp(objection.need) ? 'needsSecondFactor' : 'signInTooOld';
    return new OAuthError(kind, message, undefined, code);
  }
  if (objection.kind === 'need' && objection.need !== 'consent') return revoked();
  if (objection.isWaiting) {
    const message = 'The consent is waiting for SYNC to provision it.';
    return new OAuthError('noConsent', message, PROVISIONING_RETRY_SECONDS);
  }
  const message = `Neither the user nor an administrator has consented to all that ${quote(app.principal.displayName)} asks for. Send the user to the authorize endpoint.`;
  return new OAuthError('noConsent', message);
}

/** A client that has a credential is a server, whose address says nothing of where its user is. */
function originOf(call: ClientRequest, client: Client, access: AccessWanted): AccessOrigin {
  const { channel, authentication, isUserAtCaller = !client.hasCredential } = access;
  const ipAddress = isUserAtCaller
    ? clientAddressOf(call.request)
    : authentication.origin?.ipAddress;
  return { channel, ipAddress };
}

export function delegationOf({ delegation }: Identity): Delegation {
  if (!delegation) throw new Error('An OAuth client was allowed without its permissions.');
  return delegation;
}

export function authorizationOf(
  id: string,
  identity: Identity,
  { signInScopes, resources }: RequestedPermissions,
  isConfidential: boolean,
): Authorization {
  const { authentication, lastingStamp } = delegationOf(identity);
  const stamp = isConfidential && { sessionStamp: lastingStamp, isConfidential };
  return { id, clientAppId: identity.appId, signInScopes, resources, ...authentication, ...stamp };
}

/** The two halves of every grant that has a user: deciding, and then issuing. */
@Injectable()
export class UserAccess {
  constructor(
    private readonly pipeline: GrantPipeline,
    private readonly tokens: UserTokens,
    private readonly refreshTokens: RefreshTokens,
  ) {}

  /** It changes nothing, so a request that is refused here does not use up its code. */
  async require(call: ClientRequest, client: Client, access: AccessWanted): Promise<Allowed> {
    const { authentication, earlier, asked, usual = earlier.resources } = access;
    if (call.attempt) call.attempt.userId = authentication.userId;
    const permissions = together(earlier, asked);
    // Version 1 has no scope to leave out, so there it is `resource` that is optional.
    const isChosen = asked !== undefined && (call.version === 2 || asked.resources.length > 0);
    const wanted = isChosen ? asked.resources : usual;
    const everyTimeMs = access.isRenewal ? 0 : SAME_SIGN_IN_MS;
    const occasion = { origin: originOf(call, client, access), wanted, everyTimeMs };
    const outcome = await this.pipeline.run(
      call.snapshot,
      client.app,
      authentication,
      permissions,
      occasion,
      call.attempt,
    );
    if (outcome.kind !== 'allow') throw errorFor(outcome, client);
    const { identity } = outcome;
    const delegation = delegationOf(identity);
    const resource = chooseResource(delegation.resources, wanted, isChosen);
    return { call, client, identity, delegation, permissions, wanted, resource };
  }

  /** Begins an authorization, whose id is the hash of `secret`. */
  async begin(
    allowed: Allowed,
    kind: ClientKind,
    idToken: IdTokenRequest = {},
    secret = generateSecret(),
  ): Promise<IssuedTokens> {
    const { identity, delegation, permissions, wanted } = allowed;
    const authorization = authorizationOf(
      hashSecret(secret),
      identity,
      permissions,
      kind === 'web',
    );
    const { consentIds, assignmentIds } = delegation;
    const optionalClaims = idToken.optionalClaims ?? [];
    const details = { authorization, kind, wanted, optionalClaims, consentIds, assignmentIds };
    const refreshToken = permissions.signInScopes.includes('offline_access')
      ? this.refreshTokens.begin(secret, details)
      : undefined;
    return this.issue(allowed, authorization, idToken, refreshToken);
  }

  /** The tokens are signed while the refresh token is being stored. */
  async issue(
    { call, client, identity, wanted, resource, lifetimeSeconds }: Allowed,
    authorization: Authorization,
    { nonce, optionalClaims }: IdTokenRequest,
    storing: Promise<IssuedRefreshToken> | undefined,
  ): Promise<IssuedTokens> {
    const { snapshot, version, request } = call;
    const issuance = {
      snapshot,
      authorization,
      ipAddress: clientAddressOf(request),
      lifetimeSeconds,
    };
    const name = wanted[0]?.name;
    const [accessToken, idToken, refreshToken] = await Promise.all([
      this.tokens.accessToken(issuance, resource, name, client.proof),
      authorization.signInScopes.includes('openid')
        ? this.tokens.idToken(issuance, identity, { version, nonce, optionalClaims })
        : undefined,
      storing,
    ]);
    return {
      accessToken,
      idToken,
      refreshToken,
      resource: name || resource.identity.appId,
      scope:
        version === 1
          ? resource.scopes.join(' ')
          : grantedScopeOf(resource, wanted, !!refreshToken),
      account: { uid: identity.userId, utid: identity.tenantId },
    };
  }
}
