import { readFile } from 'node:fs/promises';
import * as http from 'node:http';
import * as https from 'node:https';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { rootCertificates } from 'node:tls';
import { Inject, Injectable } from '@nestjs/common';
import {
  Clock,
  CONSENT_AUDIENCE,
  CONSENT_PATH,
  OWN_CONSENTS_AUDIENCE,
  OWN_CONSENTS_PATH,
  mailAddressesOf,
  FIRST_SIGN_IN_AUDIENCE,
  FIRST_SIGN_IN_PATH,
  OWN_METHODS_AUDIENCE,
  OWN_METHODS_PATH,
  PASSWORD_CHANGE_AUDIENCE,
  PASSWORD_CHANGE_PATH,
  WITHDRAWAL_AUDIENCE,
  WITHDRAWAL_PATH,
  PASSWORD_RESET_AUDIENCE,
  PASSWORD_RESET_PATH,
  type Consent,
  type FirstSignIn,
  type OwnMethodChange,
} from '#domain';
import { DATA_FILES, Logger, SETTINGS, type Settings } from '#platform';
import type { OwnConsentsResponse, ResetByMailResponse, WithdrawalResponse } from '#schema';
import { SigningKeys, signJwt, type Account, type Snapshot } from '#sign-in';

const TOKEN_SECONDS = 60;
const TIMEOUT_MS = 25_000;

const PASSWORD_CHANGE = {
  path: PASSWORD_CHANGE_PATH,
  aud: PASSWORD_CHANGE_AUDIENCE,
  refusals: [403],
};
const PASSWORD_RESET = {
  path: PASSWORD_RESET_PATH,
  aud: PASSWORD_RESET_AUDIENCE,
  refusals: [403, 404],
};
/** A consent that passes one of the directory's limits gets 400. */
const CONSENT = { path: CONSENT_PATH, aud: CONSENT_AUDIENCE, refusals: [400, 403] };
const OWN_CONSENTS = { path: OWN_CONSENTS_PATH, aud: OWN_CONSENTS_AUDIENCE, refusals: [403] };
const WITHDRAWAL = { path: WITHDRAWAL_PATH, aud: WITHDRAWAL_AUDIENCE, refusals: [403] };
const OWN_METHODS = {
  path: OWN_METHODS_PATH,
  aud: OWN_METHODS_AUDIENCE,
  refusals: [400, 403, 404],
};

interface Call {
  readonly route: { readonly path: string; readonly aud: string; readonly refusals: number[] };
  readonly body: object;
  readonly correlationId: string;
}

/** An `unconfirmed` change may have been stored, but is not known to be in force. */
export type Failure = 'refused' | 'unconfirmed';

export type PasswordChange =
  | { readonly outcome: 'changed'; readonly sessionStamp: string }
  /** The account is no longer as login saw it, so the directory refused. */
  | { readonly outcome: 'account-changed' }
  /** The change is not known to be in force. */
  | { readonly outcome: 'unconfirmed' };

