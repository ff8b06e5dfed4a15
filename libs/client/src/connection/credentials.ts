import { GRAPH_RESOURCE } from '#domain';
import { Failure } from '#terminal';
import type { Transport } from './transport.js';

export interface Credentials {
  token(): Promise<string>;
  /** What to tell the user when the server refuses the token. */
  readonly advice: string;
}

export function operatorCredentials(token: string, source: string): Credentials {
  return {
    token: async () => token,
    advice: `The server did not accept the operator token from ${source}.`,
  };
}

export interface Client {
  readonly stsUrl: string;
  readonly tenant: string;
  readonly clientId: string;
  readonly clientSecret: string;
}

interface TokenAnswer {
  readonly access_token?: string;
  readonly expires_in?: number;
  readonly error_description?: string;
}

/** How much of a token's lifetime passes before the next one is asked for. */
const RENEW_AFTER_SHARE = 0.8;

/** Gets tokens from the STS, each well before the last expires. */
export class ClientCredentials implements Credentials {
  readonly advice = "The directory did not accept the client's token.";
  private current: Promise<string> | undefined;
  private renewAt = Infinity;

  constructor(
    private readonly transport: Pick<Transport, 'send'>,
    private readonly client: Client,
    private readonly now: () => number = Date.now,
  ) {}

  token(): Promise<string> {
    if (this.now() >= this.renewAt) [this.current, this.renewAt] = [undefined, Infinity];
    return (this.current ??= this.request().catch((error: unknown) => {
      this.current = undefined;
      throw error;
    }));
  }

  private async request(): Promise<string> {
    const { stsUrl, tenant, clientId, clientSecret } = this.client;
    const askedAt = this.now();
    const { status, body } = await this.transport.send(
      'POST',
      new URL(`${stsUrl}/${encodeURIComponent(tenant)}/oauth2/v2.0/token`),
      { 'content-type': 'application/x-www-form-urlencoded' },
      new URLSearchParams({
        grant_type: 'client_credentials',
        client_id: clientId,
        client_secret: clientSecret,
        scope: `${GRAPH_RESOURCE}/.default`,
      }).toString(),
    );
    const answer = (body ?? {}) as TokenAnswer;
    if (!answer.access_token) {
      const cause = answer.error_description?.split(/\r?\n/)[0];
      throw new Failure(
        `${stsUrl} gave no token. ${cause ?? `It answered ${status}: if the STS is elsewhere, give --sts-url.`}`,
      );
    }
    this.renewAt = askedAt + (answer.expires_in ?? 0) * 1000 * RENEW_AFTER_SHARE;
    return answer.access_token;
  }
}
