import type { ReceivedAuthnRequest } from '#federation';
import type { SignInRequest } from '#sign-in';

/** What came of checking a message's signature. It is checked only where one is required. */
export type SignatureCheck =
  /** The SHA-256 thumbprint of the certificate that made it. */
  | { readonly signer: string; readonly problem?: undefined }
  | { readonly signer?: undefined; readonly problem: string };

export interface SamlDetails {
  /** Absent if the sign-in began on our side. */
  readonly received?: ReceivedAuthnRequest;
  readonly relayState?: string;
  readonly signature?: SignatureCheck;
}

export type SamlRequest = SignInRequest<SamlDetails> & { readonly tenant: string };

/** A service provider's request to sign out, once its sender has been found. */
export interface SamlLogout {
  readonly tenantId: string;
  readonly appId: string;
  readonly requestId: string;
  readonly relayState?: string;
}

/** Where a browser goes on after a redirect that carries no SAML message of its own. */
export type Continuation =
  | { readonly step: 'sign-in'; readonly request: SamlRequest }
  | { readonly step: 'sign-out' | 'signed-out'; readonly logout: SamlLogout };
