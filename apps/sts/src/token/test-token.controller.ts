import { Controller, HttpCode, Post, Req, UseFilters } from '@nestjs/common';
import {
  channelOfPlatform,
  Clock,
  fold,
  isSignInScope,
  live,
  realmOf,
  type ConsentItem,
} from '#domain';
import { Endpoint } from '#platform';
import { schema, type TokenResponse } from '#schema';
import {
  clientAddressOf,
  DISABLED,
  field,
  isStepUp,
  ProjectionReader,
  SAME_SIGN_IN_MS,
  TEST_TOKEN_FIELDS,
  TEST_TOKEN_PATH,
  type Authentication,
  type ConsentWanted,
  type LogView,
} from '#sign-in';
import { Applications } from '../applications/applications.js';
import type { RegisteredApp } from '../applications/registered-app.js';
import type { DelegatedResource } from '../claims/identity.js';
import { assumedSignInOf, withBothFactors } from '../sign-in/assumed-sign-in.js';
import { GrantPipeline, type GrantOutcome } from '../sign-in/grant-pipeline.js';
import { redirectUrisOf } from '../applications/platforms.js';
import { isOfKind, type ClientKind } from './client-kinds.js';
import { Clients, requireClient, type Client } from './clients.js';
import { OAuthErrorFilter } from './oauth-error.filter.js';
import { OAuthError, requiredField } from './oauth-error.js';
import { readScope } from './scopes.js';
import type { TenantRequest } from './tenant-request.js';
import { tokenResponseOf } from './token-response.js';
import { UserAccess, type Allowed } from './user-access.js';

/** The kind that the client would most likely sign in as, which says how its refresh token is used. */
function usualKindOf(app: RegisteredApp): ClientKind {
  if (redirectUrisOf(app, 'web').length > 0) return 'web';
  return (
    (['spa', 'publicClient', 'fallback'] as const).find((kind) => isOfKind(app, kind)) ?? 'web'
  );
}

function consentWantedBy(outcome: GrantOutcome): readonly ConsentItem[] | undefined {
  if (outcome.kind === 'deny') return outcome.unconsented;
  return outcome.kind === 'need' && outcome.need === 'consent' ? outcome.forSelf : undefined;
}

/** Leaves out the scopes that are granted, but that this request did not ask for. */
function askedPartOf({ resource, wanted, permissions }: Allowed): DelegatedResource {
  if (wanted.some(({ isDefault }) => isDefault)) return resource;
  const asked = wanted.flatMap(({ scopes }) => scopes.map(fold));
  const isAsked = (value: string): boolean =>
    asked.includes(fold(value)) ||
    (isSignInScope(value) && permissions.signInScopes.includes(value));
  return { ...resource, scopes: resource.scopes.filter(isAsked) };
}

/**
 * Exists only in test mode. The operator's word stands in for the user's proof and the client's
 * credential. All else is checked and issued as for any other grant.
 */
@Controller(':tenant')
@UseFilters(OAuthErrorFilter)
export class TestTokenController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly applications: Applications,
    private readonly clients: Clients,
    private readonly pipeline: GrantPipeline,
    private readonly access: UserAccess,
    private readonly clock: Clock,
  ) {}

  @Post(TEST_TOKEN_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'operator',
    summary: "For the directory's test route: a user's tokens, or the consent that they need",
    response: schema.anyObject,
    form: TEST_TOKEN_FIELDS,
  })
  async issue(@Req() request: TenantRequest): Promise<TokenResponse | ConsentWanted> {
    const { body, params } = request;
    const clientId = requiredField(body, 'client_id');
    const asked = readScope(requiredField(body, 'scope'));
    const snapshot = await this.projections.snapshot();
    const tenant = await this.clients.requireTenant(snapshot, params.tenant, clientId);
    const realm = realmOf(clientId, tenant.id);
    const app = requireClient(await this.applications.resolveOrOffer(snapshot, tenant, realm));
    const kind = usualKindOf(app);
    const channel = channelOfPlatform(kind === 'fallback' ? 'publicClient' : kind);
    const origin = { channel, ipAddress: clientAddressOf(request) };
    const occasion = { origin, wanted: asked.resources, everyTimeMs: SAME_SIGN_IN_MS };
    let authentication = await this.signInOf(tenant, requiredField(body, 'user_id'));
    let outcome = await this.pipeline.run(snapshot, app, authentication, asked, occasion);
    if (outcome.kind === 'need' && isStepUp(outcome.need)) {
      authentication = withBothFactors(authentication);
      outcome = await this.pipeline.run(snapshot, app, authentication, asked, occasion);
    }
    const consent = consentWantedBy(outcome);
    if (consent) return { consent };

    const hasCredential = kind === 'web';
    const proof = hasCredential ? '1' : '0';
    const client: Client = { app, proof, hasCredential, hasOrigin: kind === 'spa' };
    const presented = { clientId };
    const call = { request, tenant: params.tenant, version: 2, presented, snapshot } as const;
    const wanted = {
      authentication,
      earlier: asked,
      asked,
      channel,
      isUserAtCaller: true,
    } as const;
    const allowed = await this.access.require(call, client, wanted);
    const resource = field(body, 'only_asked') ? askedPartOf(allowed) : allowed.resource;
    const expiresIn = field(body, 'expires_in');
    const lifetimeSeconds = expiresIn === undefined ? undefined : Number(expiresIn);
    const issued = await this.access.begin({ ...allowed, resource, lifetimeSeconds }, kind);
    const response = tokenResponseOf(issued, true);
    const seconds = lifetimeSeconds ?? response.expires_in;
    return { ...response, expires_in: seconds, ext_expires_in: seconds };
  }

  private async signInOf(tenant: LogView, userId: string): Promise<Authentication> {
    const user = live(await tenant.object(userId), 'user');
    if (!user) throw new OAuthError('userRefused', 'SYNC has not provisioned the user yet.');
    if (!user.accountEnabled) {
      throw new OAuthError('userRefused', DISABLED.message, undefined, DISABLED.code);
    }
    return assumedSignInOf(tenant, user, this.clock.now());
  }
}
