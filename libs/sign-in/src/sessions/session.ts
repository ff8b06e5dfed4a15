import { lastingStampOf, type AccessOrigin, type User } from '#domain';
import type { FederationReference } from '../projections/federated-domain.js';
import type { KeptProof, Proof } from './proofs.js';

/** A user as they were when they gave a proof. `Sessions.userOf` says whether that still holds. */
export interface ProvedUser {
  readonly tenantId: string;
  readonly userId: string;
  readonly sessionStamp: string;
  /** Absent for a user of a managed domain. */
  readonly federation?: FederationReference;
  /**
   * Set for the tokens of a client that has proved who it is. As in Entra ID they outlast a new
   * password, so `sessionStamp` then holds the user's lasting stamp.
   */
  readonly isConfidential?: true;
}

/** How a user signed in. A session is one, and a code or a refresh token holds a copy of one. */
export interface Authentication extends ProvedUser {
  /** Absent if the user signed in without a browser. */
  readonly sid?: string;
  readonly proofs: readonly KeptProof[];
  /** In a code or a token, where the user was last known to be. */
  readonly origin?: AccessOrigin;
}

/** What a session's record is found by. */
export interface SessionKey {
  readonly tenantId: string;
  readonly userId: string;
  /** It stays the same when the user gives another proof. It is no secret. */
  readonly sid: string;
}

/** What the cookies of login and the STS hold, sealed, and what login's token names. */
export interface SessionReference extends SessionKey {
  /** It changes with each new proof, so a cookie that was copied earlier does not gain the proof. */
  readonly generation: string;
  /** Login's mark for the browser. Sign-out finds the browser's earlier sessions by it. */
  readonly browser: string;
}

/** The one record of a browser's sign-in, which every protocol shares. It holds ids and no names. */
export interface Session extends SessionReference, ProvedUser {
  /** The latest proof by each method, oldest first. At least one is a first factor. */
  readonly proofs: readonly Proof[];
  readonly startedAt: number;
  readonly expiresAt: number;
  /** Where the latest proof came from. Sessions from earlier releases have neither of these. */
  readonly ipAddress?: string;
  /** From `browserKindOf`, such as "Firefox on Linux". */
  readonly browserKind?: string;
}

/** An application that was sent a token in a session, and so must hear of its sign-out. */
export interface SessionParticipant {
  readonly protocol: string;
  readonly appId: string;
  readonly returnAddress: string;
  /** The issuer that it was told, if the protocol's notice must repeat it. */
  readonly issuer?: string;
  /** How its latest token named the user, if the notice must repeat that too. */
  readonly sealedSubject?: string;
}

/** What is remembered of a session, after it ends too, for as long as its tokens may last. */
export type PastSession = SessionKey & Pick<Session, 'federation'>;

export function referenceTo(session: SessionReference): SessionReference {
  const { tenantId, userId, sid, generation, browser } = session;
  return { tenantId, userId, sid, generation, browser };
}

/** False once the user has been disabled, deleted or had their sessions revoked since. */
export function hasCurrentStamp(
  proved: Pick<ProvedUser, 'sessionStamp' | 'isConfidential'>,
  user: Pick<User, 'sessionStamp' | 'stampBeforePassword'>,
): boolean {
  return proved.sessionStamp === (proved.isConfidential ? lastingStampOf(user) : user.sessionStamp);
}
