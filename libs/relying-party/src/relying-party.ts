import { messageUrl, type Metadata } from '#federation';
import {
  TokenService,
  type SignIn,
  type SignInOptions,
  type SignOutOptions,
  type TrustOptions,
} from './token-service.js';

export interface RelyingPartyOptions extends TrustOptions {
  /** Sent as `wtrealm`, and required as the audience. Usually `spn:<appId>@<tenantId>`. */
  readonly realm: string;
}

/** An application that signs in the users of one tenant. It fetches nothing until first used. */
export class RelyingParty {
  readonly #service: TokenService;
  readonly #realm: string;

  constructor(options: RelyingPartyOptions) {
    if (!options.realm) throw new TypeError('realm is required.');
    this.#realm = options.realm;
    this.#service = new TokenService(options);
  }

  /** Where to redirect a browser to sign in. */
  async signInUrl(options: SignInOptions = {}): Promise<string> {
    const request = this.#service.signInRequest(this.#realm, options);
    return messageUrl((await this.metadata()).passiveEndpoint, request);
  }

  /** Where to redirect a browser to sign out, once the application has ended its own session. */
  async signOutUrl(options: SignOutOptions = {}): Promise<string> {
    const request = this.#service.signOutRequest(this.#realm, options);
    return messageUrl((await this.metadata()).passiveEndpoint, request);
  }

  /**
   * Checks the form posted to the reply URL: a parsed object, `URLSearchParams` or the raw body.
   * The caller must still check, through `wctx`, that this browser began the sign-in.
   */
  async validate(form: unknown): Promise<SignIn> {
    const signIn = await this.#service.verify(form, ({ entityId }) => ({
      issuer: entityId,
      audience: this.#realm,
    }));
    await this.#service.useOnce(signIn);
    return signIn;
  }

  /** The metadata in use. */
  metadata(): Promise<Metadata> {
    return this.#service.metadata.current();
  }

  /** Fetches metadata now, and rejects if that fails. */
  refresh(): Promise<Metadata> {
    return this.#service.metadata.refresh();
  }
}
