import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Clock } from '#domain';
import {
  ParameterError,
  quote,
  readPost,
  readReceivedMessage,
  readRedirect,
  thumbprint,
  TokenError,
  verifyPostedMessage,
  verifyQuerySignature,
  type ReceivedMessage,
  type RedirectMessage,
} from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { ProjectionReader } from '#sign-in';
import { samlEndpointOf } from '../../applications/endpoints.js';
import { appSignedFor, LONGEST_REALM } from '../../applications/realm.js';
import { requiresSignedRequests, type RegisteredApp } from '../../applications/registered-app.js';
import type { SignatureCheck } from './messages.js';
import { badMessage, CODE } from './refusals.js';
import { requestCertificatesOf } from './request-rules.js';

/** An answer repeats the id in an attribute that takes only an XML name without a colon. */
const XML_NAME = /^[A-Za-z_][\w.-]{0,255}$/;

export interface Incoming<Message = ReceivedMessage> {
  readonly message: Message;
  readonly relayState?: string;
  readonly signature?: SignatureCheck;
}

function unpack(request: FastifyRequest): [RedirectMessage, ReceivedMessage] {
  try {
    const bound = request.method === 'POST' ? readPost(request.body) : readRedirect(request.url);
    if (!bound) throw badMessage(CODE.noMessage, 'SAMLRequest or SAMLResponse must be present.');
    return [bound, readReceivedMessage(bound)];
  } catch (error) {
    throw error instanceof ParameterError ? badMessage(CODE.malformed, error.message) : error;
  }
}

function checkNames({ id, issuer }: ReceivedMessage): void {
  if (!XML_NAME.test(id)) {
    const rule = 'It must start with a letter or "_", and go on with letters, digits and "_.-".';
    throw badMessage(CODE.badId, `The ID ${quote(id)} is not an XML name. ${rule}`);
  }
  if (issuer.length > LONGEST_REALM) {
    throw badMessage(CODE.malformed, `The Issuer is over ${LONGEST_REALM} characters.`);
  }
}

/** Reads what a service provider has sent by either binding, and checks its signature where that counts. */
@Injectable()
export class IncomingMessages {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly clock: Clock,
  ) {}

  async read(request: FastifyRequest, tenant: string): Promise<Incoming> {
    const [bound, message] = unpack(request);
    checkNames(message);
    const { relayState } = bound;
    const isSigned = bound.signature !== undefined || message.hasSignature;
    const app = isSigned ? await this.senderOf(message, tenant) : undefined;
    if (!app) return { message, relayState };
    const isRequired = requiresSignedRequests(app);
    const checked = isRequired ? this.verified(bound, message, app) : { message };
    const { destination } = checked.message;
    if (isRequired || destination !== undefined) this.checkDestination(destination, tenant, app);
    return { relayState, ...checked };
  }

  /** The application that a message names as its issuer, enabled or not. */
  async senderOf(
    { issuer }: ReceivedMessage,
    tenantName: string,
  ): Promise<RegisteredApp | undefined> {
    const snapshot = await this.projections.snapshot();
    const tenant = await snapshot.tenant(tenantName);
    return tenant && appSignedFor(snapshot, tenant, issuer, 'own');
  }

  private verified(
    bound: RedirectMessage,
    unverified: ReceivedMessage,
    app: RegisteredApp,
  ): Incoming {
    const settings = app.home?.application.requestSignatureVerification;
    const trust = {
      certificates: requestCertificatesOf(app, this.clock.now()),
      allowSha1: settings?.allowedWeakAlgorithms === 'rsaSha1',
    };
    try {
      const { message, signer } = bound.signature
        ? { message: unverified, signer: verifyQuerySignature(bound.signature, trust) }
        : verifyPostedMessage(bound, trust);
      checkNames(message);
      return { message, signature: { signer: thumbprint(signer, 'sha256') } };
    } catch (error) {
      if (!(error instanceof TokenError)) throw error;
      return { message: unverified, signature: { problem: error.message } };
    }
  }

  /** A vendor signs for all of its customers with one key, so a signed message must be meant for us. */
  private checkDestination(
    destination: string | undefined,
    tenant: string,
    app: RegisteredApp,
  ): void {
    const ours = [tenant, app.tenant.id].map((name) => samlEndpointOf(this.settings.stsUrl, name));
    const named = destination?.split('?')[0]?.toLowerCase();
    if (ours.some((endpoint) => endpoint.toLowerCase() === named)) return;
    const given = destination === undefined ? 'none' : quote(destination);
    const message = `A signed message must have the Destination ${ours[1]}, and this one has ${given}.`;
    throw badMessage(CODE.badSignature, message);
  }
}
