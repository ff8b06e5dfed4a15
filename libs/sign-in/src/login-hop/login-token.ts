import { randomUUID } from 'node:crypto';
import { STS_APP_ID } from '#domain';
import {
  isLargeToken,
  issueBriefToken,
  TokenError,
  verifyBriefToken,
  verifyToken,
  type TokenContent,
} from '#federation';
import type { ActiveKey, PublishedKey } from '../keys/signing-keys.js';
import { authenticatedAt } from '../sessions/proofs.js';
import { referenceTo, type Session, type SessionReference } from '../sessions/session.js';

const ISSUER = 'urn:tenantry:login';
const AUDIENCE = `spn:${STS_APP_ID}`;
const LIFETIME_MINUTES = 5;

/** It holds a `Message` as JSON, from which the whole of the token can be written again. */
const MESSAGE_CLAIM = `${ISSUER}:session-reference`;

const TEXTS = ['id', 'ticket', 'tenantId', 'userId', 'sid', 'generation', 'browser'] as const;
const TIMES = ['issuedAt', 'authenticatedAt'] as const;
type Message = Record<(typeof TEXTS)[number], string> & Record<(typeof TIMES)[number], number>;

function contentOf(message: Message): TokenContent {
  return {
    id: message.id,
    tenantId: message.tenantId,
    issuer: ISSUER,
    audience: AUDIENCE,
    issuedAt: new Date(message.issuedAt),
    lifetimeMinutes: LIFETIME_MINUTES,
    nameId: message.userId,
    authenticatedAt: new Date(message.authenticatedAt),
    authenticationMethod: 'unspecified',
    claims: { [MESSAGE_CLAIM]: JSON.stringify(message, [...TEXTS, ...TIMES]) },
  };
}

/** What the token says that it holds. Nothing in it is to be believed until it has been verified. */
function messageIn(wresult: string): Message | undefined {
  const [, json = ''] = /<AttributeValue>([^<]*)</.exec(wresult) ?? [];
  try {
    const message = JSON.parse(json) as Record<string, unknown>;
    const isText = (value: unknown): boolean => typeof value === 'string' && /^[\w-]+$/.test(value);
    const isTime = (value: unknown): boolean => typeof value === 'number' && Math.abs(value) < 1e14;
    const isWhole =
      TEXTS.every((name) => isText(message[name])) && TIMES.every((name) => isTime(message[name]));
    return isWhole ? (message as Message) : undefined;
  } catch {
    return undefined;
  }
}

/** Login's answer to the STS. It only names a session, whose record says what was proved. */
export function issueLoginToken(
  session: Session,
  ticket: string,
  key: ActiveKey,
  now: number,
): Promise<string> {
  const times = { issuedAt: now, authenticatedAt: authenticatedAt(session) };
  const message = { ...referenceTo(session), ...times, id: randomUUID(), ticket };
  return issueBriefToken(contentOf(message), key);
}

/** A token answers one ticket, and a ticket is answered once, so no token works twice. */
export async function verifyLoginToken(
  wresult: string,
  ticket: string,
  keys: readonly PublishedKey[],
  now: number,
): Promise<SessionReference> {
  if (isLargeToken(wresult)) throw new TokenError('too-large', "The token is larger than login's.");
  const message = messageIn(wresult);
  const certificates = keys.map(({ certificate }) => certificate);
  if (!message) {
    // It is refused in any case, but the general verifier can say better what is wrong with it.
    verifyToken(wresult, { issuer: ISSUER, audience: AUDIENCE, certificates, now: new Date(now) });
    throw new TokenError('malformed', 'The token does not name a session.');
  }
  await verifyBriefToken(wresult, contentOf(message), certificates, now);
  if (message.ticket !== ticket) {
    throw new TokenError('unsolicited', 'The token answers another sign-in request.');
  }
  return referenceTo(message);
}
