import { withoutSecrets, type Subject } from '../events/event.js';
import { METHOD_KINDS } from '../model/shown-methods.js';
import type { AssignedRole, ConsentedScope, Difference, Existence } from './difference.js';
import { valueChanges } from './value-changes.js';

/** Today's names of what a difference mentions by id. */
export interface Names {
  object(id: string): string | undefined;
  role(resourceId: string, appRoleId: string): string;
}

/** A comparison tells what happened, and a plan says what to do. */
export type Mood = 'past' | 'imperative';

const PAST = {
  Create: 'Created',
  Delete: 'Deleted',
  Restore: 'Restored',
  Purge: 'Purged',
  Add: 'Added',
  Remove: 'Removed',
  Change: 'Changed',
  Set: 'Set',
  Clear: 'Cleared',
  Revoke: 'Revoked',
  'Bring back': 'Brought back',
  'Create and delete': 'Created and deleted',
  'Create and purge': 'Created and purged',
} as const;

type Sentence = readonly [verb: keyof typeof PAST, rest: string];

const LONGEST_VALUE = 80;

const NOUNS: Readonly<Record<string, string>> = {
  directoryRole: 'role',
  scimToken: 'SCIM token',
  subscribedSku: 'licence',
  servicePrincipalNames: 'name',
  replyUrls: 'reply URL',
  appRoles: 'app role',
  passwordCredentials: 'secret',
  keyCredentials: 'key',
  federatedIdentityCredentials: 'federated credential',
  authenticationMethods: 'sign-in method',
  passwordHash: 'password',
};

function nounOf(name: string): string {
  return NOUNS[name] ?? name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase();
}

function quoted(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE).toWellFormed()}…` : text;
}

function called(type: string, id: string, name: string | undefined): string {
  const noun = nounOf(type);
  return name === undefined ? `a purged ${noun} (${id.slice(0, 8)})` : `the ${noun} ${name}`;
}

function ofExistence(before: Existence, after: Existence): Sentence[0] {
  if (before === 'purged') return 'Bring back';
  if (after === 'live') return before === 'absent' ? 'Create' : 'Restore';
  if (after === 'purged') return before === 'absent' ? 'Create and purge' : 'Purge';
  return before === 'absent' ? 'Create and delete' : 'Delete';
}

/** An object such as a provider's settings is told by the parts of it that differ. */
function ofParts(before: object, after: object): string {
  const parts = valueChanges(before, after).map(({ property, oldValue, newValue, hidden }) =>
    hidden ? property : `${property} from ${quoted(oldValue)} to ${quoted(newValue)}`,
  );
  return parts.length > 0 ? `: ${parts.join(', ')}` : '';
}

const isRecord = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function ofProperty(
  { property, before, after }: Difference,
  subject: string,
  mood: Mood,
): Sentence {
  if (property === 'signInSessionsValidFromDateTime') {
    return [mood === 'past' ? 'Revoke' : 'Bring back', `the sessions of ${subject}`];
  }
  const [change] = valueChanges({ [property]: before }, { [property]: after });
  if (!change || change.hidden) {
    return ['Change', `the ${nounOf(change?.property ?? property)} of ${subject}`];
  }
  const { oldValue, newValue } = change;
  const what = `${property} of ${subject}`;
  if (newValue === null) return ['Clear', `${what}, which was ${quoted(oldValue)}`];
  if (oldValue === null) return ['Set', `${what} to ${quoted(newValue)}`];
  if (isRecord(before) && isRecord(after)) return ['Change', what + ofParts(before, after)];
  return ['Change', `${what} from ${quoted(oldValue)} to ${quoted(newValue)}`];
}

function ofItem({ property, key, before, after }: Difference, subject: string): Sentence {
  const item = (after ?? before) as string | Partial<Record<string, string>>;
  const method = typeof item === 'string' ? undefined : (item.kind as keyof typeof METHOD_KINDS);
  const label = typeof item === 'string' ? item : (item.displayName ?? item.name);
  const what = `the ${nounOf(property)} ${quoted(label ?? (method ? METHOD_KINDS[method].name : key))}`;
  if (!before) return ['Add', `${what} to ${subject}`];
  if (!after) return ['Remove', `${what} from ${subject}`];
  return ['Change', `${what} of ${subject}${ofParts(before, after)}`];
}

function ofLink({ property, before, after }: Difference, subject: string, names: Names): Sentence {
  const [was, is] = ([before, after] as (Subject | undefined)[]).map(
    (end) => end && called(end.objectType, end.id, names.object(end.id)),
  );
  if (was && is) return ['Change', `the ${property} of ${subject} from ${was} to ${is}`];
  const place =
    property === 'manager' ? 'the manager' : property === 'owner' ? 'an owner' : 'a member';
  return [is ? 'Add' : 'Remove', `${is ?? was} as ${place} of ${subject}`];
}

function ofAssignment(difference: Difference, subject: string, names: Names): Sentence {
  const { before, after } = difference;
  const { principalId, principalType, appRoleId } = (after ?? before) as AssignedRole;
  const assignee = called(principalType, principalId, names.object(principalId));
  const role = quoted(names.role(difference.subject.id, appRoleId));
  return [after ? 'Add' : 'Remove', `the assignment of ${assignee} to ${subject}, as ${role}`];
}

function ofConsent(difference: Difference, subject: string, names: Names): Sentence {
  const [before, after] = [difference.before, difference.after] as (ConsentedScope | undefined)[];
  const { resourceId, principalId, scope } = (after ?? before) as ConsentedScope;
  const user = principalId ? called('user', principalId, names.object(principalId)) : 'all users';
  const resource = called('servicePrincipal', resourceId, names.object(resourceId));
  const what = `the consent of ${user} for ${subject} on ${resource}`;
  if (before && after)
    return ['Change', `${what} from ${quoted(before.scope)} to ${quoted(scope)}`];
  return [after ? 'Add' : 'Remove', `${what}, to ${quoted(scope)}`];
}

function sentenceOf(difference: Difference, names: Names, mood: Mood): Sentence {
  const { id, objectType } = difference.subject;
  const subject = called(objectType, id, difference.name);
  switch (difference.kind) {
    case 'existence':
      return [ofExistence(difference.before as Existence, difference.after as Existence), subject];
    case 'erased':
      return ['Change', subject];
    case 'property':
      return ofProperty(difference, subject, mood);
    case 'item':
      return ofItem(difference, subject);
    case 'link':
      return ofLink(difference, subject, names);
    case 'assignment':
      return ofAssignment(difference, subject, names);
    case 'consent':
      return ofConsent(difference, subject, names);
  }
}

/** One sentence, without secrets. A long value is cut short. */
export function differenceInWords(difference: Difference, names: Names, mood: Mood): string {
  const [verb, rest] = sentenceOf(difference, names, mood);
  return `${mood === 'past' ? PAST[verb] : verb} ${rest}.`;
}

/** The difference's property and values as they may be shown. */
export function shownValuesOf({ property, before, after }: Difference): {
  readonly property: string | null;
  readonly oldValue: unknown;
  readonly newValue: unknown;
} {
  const [oldValue = null, newValue = null] =
    withoutSecrets({ [property]: [before, after] })[property] ?? [];
  return {
    property: property === 'sealedPasswordHash' ? 'password' : property || null,
    oldValue,
    newValue,
  };
}
