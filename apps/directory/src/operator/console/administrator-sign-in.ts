import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock, CONSOLE_APP_ID, CONSOLE_REPLY_PATH, issuerOf } from '#domain';
import {
  ACTION,
  CLAIM,
  messageUrl,
  parseCertificate,
  quote,
  readParameters,
  singleClaim,
  TokenError,
  verifyToken,
} from '#federation';
import { SETTINGS, type Settings } from '#platform';
import {
  clientAddressOf,
  CONSOLE_PROOFS_CLAIM,
  CONSOLE_STAMP_CLAIM,
  missingField,
  redirect,
  hasLapsed,
  PendingSignIns,
  SignInError,
  temporarilyUnavailable,
  type KeptProof,
  type ReturnedSignIn,
} from '#sign-in';
import { DirectoryStore, ExpiringStore } from '#storage';
import { signingKeys } from '../keys/key.commands.js';
import { TenantFinder } from '../../core/state/tenant-finder.js';
import { findAdministrator } from './administrator.js';
import { ConsoleSessions } from './console-sessions.js';
import { verdictOnSession } from './session-policies.js';

export const START_PATH = `${CONSOLE_REPLY_PATH}/start`;
export const CONTINUE_PATH = `${CONSOLE_REPLY_PATH}/continue`;

const REALM = `spn:${CONSOLE_APP_ID}`;
const OWN_PAGE = /^\/console\/(?!.*(\.\.|%2e))[\w/.%=&?-]{1,1024}$/i;

export interface ConsoleSignInRequest {
  /** An id or a verified domain. Without one, the user's name decides. */
  readonly tenant?: string;
  /** The page to open afterwards. */
  readonly page?: string;
  /** Asks for a password, even of someone who is signed in. */
  readonly prompt?: boolean;
}

interface PendingConsoleSignIn {
  readonly tenantId: string | undefined;
  readonly page: string;
  readonly restartUrl: string;
}

interface SignedInAdministrator {
  readonly tenantId: string;
  readonly userId: string;
  readonly stamp: string | undefined;
  readonly proofs: readonly KeptProof[];
}

