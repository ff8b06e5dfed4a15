import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock, domainOf } from '#domain';
import { SETTINGS, type Settings } from '#platform';
import { LOGIN_ENDPOINT_PATH, PendingSignIns, type Snapshot } from '#sign-in';
import { ExpiringStore } from '#storage';
import { LoginCookies } from '../flow/login-cookies.js';
import type { LoginRequest } from '../flow/login-request.js';
import type { NewProof, Step, StepContext } from '../flow/step.js';
import {
  providerOfDomain,
  referenceToProvider,
  UPSTREAM_PROTOCOLS,
  type Exchange,
  type ProviderReference,
  type UpstreamProtocols,
} from './protocol.js';
import { demandsOn, type Demands } from './provider-proof.js';

export const CONTINUE_PATH = `${LOGIN_ENDPOINT_PATH}/continue`;
export const TO_PROVIDER_PATH = '/login/provider';

/** A login request that has gone on to one provider of one tenant. Only that provider may answer. */
export interface UpstreamRequest extends LoginRequest {
  readonly provider: ProviderReference;
  readonly demands: Demands;
}

/** What a provider's answer has proved, and its sign-out hint, packed. */
export interface UpstreamResult extends NewProof {
  readonly packedHint?: string;
}

/** Where a federated user must go. */
export interface Referral {
  readonly domain: string;
  /** The provider's host name. */
  readonly provider: string;
  readonly url: string;
}

/** Sends a user to their domain's own provider, for which login is the relying party. */
@Injectable()
export class UpstreamStep implements Step {
  readonly name = 'upstream';
  readonly pending: PendingSignIns<UpstreamRequest, UpstreamResult>;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(UPSTREAM_PROTOCOLS) private readonly protocols: UpstreamProtocols,
    cookies: LoginCookies,
    store: ExpiringStore,
    clock: Clock,
  ) {
    const continueUrl = settings.loginUrl + CONTINUE_PATH;
    this.pending = new PendingSignIns('login', continueUrl, cookies, store, clock);
  }

  async show(reply: FastifyReply, { snapshot, login, hintedDomain }: StepContext): Promise<void> {
    const exchange = await this.begin(reply, snapshot, login, hintedDomain ?? '');
    if (!exchange) throw new Error('The upstream step was chosen for a domain with no provider.');
    await this.send(reply, exchange);
  }

  send(reply: FastifyReply, exchange: Exchange): Promise<void> {
    const protocol = this.protocols[exchange.federation.preferredAuthenticationProtocol];
    return protocol.send(reply, exchange);
  }

  /** Begins a sign-in at the domain's provider. It returns nothing for a domain that has none. */
  async refer(
    reply: FastifyReply,
    snapshot: Snapshot,
    login: LoginRequest,
    domain: string,
    username?: string,
  ): Promise<Referral | undefined> {
    const exchange = await this.begin(reply, snapshot, login, domain, username);
    if (!exchange) return undefined;
    const { federation, ticket, loginHint } = exchange;
    const query = new URLSearchParams({ ticket, ...(loginHint && { login_hint: loginHint }) });
    const url =
      this.protocols[federation.preferredAuthenticationProtocol].linkFor?.(exchange) ??
      `${this.settings.loginUrl}${TO_PROVIDER_PATH}?${query.toString()}`;
    const { host } = new URL(federation.passiveSignInUri ?? federation.issuerUri);
    return { domain, provider: host, url };
  }

  private async begin(
    reply: FastifyReply,
    snapshot: Snapshot,
    login: LoginRequest,
    domain: string,
    username = login.requirements.loginHint,
  ): Promise<Exchange | undefined> {
    const found = await providerOfDomain(snapshot, domain);
    if (!found) return undefined;
    const demands = demandsOn(found.federation, login.requirements);
    const state = { ...login, provider: referenceToProvider(found), demands };
    // A provider is told only a name in its own domain.
    const isOwn = username?.includes('@') && domainOf(username) === domain;
    const ticket = await this.pending.begin(reply, state);
    return { ...found, demands, ticket, loginHint: isOwn ? username : undefined };
  }
}
