import { permissionsOfRoleTemplates, type AccessOrigin } from '#domain';
import { quote } from '#federation';
import {
  unmetRequirement,
  type AccessRequest,
  type Answers,
  type AuthenticatedUser,
  type SignInRequirements,
  type Verdict,
} from '#sign-in';
import type { Entitlements } from '../applications/entitlements.js';
import type { RegisteredApp } from '../applications/registered-app.js';
import { consentObjection, type AskedResource, type ConsentFacts } from './consent.js';
import type { Denial, Objection } from './objections.js';

/** What is known of the user. It is enough to say whether their account can be used at all. */
export interface AccountFacts {
  readonly request: SignInRequirements & AccessRequest;
  /** Set once the request has been to login. */
  readonly transactionId?: string;
  /** The tenant that the application is asked for in. Absent if any tenant will do. */
  readonly tenantId?: string;
  readonly app?: RegisteredApp;
  readonly signedIn?: AuthenticatedUser;
  /** The signed-in user is not the request's `hintedAccount`. */
  readonly isAnotherAccount?: boolean;
  readonly now: number;
}

export interface ResourceFacts extends AskedResource {
  /** Each way in which the request spells the resource. */
  readonly names: readonly string[];
  readonly entitlements: Entitlements;
}

export interface Facts extends AccountFacts {
  /** What the signed-in user holds in `app`. */
  readonly entitlements?: Entitlements;
  /** They are needed if the request asks for permissions. */
  readonly consents?: Pick<ConsentFacts, 'registered' | 'isUserConsentAllowed' | 'isWaiting'> & {
    readonly resources: readonly ResourceFacts[];
  };
  readonly answers?: Answers;
  /** What conditional access makes of the request. It is always needed. */
  readonly verdict?: Verdict;
  readonly occasion?: { readonly origin: AccessOrigin };
}

/** Leave to issue one user's token to one application. Every user's token is built from one. */
class Grant {
  // A private member stops TypeScript from taking a look-alike object for a grant.
  declare private readonly madeByDecide: never;

  constructor(
    readonly signedIn: AuthenticatedUser,
    readonly app: RegisteredApp,
    readonly entitlements: Entitlements,
    /** The resources for which an OAuth client may have access tokens. */
    readonly resources?: readonly ResourceFacts[],
    readonly origin?: AccessOrigin,
  ) {}
}
export type { Grant };

export type Decision =
  | { readonly kind: 'allow'; readonly grant: Grant }
  /** An administrator has consented for all users. That was all that was asked, so it has no grant. */
  | { readonly kind: 'consented' }
  | Objection;

type SignedIn<Known> = Known & { readonly signedIn: AuthenticatedUser };
type AccountRule = (facts: SignedIn<AccountFacts>) => Objection | undefined;
type AccessRule = (
  facts: SignedIn<Facts & Required<Pick<Facts, 'app' | 'entitlements'>>>,
) => Objection | undefined;

const meetsTheRequest: AccountRule = ({
  request,
  transactionId,
  signedIn,
  isAnotherAccount,
  now,
}) => {
  const need = unmetRequirement({ request, transactionId, isAnotherAccount, now, ...signedIn });
  return need && { kind: 'need', need };
};

const isOfTheTenant: AccountRule = ({ tenantId, app, signedIn: { tenant, user } }) => {
  if (tenantId === undefined || tenantId === tenant.id) return undefined;
  const application = app ? quote(app.principal.displayName) : 'this application';
  return {
    kind: 'deny',
    code: 'AADSTS50020',
    message: `You are signed in as ${user.userPrincipalName}, who is not a user of the tenant that ${application} belongs to.`,
    advice: 'Use an account of that tenant.',
  };
};

function notAssigned({ user }: AuthenticatedUser, app: RegisteredApp): Denial {
  return {
    kind: 'deny',
    code: 'AADSTS50105',
    message: `${user.userPrincipalName} is not assigned to ${quote(app.principal.displayName)}, which requires an assignment.`,
    advice: 'Ask your administrator to assign you, or one of your groups, to it.',
  };
}

const isAssigned: AccessRule = ({ signedIn, app, entitlements }) =>
  entitlements.admitted ? undefined : notAssigned(signedIn, app);

const isAssignedToResources: AccessRule = ({ signedIn, consents }) => {
  const closed = consents?.resources.find(({ entitlements }) => !entitlements.admitted);
  return closed && notAssigned(signedIn, closed.resource);
};

const meetsThePolicies: AccessRule = ({ verdict }) => {
  if (!verdict) throw new Error('A user was decided on with no verdict of conditional access.');
  const { refusal, need, demanded } = verdict;
  if (!refusal) return undefined;
  return need ? { kind: 'need', need, demanded, refusal } : { kind: 'deny', ...refusal };
};

const isConfirmed: AccessRule = ({ request, answers }) => {
  if (!request.isForAnotherDevice || answers?.confirm) return undefined;
  if (answers?.confirm === undefined) return { kind: 'need', need: 'confirmation' };
  const message = 'The user cancelled the sign-in.';
  return { kind: 'deny', code: 'AADSTS65004', message, advice: 'The device is not signed in.' };
};

const hasConsent: AccessRule = ({ request, app, consents, answers, entitlements }) => {
  if (!request.permissions && !app.isProspective) return undefined;
  if (!consents?.resources.length) throw new Error('Permissions were decided on with no consents.');
  return consentObjection({
    mode: request.consent,
    answer: answers?.consent,
    held: () => permissionsOfRoleTemplates(entitlements.roleTemplateIds),
    ...consents,
  });
};

/** The rules run in this order, and the first that objects decides. */
const ACCOUNT_RULES: readonly AccountRule[] = [meetsTheRequest, isOfTheTenant];
const ACCESS_RULES: readonly AccessRule[] = [
  isAssigned,
  isAssignedToResources,
  meetsThePolicies,
  isConfirmed,
  hasConsent,
];

function firstObjection<Known>(
  rules: readonly ((facts: Known) => Objection | undefined)[],
  facts: Known,
): Objection | undefined {
  for (const rule of rules) {
    const objection = rule(facts);
    if (objection) return objection;
  }
  return undefined;
}

/** The signed-in user, if no rule about the account objects. Only they may hear of the application. */
export function acceptedUser(facts: AccountFacts): AuthenticatedUser | undefined {
  const { signedIn } = facts;
  return signedIn && !firstObjection(ACCOUNT_RULES, { ...facts, signedIn }) ? signedIn : undefined;
}

/** Decides whether a user gets a token. It is pure, and nothing else can make a `Grant`. */
export function decide(facts: Facts): Decision {
  const { signedIn, app, entitlements } = facts;
  if (!signedIn) return { kind: 'need', need: 'sign-in' };
  const tenantId = app?.tenant.id ?? facts.tenantId;
  const refusal = firstObjection(ACCOUNT_RULES, { ...facts, tenantId, signedIn });
  if (refusal) return refusal;
  if (!app || !entitlements)
    throw new Error('An accepted user was decided on with no application.');
  const known = { ...facts, signedIn, app, entitlements };
  if (facts.request.consent === 'administrator') {
    return meetsThePolicies(known) ?? hasConsent(known) ?? { kind: 'consented' };
  }
  const objection = firstObjection(ACCESS_RULES, known);
  if (objection) return objection;
  return {
    kind: 'allow',
    grant: new Grant(
      signedIn,
      app,
      entitlements,
      facts.consents?.resources,
      facts.occasion?.origin,
    ),
  };
}
