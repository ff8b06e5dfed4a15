/** What every message from a service provider has. None of it has been verified. */
interface Received<Kind extends string> {
  readonly kind: Kind;
  readonly id: string;
  readonly version: string;
  readonly issuer: string;
  readonly destination?: string;
  /** The XML holds a signature, as in the POST binding. */
  readonly hasSignature: boolean;
}

export interface ReceivedAuthnRequest extends Received<'AuthnRequest'> {
  readonly replyUrl?: string;
  readonly replyUrlIndex?: number;
  readonly protocolBinding?: string;
  readonly forceAuthn: boolean;
  readonly isPassive: boolean;
  readonly nameIdFormat?: string;
  readonly spNameQualifier?: string;
  /** Any one of these will do. */
  readonly contextClasses?: readonly string[];
  /** The first part of the request that an answer could not honour. */
  readonly unsupported?: string;
}

export type ReceivedLogoutRequest = Received<'LogoutRequest'>;

export interface ReceivedLogoutResponse extends Received<'LogoutResponse'> {
  readonly inResponseTo?: string;
  readonly isSuccess: boolean;
}

export type ReceivedMessage = ReceivedAuthnRequest | ReceivedLogoutRequest | ReceivedLogoutResponse;
