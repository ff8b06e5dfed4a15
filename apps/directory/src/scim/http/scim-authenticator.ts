import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { SCIM_TOKEN_PERMISSIONS, withImplied } from '#domain';
import { bearerTokenOf, unauthenticated } from '#platform';
import { matchesSecretHash } from '#secrets';
import { DirectoryStore } from '#storage';
import type { Caller } from '../../core/callers/caller.js';
import { StateReader } from '../../core/state/state-reader.js';
import { Authenticator } from '../../graph/authenticator.js';
import { readTokenText } from '../../resources/scim-tokens/token-text.js';

const permissions = withImplied(SCIM_TOKEN_PERMISSIONS);

/** Accepts a SCIM token, or any bearer token that Graph accepts. */
@Injectable()
export class ScimAuthenticator {
  constructor(
    private readonly store: DirectoryStore,
    private readonly graph: Authenticator,
  ) {}

  async authenticate(request: FastifyRequest): Promise<Caller> {
    const text = bearerTokenOf(request);
    const named = readTokenText(text);
    if (!named) return this.graph.authenticate(request);
    const { tenantId, id } = named;
    // Nothing is cached, so a revocation counts on every replica from its commit.
    const token = await new StateReader(this.store, tenantId).find(id, 'scimToken');
    if (!token?.secretHash || token.isRevoked || !matchesSecretHash(text, token.secretHash)) {
      throw unauthenticated('The SCIM token is wrong, or has been revoked.');
    }
    return { kind: 'application', tenantId, actor: id, permissions };
  }
}
