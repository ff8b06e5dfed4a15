import { Injectable } from '@nestjs/common';
import { realmOf } from '#domain';
import { Authorizations, Freshness, type Authorization, type Snapshot } from '#sign-in';
import { Applications } from '../applications/applications.js';
import { entitlementsOf } from '../applications/entitlements.js';
import type { RegisteredApp } from '../applications/registered-app.js';
import type { Identity } from '../claims/identity.js';
import { ApplicationError } from '../sign-in/application-error.js';
import { GrantPipeline } from '../sign-in/grant-pipeline.js';
import { Jwts, type Envelope } from './jwts.js';

/** An access token that would be issued again now. */
export interface ActiveToken {
  readonly claims: Envelope;
  readonly client: RegisteredApp;
  readonly resource: RegisteredApp;
  /** Absent in an application's own token. */
  readonly user?: { readonly authorization: Authorization; readonly identity: Identity };
}

/** Checks the tokens that come back to the STS: at UserInfo, at introspection, and as an assertion. */
@Injectable()
export class PresentedTokens {
  constructor(
    private readonly jwts: Jwts,
    private readonly authorizations: Authorizations,
    private readonly applications: Applications,
    private readonly freshness: Freshness,
    private readonly pipeline: GrantPipeline,
  ) {}

  /** It is absent for an ID token, and once anything that the token rested on has been taken away. */
  async activeAccessToken(snapshot: Snapshot, jwt: string): Promise<ActiveToken | undefined> {
    await this.freshness.require(snapshot.system);
    const claims = await this.jwts.verify(snapshot, jwt);
    const tenant =
      claims && !this.jwts.hasExpired(claims) && (await snapshot.tenantById(claims.tid));
    const clientId = claims?.azp ?? claims?.appid;
    if (!tenant || typeof clientId !== 'string') return undefined;
    const { realm } = this.applications.resourceNamed(claims.aud);
    const { app: client } = await this.applications.resolve(
      snapshot,
      tenant,
      realmOf(clientId, tenant.id),
    );
    const { app: resource } = await this.applications.resolve(snapshot, tenant, realm);
    if (!client || !resource) return undefined;
    if (claims.idtyp === 'app') {
      const isSame = claims.oid === client.principal.id;
      const { admitted } = await entitlementsOf(client.principal, resource);
      return isSame && admitted ? { claims, client, resource } : undefined;
    }
    const authorization = await this.authorizations.of(claims);
    const identity = authorization && (await this.identityIn(snapshot, client, authorization));
    return identity && { claims, client, resource, user: { authorization, identity } };
  }

  /** The authorization's user, if `decide` still allows it, conditional access aside. */
  async identityIn(
    snapshot: Snapshot,
    client: RegisteredApp,
    authorization: Authorization,
  ): Promise<Identity | undefined> {
    try {
      const occasion = { origin: authorization.origin ?? {}, issuesNothing: true } as const;
      const outcome = await this.pipeline.run(
        snapshot,
        client,
        authorization,
        authorization,
        occasion,
      );
      return outcome.kind === 'allow' ? outcome.identity : undefined;
    } catch (error) {
      // One of its resources or scopes is gone.
      if (error instanceof ApplicationError) return undefined;
      throw error;
    }
  }
}
