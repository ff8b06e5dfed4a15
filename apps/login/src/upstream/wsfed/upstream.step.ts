import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock, domainOf } from '#domain';
import { ACTION, isSecureUrl, messageUrl, MULTI_FACTOR_METHOD } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import {
  federatedDomain,
  LOGIN_ENDPOINT_PATH,
  PendingSignIns,
  redirect,
  wfreshOf,
  type FederationReference,
  type Snapshot,
} from '#sign-in';
import { ExpiringStore } from '#storage';
import { LoginCookies } from '../../flow/login-cookies.js';
import type { LoginRequest } from '../../flow/login-request.js';
import type { NewProof, Step, StepContext } from '../../flow/step.js';
import { demandsOn, type Demands } from '../provider-proof.js';
import { audienceOf } from './upstream-token.js';

export const CONTINUE_PATH = `${LOGIN_ENDPOINT_PATH}/continue`;

/** A login request that has gone on to one provider of one tenant. Only that provider may answer. */
export interface UpstreamRequest extends LoginRequest {
  readonly provider: { readonly tenantId: string; readonly federation: FederationReference };
  readonly demands: Demands;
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
  readonly pending: PendingSignIns<UpstreamRequest, NewProof>;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    cookies: LoginCookies,
    store: ExpiringStore,
    clock: Clock,
  ) {
    const continueUrl = settings.loginUrl + CONTINUE_PATH;
    this.pending = new PendingSignIns('login', continueUrl, cookies, store, clock);
  }

  async show(reply: FastifyReply, { snapshot, login, hintedDomain }: StepContext): Promise<void> {
    const referral = await this.refer(reply, snapshot, login, hintedDomain ?? '');
    if (!referral) throw new Error('The upstream step was chosen for a domain with no provider.');
    redirect(reply, referral.url);
  }

  /** Begins a sign-in at the domain's provider. It returns nothing for a domain that has none. */
  async refer(
    reply: FastifyReply,
    snapshot: Snapshot,
    login: LoginRequest,
    domain: string,
    username = login.requirements.loginHint,
  ): Promise<Referral | undefined> {
    const tenant = await snapshot.tenantOfDomain(domain);
    const federated = tenant && (await federatedDomain(tenant, domain));
    if (!tenant || !federated) return undefined;
    const { root, federation } = federated;
    if (!isSecureUrl(federation.passiveSignInUri)) {
      throw new Error(`Federation ${federation.id} has a sign-in URL that is not secure.`);
    }
    const provider = { tenantId: tenant.id, federation: { root, id: federation.id } };
    const demands = demandsOn(federation, login.requirements);
    const url = messageUrl(federation.passiveSignInUri, {
      wa: ACTION.signIn,
      wtrealm: audienceOf(federation),
      wreply: this.settings.loginUrl + LOGIN_ENDPOINT_PATH,
      wctx: await this.pending.begin(reply, { ...login, provider, demands }),
      wauth: demands.multiFactor ? MULTI_FACTOR_METHOD : undefined,
      wfresh: wfreshOf(login.requirements),
      // A provider is told only a name in its own domain.
      login_hint: username?.includes('@') && domainOf(username) === domain ? username : undefined,
    });
    return { domain, provider: new URL(url).host, url };
  }
}
