import { Inject, Injectable } from '@nestjs/common';
import type { AccessOrigin, PermissionScope } from '#domain';
import { SETTINGS, type Settings } from '#platform';
import {
  Freshness,
  Sessions,
  TransactionAnswers,
  type Answers,
  type Attempt,
  type AuthenticatedUser,
  type LogView,
  type RequestedResource,
  type SessionReference,
  type SignedInUser,
  type SignInRequest,
  type Snapshot,
  type Verdict,
} from '#sign-in';
import { Applications } from '../../applications/applications.js';
import type { Entitlements } from '../../applications/entitlements.js';
import type { RegisteredApp } from '../../applications/registered-app.js';
import type { CheckedAddress } from '../../applications/return-address.js';
import { Identities } from '../../claims/identity.js';
import type { Facts } from '../../policy/decide.js';
import type { Protocol } from '../protocol.js';

export interface NamedResource {
  readonly resource: RegisteredApp;
  /** Each way in which the request spells it. */
  readonly names: readonly string[];
  readonly scopes: readonly PermissionScope[];
  readonly isDefault: boolean;
}

/** What conditional access must know of a request, beyond its user and its client. */
export interface Occasion {
  readonly origin: AccessOrigin;
  /** The resources that this request wants tokens for. */
  readonly wanted?: readonly RequestedResource[];
  /** How old a sign-in may be under a policy that asks for one every time. The default is 0. */
  readonly everyTimeMs?: number;
  /** A token is only being looked at, and policies have their say when the next one is issued. */
  readonly issuesNothing?: true;
}

/** One request on its way through the checks. Each check reads what earlier ones found, and adds. */
export interface Evaluation {
  readonly request: Facts['request'];
  readonly snapshot: Snapshot;
  readonly now: number;
  /** Set once the request has been to login. */
  readonly transactionId?: string;
  occasion: Occasion;

  /** The tenant that the request's path or application names. Absent if any tenant will do. */
  tenantId?: string;
  app?: RegisteredApp;
  signedIn?: AuthenticatedUser;
  /** The signed-in user, if their account will do for this request. */
  accepted?: AuthenticatedUser;
  entitlements?: Entitlements;
  named?: readonly NamedResource[];
  consents?: Facts['consents'];
  verdict?: Verdict;
}

/** A request that came through a browser. */
export interface SignIn extends Evaluation {
  readonly request: SignInRequest;
  readonly protocol: Protocol;
  /** From the STS's cookie, or from login's token. */
  readonly reference: SessionReference | undefined;
  readonly attempt: Attempt;

  /** The tenant in which to find the application. Absent until it is known. */
  tenant?: LogView;
  /** The application in its home tenant, while the user's own tenant is not known. */
  offered?: RegisteredApp;
  address?: CheckedAddress;
  signedIn?: SignedInUser;
  isAnotherAccount?: boolean;
  answers?: Answers;
}

@Injectable()
export class CheckServices {
  constructor(
    @Inject(SETTINGS) readonly settings: Settings,
    readonly freshness: Freshness,
    readonly applications: Applications,
    readonly sessions: Sessions,
    readonly identities: Identities,
    readonly answers: TransactionAnswers,
  ) {}
}

/** A check refuses the request by throwing a `SignInError`. */
export type Check = (signIn: SignIn, services: CheckServices) => Promise<void>;

/** A check that needs no browser, so that OAuth's grants run it too. */
export type SharedCheck = (evaluation: Evaluation, services: CheckServices) => Promise<void>;
