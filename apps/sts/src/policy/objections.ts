import type { ConsentItem } from '#domain';
import type { PolicyRefusal, SignInRequirements, UnmetRequirement } from '#sign-in';
import type { Wanted } from '../applications/consents.js';

/** The user must sign in at login first. */
export interface SignInNeed {
  readonly kind: 'need';
  readonly need: 'sign-in' | UnmetRequirement;
  /** Set if it is the tenant's policies that are not met, and not the request. */
  readonly demanded?: SignInRequirements;
  /** With `demanded`, what to tell an application that cannot show the user a page. */
  readonly refusal?: PolicyRefusal;
}

export interface ConfirmationNeed {
  readonly kind: 'need';
  readonly need: 'confirmation';
}

export interface ConsentNeed {
  readonly kind: 'need';
  readonly need: 'consent';
  /** What to show. */
  readonly permissions: readonly Wanted[];
  /** What to store, for each choice that this user has. */
  readonly forSelf?: readonly ConsentItem[];
  readonly forAll?: readonly ConsentItem[];
  /** The consent has been given, and waits for SYNC. */
  readonly isWaiting?: boolean;
}

export type Need = SignInNeed | ConfirmationNeed | ConsentNeed;

/** This account may not have the token, whatever else its user proves. */
export interface Denial {
  readonly kind: 'deny';
  readonly code: string;
  readonly message: string;
  readonly advice: string;
  /** What would lift it waits for SYNC. */
  readonly isWaiting?: boolean;
  /** If all that is lacking is an administrator's consent, this is what it would have to cover. */
  readonly unconsented?: readonly ConsentItem[];
}

export type Objection = Need | Denial;
