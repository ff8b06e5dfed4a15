import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { SignInChannel } from '#domain';
import type { Refusal, SessionParticipant, SignInRequest, SignOutNotice, Snapshot } from '#sign-in';
import type { KeyChoice } from '../applications/realm.js';
import type { RegisteredApp } from '../applications/registered-app.js';
import { checkAddress, type CheckedAddress } from '../applications/return-address.js';
import type { Identity } from '../claims/identity.js';

/** An answer that is signed and ready, and is sent once the session has noted the application. */
export interface Answer {
  /** Absent if the application takes no part in the browser's sign-out. */
  readonly tokenLifetimeMs?: number;
  /** The issuer that a notice of sign-out must name. */
  readonly issuer?: string;
  /** How the token named the user, if a notice of sign-out must repeat that. */
  readonly sealedSubject?: string;
  send(reply: FastifyReply): void;
}

/** The protocol's own words and codes, for the errors that the shared checks raise. */
export interface Vocabulary {
  /** What names an application, such as "realm". */
  readonly application: string;
  /** Where an answer goes, such as "reply URL", and the parameter that carries it. */
  readonly address: string;
  readonly addressParameter: string;
  readonly codes: Readonly<
    Record<
      'unknownTenant' | 'unknownApplication' | 'disabledApplication' | 'unknownAddress',
      string
    >
  >;
}

/** Where something other than a token goes. */
export interface Destination {
  readonly address: CheckedAddress;
  /** Absent while the tenant is not known. */
  readonly tenantId: string | undefined;
  readonly app?: RegisteredApp;
}

export type Notice = Pick<SignOutNotice, 'url' | 'isFramed' | 'leadsTo'>;

/** An application that had a token in a session which has ended. */
export interface EndedParticipation {
  readonly app: RegisteredApp;
  readonly participant: SessionParticipant;
  readonly sid: string;
  readonly pairwiseId: string;
}

/**
 * What the pipeline needs from a protocol. The protocol's controller reads a `SignInRequest` and hands
 * it to `SignInPipeline.begin`. The protocol never sees a session, a password or a policy.
 */
export interface Protocol<Details = unknown> {
  readonly name: SignInRequest['protocol'];
  /** The name under which attempts are recorded, if that is another. */
  readonly recordedAs?: SignInRequest['protocol'];
  readonly vocabulary: Vocabulary;
  /** Default: `shared`. With another choice, `answer` must sign as it says. */
  readonly signsWith?: KeyChoice;
  /** Its applications may ask from a hidden frame, which needs a cookie of its own. */
  readonly hasPassiveRequests?: boolean;

  /** The URL at which a browser makes this request again. */
  urlOf(request: SignInRequest<Details>): string;

  /** The return addresses that the application has registered, its default one first. */
  addressesOf(app: RegisteredApp): readonly string[];
  /** Where to answer a request that gives no address, if not at the first. */
  impliedAddressOf?(request: SignInRequest<Details>, app: RegisteredApp): string | undefined;
  /** Only for a protocol in which an address may differ from the registered one. */
  checkAddress?(app: RegisteredApp, address: string): CheckedAddress | undefined;
  /** What kind of client is signing in, if that can be another than a web application. */
  channelOf?(app: RegisteredApp, address: CheckedAddress): SignInChannel;
  /** The protocol's own rules on a request whose address is checked. It throws an `ApplicationError`. */
  check?(request: SignInRequest<Details>, app: RegisteredApp): void;

  answer(
    request: SignInRequest<Details>,
    identity: Identity,
    address: CheckedAddress,
    snapshot: Snapshot,
    app: RegisteredApp,
  ): Promise<Answer>;

  /** Tells the application that an administrator has consented, if that is all it asked for. */
  consented?(reply: FastifyReply, request: SignInRequest<Details>, to: Destination): void;

  /**
   * Tells the application of a refusal, or returns false to have it shown on a page. A protocol that
   * has this gets its return address checked before the user signs in. For one that has not, it is
   * checked only for a user of the application's tenant, because the result tells what is registered.
   */
  deny?(
    reply: FastifyReply,
    request: SignInRequest<Details>,
    refusal: Refusal,
    to: Destination,
  ): Promise<boolean>;

  /** How the browser asks a participant to end its own session, if it has one. */
  signOutNoticeOf(ended: EndedParticipation): Notice | undefined | Promise<Notice | undefined>;
  /** Tells a participant's server directly. It never rejects. */
  notifyOfSignOut?(ended: EndedParticipation, snapshot: Snapshot): Promise<void>;
}

export function checkAddressOf(
  protocol: Protocol,
  app: RegisteredApp,
  address: string,
): CheckedAddress | undefined {
  return protocol.checkAddress
    ? protocol.checkAddress(app, address)
    : checkAddress(address, protocol.addressesOf(app));
}

/** The injection token for the list of protocols. */
export const PROTOCOLS = Symbol('PROTOCOLS');

@Injectable()
export class Protocols {
  constructor(@Inject(PROTOCOLS) private readonly all: readonly Protocol[]) {}

  named(name: string): Protocol {
    const protocol = this.all.find((each) => each.name === name);
    if (!protocol) throw new Error(`The STS has no protocol named ${name}.`);
    return protocol;
  }
}
