import type { ConsentItem } from '#domain';

/** The tenant that registered an application. Its name is its own choice, but its domain is not. */
export interface Publisher {
  readonly name: string;
  readonly domain: string;
  readonly isUsersOwn: boolean;
}

export interface ShownPermission {
  readonly value: string;
  readonly title: string;
  readonly description?: string;
  readonly resourceName: string;
  /** Set if it goes to an API behind the application, and not to the application itself. */
  readonly holderName?: string;
  /** The application would have it with no user signed in. */
  readonly isAppRole?: true;
}

interface QuestionToUser {
  /** The question is for this user, and lapses if another has signed in since. */
  readonly userId: string;
  readonly publisher: Publisher;
  /** Makes the request again, and asks who is to sign in. */
  readonly anotherAccountUrl: string;
}

export interface ConsentQuestion extends QuestionToUser {
  readonly kind: 'consent';
  readonly clientAppId: string;
  readonly permissions: readonly ShownPermission[];
  /** What to store if the user consents for themselves. Absent if that is not on offer. */
  readonly forSelf?: readonly ConsentItem[];
  /** The same, for all users of the tenant. */
  readonly forAll?: readonly ConsentItem[];
}

/** Asks whether the user means to sign in on another device. */
export interface ConfirmQuestion extends QuestionToUser {
  readonly kind: 'confirm';
}

/** What the STS has login ask of a user who is signed in already. */
export type Question = ConsentQuestion | ConfirmQuestion;

/** Whether the user said yes, for each question that they have answered. */
export type Answers = Partial<Record<Question['kind'], boolean>>;