/** The console as a relying party of the STS. It takes the keys from the log, not from metadata. */
@Injectable()
export class AdministratorSignIn {
  private readonly pending: PendingSignIns<PendingConsoleSignIn, SignedInAdministrator>;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly directory: DirectoryStore,
    private readonly store: ExpiringStore,
    private readonly tenants: TenantFinder,
    private readonly sessions: ConsoleSessions,
    private readonly clock: Clock,
  ) {
    const continueUrl = settings.directoryUrl + CONTINUE_PATH;
    this.pending = new PendingSignIns('console', continueUrl, sessions.cookies, store, clock);
  }

  async begin(
    reply: FastifyReply,
    { tenant, page = '', prompt }: ConsoleSignInRequest,
  ): Promise<void> {
    const tenantId = tenant === undefined ? undefined : await this.tenantId(tenant.trim());
    const target = OWN_PAGE.test(page) ? page : '/console';
    const restartUrl = this.settings.directoryUrl + target;
    const wctx = await this.pending.begin(reply, { tenantId, page: target, restartUrl });
    const message = { wa: ACTION.signIn, wctx, wfresh: prompt ? 0 : undefined };
    redirect(reply, messageUrl(this.endpoint(tenantId), { ...message, ...this.party() }));
  }

  /** The STS has posted its token. */
  async receive(reply: FastifyReply): Promise<void> {
    const { wresult, wctx } = readParameters(reply.request.body);
    if (!wresult) throw missingField('wresult');
    const pending = await this.pending.find(reply.request, wctx);
    const returned = { ...pending, result: await this.verify(wresult, pending.state) };
    if (await this.pending.arrive(reply, returned)) await this.finish(reply, returned);
  }

  async resume(reply: FastifyReply): Promise<void> {
    await this.finish(reply, await this.pending.resume(reply.request));
  }

  /** Ends the sessions at the STS and login too, and comes back to the console. */
  signOutUrl(tenantId: string): string {
    return messageUrl(this.endpoint(tenantId), { wa: ACTION.signOut, ...this.party() });
  }

  private async verify(
    wresult: string,
    pending: PendingConsoleSignIn,
  ): Promise<SignedInAdministrator> {
    const keys = await signingKeys(this.directory, 'sts');
    const token = verifyToken(wresult, {
      // Compared below, with the tenant that the signed claims name.
      issuer: () => true,
      audience: REALM,
      certificates: keys.map(({ certificate }) => parseCertificate(certificate)),
      now: new Date(this.clock.now()),
    });
    const tenantId = pending.tenantId ?? singleClaim(token.claims, CLAIM.tenantId);
    const userId = singleClaim(token.claims, CLAIM.objectId);
    if (!tenantId || !userId || token.issuer !== issuerOf(tenantId)) {
      throw new TokenError('issuer', 'The token is not for a user of this tenant.');
    }
    const keepUntil = token.acceptedUntil.getTime();
    if (!(await this.store.setIfAbsent(`console:token:${token.id}`, true, keepUntil))) {
      throw new TokenError('replayed', 'The token has already been used.');
    }
    const proofs = JSON.parse(
      singleClaim(token.claims, CONSOLE_PROOFS_CLAIM) ?? '[]',
    ) as KeptProof[];
    return { tenantId, userId, stamp: singleClaim(token.claims, CONSOLE_STAMP_CLAIM), proofs };
  }

  private async finish(
    reply: FastifyReply,
    returned: ReturnedSignIn<PendingConsoleSignIn, SignedInAdministrator>,
  ): Promise<void> {
    const { tenantId, userId, stamp, proofs } = returned.result;
    const address = clientAddressOf(reply.request);
    const administrator = await findAdministrator(this.directory, tenantId, userId, address);
    if (!administrator) throw this.notAnAdministrator(returned.state);
    if (stamp !== administrator.stamp || hasLapsed(proofs, administrator.user, this.clock.now())) {
      throw new TokenError('expired', "The user's sessions have been ended. Sign in again.");
    }
    const start = { proofs, at: this.clock.now() };
    const { refusal, need } = await verdictOnSession(
      this.directory,
      administrator,
      start,
      start.at,
    );
    // The STS has let the user through, so it has not heard of the policy yet.
    if (need)
      throw temporarilyUnavailable('A new policy asks more of this sign-in, and waits for SYNC.');
    if (refusal) throw new SignInError({ status: 403, ...refusal });
    await this.sessions.startFor(reply, administrator, start);
    redirect(reply, this.settings.directoryUrl + returned.state.page);
  }

  private async tenantId(name: string): Promise<string> {
    const tenant = await this.tenants.find(name);
    if (tenant) return tenant.id;
    throw new SignInError({
      code: 'ACS50001',
      status: 400,
      message: `There is no tenant ${quote(name)}.`,
      advice: "Check the link. It takes a tenant's id or one of its verified domains.",
      link: {
        id: 'console',
        text: 'Open the console',
        url: `${this.settings.directoryUrl}/console`,
      },
    });
  }

  private notAnAdministrator({ tenantId = '' }: PendingConsoleSignIn): SignInError {
    const url = `${this.settings.directoryUrl}${START_PATH}?prompt=login&tenant=${tenantId}`;
    return new SignInError({
      code: 'AADSTS50105',
      status: 403,
      message: 'The console is for users in a directory role, and this account is in none.',
      advice: 'Ask a Global Administrator to add you to a role, such as Global Reader.',
      link: { id: 'another-account', text: 'Sign in with another account', url },
    });
  }

  private endpoint(tenantId = 'common'): string {
    return `${this.settings.stsUrl}/${tenantId}/wsfed`;
  }

  private party(): { wtrealm: string; wreply: string } {
    return { wtrealm: REALM, wreply: this.settings.directoryUrl + CONSOLE_REPLY_PATH };
  }
}
