// The console and the command line say the same of a policy, so its words are kept here.
import { BUILT_IN_PRINCIPALS } from '../model/built-in.js';
import type { AppliedPolicy, ClientAppType, PolicyState } from '../model/conditional-access.js';
import { fold, isGuid } from '../model/names.js';
import { ROLE_TEMPLATES } from '../model/role-templates.js';
import {
  LIST_KINDS,
  LIST_NAMES,
  type ListKind,
  type ListName,
  type PolicyOutline,
} from './policy-outline.js';

type Words = Readonly<Record<string, string>>;

/** The names of users, groups and locations by their ids, and of applications by their appIds. */
export type EntryNames = ReadonlyMap<string, string>;

export const STATE_WORDS: Readonly<Record<PolicyState, string>> = {
  enabled: 'On',
  enabledForReportingButNotEnforced: 'Report-only',
  disabled: 'Off',
};

export const CLIENT_WORDS: Readonly<Record<ClientAppType, string>> = {
  all: 'Any client',
  browser: 'Browsers',
  mobileAppsAndDesktopClients: 'Mobile and desktop clients',
  other: 'The password grant',
};

export const RESULT_WORDS: Readonly<Record<AppliedPolicy['result'], string>> = {
  success: 'met',
  failure: 'not met',
  reportOnlySuccess: 'report-only, met',
  reportOnlyFailure: 'report-only, would have refused',
  reportOnlyInterrupted: 'report-only, would have asked for more',
  reportOnlyNotApplied: 'report-only, did not apply',
};

export const SECURITY_DEFAULTS_WORDS =
  'Everyone must have a second factor, administrators must always use theirs, and the password and device code grants are blocked.';

/** The entries that every tenant has: Graph's keywords, the roles and the built-in applications. */
export const FIXED_ENTRIES: Readonly<Record<ListKind, Words>> = {
  user: { All: 'All users', GuestsOrExternalUsers: 'Guests', None: 'No users' },
  group: {},
  role: Object.fromEntries(ROLE_TEMPLATES.map(({ id, displayName }) => [id, displayName])),
  application: {
    All: 'All applications',
    None: 'No applications',
    ...Object.fromEntries(BUILT_IN_PRINCIPALS.map((each) => [each.appId, each.displayName])),
  },
  location: { All: 'Anywhere', AllTrusted: 'Trusted locations' },
};

/** The entry that a text stands for, if that can be told without looking in the directory. */
export function knownEntry(kind: ListKind, text: string): string | undefined {
  const isMeant = (spellings: string[]): boolean => spellings.map(fold).includes(fold(text));
  const [entry] = Object.entries(FIXED_ENTRIES[kind]).find(isMeant) ?? [];
  return entry ?? (isGuid(text) ? fold(text) : undefined);
}

/** The ids of one kind that the policies name, and whose names must be looked up. */
export function idsToName(outlines: readonly PolicyOutline[], ...kinds: ListKind[]): string[] {
  const ids = LIST_NAMES.filter((list) => kinds.includes(LIST_KINDS[list])).flatMap((list) =>
    outlines
      .flatMap((outline) => outline[list])
      .filter((id) => !Object.hasOwn(FIXED_ENTRIES[LIST_KINDS[list]], id)),
  );
  return [...new Set(ids)];
}

export function entryInWords(list: ListName, entry: string, names: EntryNames): string {
  const kind = LIST_KINDS[list];
  const name = FIXED_ENTRIES[kind][entry] ?? names.get(entry);
  if (name === undefined) return `${kind} ${entry}`;
  return kind === 'group' || kind === 'role' ? `${name} (${kind})` : name;
}

export function frequencyInWords(frequency: string): string {
  if (frequency === 'everyTime') return 'every time';
  const [count, unit] = [Number.parseInt(frequency), frequency.endsWith('h') ? 'hour' : 'day'];
  return count === 1 ? `every ${unit}` : `every ${count} ${unit}s`;
}

export function controlsInWords({ grant, signInFrequency }: PolicyOutline): string {
  if (grant === 'block') return 'Block';
  const again = signInFrequency && `sign-in ${frequencyInWords(signInFrequency)}`;
  const required = [grant === 'mfa' && 'a second factor', again].filter(Boolean);
  return required.length > 0 ? `Require ${required.join(', and ')}` : 'Nothing';
}

export type PolicyWords = Readonly<Record<'Who' | 'What' | 'Where' | 'Clients' | 'Then', string>>;

/** Each list is cut short after `most` entries. */
export function policyInWords(
  outline: PolicyOutline,
  names: EntryNames,
  most = Infinity,
): PolicyWords {
  const listed = (side: string, kinds: ListKind[]): string => {
    const lists = LIST_NAMES.filter((name) => name.startsWith(side));
    const all = lists
      .filter((list) => kinds.includes(LIST_KINDS[list]))
      .flatMap((list) => outline[list].map((entry) => entryInWords(list, entry, names)));
    const more = all.length > most ? ` and ${all.length - most} more` : '';
    return all.slice(0, most).join(', ') + more;
  };
  const scope = (...kinds: ListKind[]): string =>
    [listed('include', kinds), listed('exclude', kinds)].filter(Boolean).join(', except ');
  return {
    Who: scope('user', 'group', 'role') || 'Nobody',
    What: outline.includeUserActions.length > 0 ? 'Registering methods' : scope('application'),
    Where: scope('location') || 'Anywhere',
    Clients: outline.clientAppTypes.map((type) => CLIENT_WORDS[type]).join(', '),
    Then: controlsInWords(outline),
  };
}
