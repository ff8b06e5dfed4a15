import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Clock } from '#domain';
import { Logger } from '#platform';
import { ProjectionReader, type PastSession } from '#sign-in';
import { ExpiringStore } from '#storage';
import { LoginCookies } from '../flow/login-cookies.js';
import {
  providerAt,
  UPSTREAM_PROTOCOLS,
  type Provider,
  type UpstreamProtocols,
} from './protocol.js';
import { SignOutHints } from './sign-out-hints.js';

const ANSWER_MS = 2 * 60_000;

/** A provider's part in a sign-out, in any protocol. */
@Injectable()
export class ProviderSignOut {
  constructor(
    @Inject(UPSTREAM_PROTOCOLS) private readonly protocols: UpstreamProtocols,
    private readonly projections: ProjectionReader,
    private readonly hints: SignOutHints,
    private readonly cookies: LoginCookies,
    private readonly store: ExpiringStore,
    private readonly logger: Logger,
    private readonly clock: Clock,
  ) {}

  /** The provider of the first of these sessions that a provider began. */
  async providerOf(sessions: readonly (PastSession | undefined)[]): Promise<Provider | undefined> {
    const { tenantId, federation } = sessions.find((each) => each?.federation) ?? {};
    if (!tenantId || !federation) return undefined;
    return providerAt(await this.projections.snapshot(), { tenantId, federation });
  }

  /** Where the provider ends its own session. Its failure must not keep applications from hearing. */
  async urlOf(
    request: FastifyRequest,
    provider: Provider,
    ticket: string,
  ): Promise<string | undefined> {
    const protocol = this.protocols[provider.federation.preferredAuthenticationProtocol];
    try {
      return await protocol.signOutUrl(provider, ticket, await this.hints.read(request, provider));
    } catch (err) {
      this.logger.warn({ tenantId: provider.tenant.id, err }, 'provider not told of a sign-out');
      return undefined;
    }
  }

  /** Keeps the answer to a provider's request while the STS lists the applications to tell. */
  async keepAnswer(request: FastifyRequest, url: string): Promise<void> {
    const key = this.answerKey(request);
    if (key) await this.store.set(key, url, this.clock.now() + ANSWER_MS);
  }

  async takeAnswer(request: FastifyRequest): Promise<string | undefined> {
    const key = this.answerKey(request);
    return key && this.store.take<string>(key);
  }

  private answerKey(request: FastifyRequest): string | undefined {
    const [browser] = this.cookies.browsers(request);
    return browser && `login:sign-out-answer:${browser}`;
  }
}