/** Login can only read, so it asks the directory to store what a user changes. */
@Injectable()
export class DirectoryClient {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly keys: SigningKeys,
    private readonly logger: Logger,
    private readonly clock: Clock,
  ) {}

  async changePassword(
    snapshot: Snapshot,
    account: Account,
    password: string,
    correlationId: string,
  ): Promise<PasswordChange> {
    const call = { route: PASSWORD_CHANGE, body: { password }, correlationId };
    const answer = await this.call<{ sessionStamp: string }>(snapshot, account, call);
    if (typeof answer === 'object')
      return { outcome: 'changed', sessionStamp: answer.sessionStamp };
    return { outcome: answer === 'refused' ? 'account-changed' : answer };
  }

  /** The directory refuses if the user's password, addresses or methods are no longer these. */
  resetPassword(
    snapshot: Snapshot,
    account: Account,
    password: string,
    correlationId: string,
  ): Promise<ResetByMailResponse | Failure> {
    const knownIds = account.user.authenticationMethods?.map(({ id }) => id) ?? [];
    const body = { password, addresses: mailAddressesOf(account.user), knownIds };
    return this.call(snapshot, account, { route: PASSWORD_RESET, body, correlationId });
  }

  /** `given` means that SYNC has applied the consent too. */
  async consent(
    snapshot: Snapshot,
    account: Account,
    body: Consent,
    correlationId: string,
  ): Promise<'given' | Failure> {
    const answer = await this.call(snapshot, account, { route: CONSENT, body, correlationId });
    return typeof answer === 'object' ? 'given' : answer;
  }

  /** The projections find a grant by its client, so only the directory can list a user's. */
  ownConsents(
    snapshot: Snapshot,
    account: Account,
    correlationId: string,
  ): Promise<OwnConsentsResponse | Failure> {
    return this.call(snapshot, account, { route: OWN_CONSENTS, body: {}, correlationId });
  }

  /** Removes the user's own grants to one service principal. An answer means that SYNC has too. */
  withdrawConsent(
    snapshot: Snapshot,
    account: Account,
    clientId: string,
    correlationId: string,
  ): Promise<WithdrawalResponse | Failure> {
    return this.call(snapshot, account, { route: WITHDRAWAL, body: { clientId }, correlationId });
  }

  /** `changed` means that SYNC has applied the change too, unless it only used up a code. */
  async changeMethods(
    snapshot: Snapshot,
    account: Account,
    change: Omit<OwnMethodChange, 'knownIds'>,
    correlationId: string,
  ): Promise<'changed' | Failure> {
    const body = {
      ...change,
      knownIds: account.user.authenticationMethods?.map(({ id }) => id) ?? [],
    };
    const answer = await this.call(snapshot, account, { route: OWN_METHODS, body, correlationId });
    return typeof answer === 'object' ? 'changed' : answer;
  }

  /** `created` means that SYNC has the user too. `sub` is the federation that vouches for them. */
  async createUser(
    snapshot: Snapshot,
    subject: { readonly tid: string; readonly sub: string },
    user: FirstSignIn,
    correlationId: string,
  ): Promise<'created' | 'unconfirmed' | { readonly refusal: string }> {
    const path = FIRST_SIGN_IN_PATH;
    const token = await this.tokenWith(snapshot, { aud: FIRST_SIGN_IN_AUDIENCE, ...subject });
    try {
      const response = await this.post(path, token, JSON.stringify(user));
      const { error } = (await json(response)) as { error?: { message: string } };
      if (response.statusCode === 200) return 'created';
      if (response.statusCode === 400 && error) return { refusal: error.message };
      throw new Error(`The directory answered with status ${response.statusCode}.`);
    } catch (err) {
      this.logger.warn({ correlationId, path, err }, 'change not confirmed by the directory');
      return 'unconfirmed';
    }
  }

  private async call<Answer extends object>(
    snapshot: Snapshot,
    { tenantId, user }: Account,
    { route: { path, aud, refusals }, body, correlationId }: Call,
  ): Promise<Answer | Failure> {
    const subject = { tid: tenantId, sub: user.id, stamp: user.sessionStamp };
    const token = await this.tokenWith(snapshot, { aud, ...subject });
    try {
      const response = await this.post(path, token, JSON.stringify(body));
      if (response.statusCode === 200) return (await json(response)) as Answer;
      response.resume();
      if (refusals.includes(response.statusCode ?? 0)) return 'refused';
      throw new Error(`The directory answered with status ${response.statusCode}.`);
    } catch (err) {
      this.logger.warn({ correlationId, path, err }, 'change not confirmed by the directory');
      return 'unconfirmed';
    }
  }

  private async tokenWith(
    snapshot: Snapshot,
    claims: { readonly aud: string; readonly tid: string },
  ): Promise<string> {
    const iat = Math.floor(this.clock.now() / 1000);
    const key = await this.keys.active(snapshot, 'login');
    const dated = { ...claims, iat, exp: iat + TOKEN_SECONDS };
    return signJwt(dated, key);
  }

  private async post(route: string, token: string, body: string): Promise<http.IncomingMessage> {
    const { directoryInternalUrl, directoryUrl } = this.settings;
    const url = (directoryInternalUrl ?? directoryUrl) + route;
    const secure = url.startsWith('https:');
    const options = {
      method: 'POST',
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      ca: secure ? await this.authorities() : undefined,
      agent: false,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    };
    return new Promise((resolve, reject) => {
      (secure ? https : http).request(url, options, resolve).on('error', reject).end(body);
    });
  }

  /** Naming one authority turns off all that Node trusts by default, so those are named too. */
  private async authorities(): Promise<string[] | undefined> {
    const read = (file: string): Promise<string> => readFile(file, 'utf8').catch(() => '');
    const generated = await read(path.join(this.settings.dataDir, DATA_FILES.authority));
    if (!generated) return undefined;
    const extra = await read(process.env.NODE_EXTRA_CA_CERTS ?? '');
    return [...rootCertificates, generated, extra].filter(Boolean);
  }
}
