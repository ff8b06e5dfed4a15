export const USUAL_INACTIVE_DAYS = 90;
/** The longest period that a list of inactive users, or of expiring credentials, may cover. */
export const MOST_REVIEWED_DAYS = 3650;

export const INACTIVITIES = ['inactive', 'new', 'unknown'] as const;
export type Inactivity = (typeof INACTIVITIES)[number];

export const INACTIVITY_WORDS: Record<Inactivity, string> = {
  inactive: 'Inactive',
  new: 'Too new to tell',
  unknown: 'Records too short to tell',
};

/** Times are in milliseconds. */
export interface AccountUse {
  readonly createdAt: number;
  readonly lastSuccessAt: number | undefined;
  /** Nothing is known of sign-ins before this. */
  readonly recordsSince: number;
}

/** Says what can be claimed of an account with no known sign-in since a time, or else nothing. */
export function inactivitySince(since: number, use: AccountUse): Inactivity | undefined {
  if (use.lastSuccessAt !== undefined) return use.lastSuccessAt < since ? 'inactive' : undefined;
  if (use.createdAt > since) return 'new';
  return use.recordsSince > since ? 'unknown' : 'inactive';
}
