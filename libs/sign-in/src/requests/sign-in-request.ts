import type { Branding } from '#domain';
import type { SignInRecord } from '#storage';
import type { ProofMethod } from '../sessions/proofs.js';
import type { RequestedPermissions } from './permissions.js';
import type { Question } from './question.js';

/** Longer than any user's name, so cutting a text here cannot turn it into a name. */
export const LONGEST_USER_NAME = 256;

/** What an application may ask of the user's sign-in, in any protocol. */
export interface SignInRequirements {
  /** The oldest acceptable sign-in, and second factor if one is needed. With 0, it always prompts. */
  readonly maxAgeMs?: number;
  /** The user must have shown two factors. */
  readonly multiFactor?: boolean;
  /** The user must have a second factor, though they need not show it. */
  readonly mustRegister?: boolean;
  /** A session that was proved in none of these ways prompts once. The protocol judges what comes of it. */
  readonly methods?: readonly ProofMethod[];
  /** The name that the user has already typed. Another user's session is not used. */
  readonly loginHint?: string;
  /** A federated domain, whose provider is asked without showing a form. */
  readonly domainHint?: string;
}

/** What an application may ask beyond `SignInRequirements`. Only the STS reads it. */
export interface AccessRequest {
  /** The account that the application knew before. Another one's session is not used. */
  readonly hintedAccount?: {
    readonly userId?: string;
    readonly sid?: string;
    readonly pairwiseId?: string;
  };
  /** No page may be shown. If one is needed, the application is told so. */
  readonly isPassive?: boolean;
  /** Present if the protocol has consent, by which a tenant can also take an application on. */
  readonly permissions?: RequestedPermissions;
  /** Asks for consent even if it has been given: the user's, or else one for all users and no token. */
  readonly consent?: 'user' | 'administrator';
  /** The token goes to another device, so the user must confirm that they mean that. */
  readonly isForAnotherDevice?: boolean;
}

/** An application's request for a token, once its protocol has read it. It must survive JSON. */
export interface SignInRequest<Details = unknown> extends SignInRequirements, AccessRequest {
  readonly protocol: SignInRecord['protocol'];
  /** A tenant's id or domain. Absent if the user's own tenant decides. */
  readonly tenant?: string;
  /** The name by which the application knows itself, such as a realm or a client id. */
  readonly application: string;
  /** Where the application wants the answer. It is unchecked, and absent for its default. */
  readonly returnAddress?: string;
  /** Whatever else the protocol needs for its answer. Nothing but the protocol reads it. */
  readonly details: Details;
}

/** What the STS stores when it sends a browser to login. Both roles read it. */
export interface SignInTransaction {
  readonly id: string;
  readonly request: SignInRequest;
  /** What the tenant's policies require, if the STS found that unmet. */
  readonly demanded?: SignInRequirements;
  /** The protocol's URL for making the same request again. */
  readonly restartUrl: string;
  /** Absent if the user's own tenant decides. */
  readonly tenantId?: string;
  /** The generation of a session that the STS found not good enough, so login must not offer it. */
  readonly refusedGeneration?: string;
  readonly applicationName?: string;
  readonly organisationName?: string;
  readonly branding?: Branding;
  readonly question?: Question;
}

/** WS-Federation's spelling of `maxAgeMs`, in whole minutes, for login and upstream providers. */
export function wfreshOf({ maxAgeMs }: SignInRequirements): number | undefined {
  return maxAgeMs === undefined ? undefined : Math.floor(maxAgeMs / 60_000);
}

/** Requirements that whoever meets has met both of these. The hints are those of the first. */
export function stricterOf(a: SignInRequirements, b: SignInRequirements = {}): SignInRequirements {
  const maxAgeMs = Math.min(a.maxAgeMs ?? Infinity, b.maxAgeMs ?? Infinity);
  return {
    maxAgeMs: maxAgeMs === Infinity ? undefined : maxAgeMs,
    multiFactor: a.multiFactor || b.multiFactor,
    mustRegister: a.mustRegister || b.mustRegister,
    methods: a.methods,
    loginHint: a.loginHint,
    domainHint: a.domainHint,
  };
}
