/** An object as the directory API shows it. */
export interface Entry {
  readonly id: string;
  readonly displayName?: string;
  readonly userPrincipalName?: string;
  readonly [property: string]: unknown;
}

/** Values by Graph's names for them, as in the body of a POST or a PATCH. */
export type Properties = Record<string, unknown>;

/** One type of directory object, with what is needed to find one by name. */
export interface Kind {
  /** The `tenantry` command for this kind, which messages suggest. */
  readonly command: 'user' | 'group' | 'contact' | 'role' | 'app' | 'sp';
  readonly noun: string;
  readonly graphType: string;
  readonly collection: string;
  /** The properties that a GUID may be. */
  readonly ids: readonly string[];
  /** The unique name, which comes before `labels`. `?` stands for the text. */
  readonly uniqueName?: string;
  /** Names that several objects may share. */
  readonly labels: readonly string[];
  /** Needed where Graph shows only some properties unless asked. */
  readonly select?: string;
}

export const USER: Kind = {
  command: 'user',
  noun: 'user',
  graphType: 'user',
  collection: 'users',
  ids: ['id'],
  uniqueName: 'userPrincipalName eq ?',
  labels: ['mailNickname', 'displayName'],
  select: '*',
};

export const GROUP: Kind = {
  command: 'group',
  noun: 'group',
  graphType: 'group',
  collection: 'groups',
  ids: ['id'],
  labels: ['displayName', 'mailNickname'],
};

const CONTACT: Kind = {
  command: 'contact',
  noun: 'contact',
  graphType: 'orgContact',
  collection: 'contacts',
  ids: ['id'],
  labels: ['mail', 'displayName'],
};

export const ROLE: Kind = {
  command: 'role',
  noun: 'role',
  graphType: 'directoryRole',
  collection: 'directoryRoles',
  ids: ['id', 'roleTemplateId'],
  labels: ['displayName'],
};

export const APPLICATION: Kind = {
  command: 'app',
  noun: 'application',
  graphType: 'application',
  collection: 'applications',
  ids: ['id', 'appId'],
  uniqueName: 'identifierUris/any(name: name eq ?)',
  labels: ['displayName'],
};

export const SERVICE_PRINCIPAL: Kind = {
  command: 'sp',
  noun: 'service principal',
  graphType: 'servicePrincipal',
  collection: 'servicePrincipals',
  ids: ['id', 'appId'],
  uniqueName: 'servicePrincipalNames/any(name: name eq ?)',
  labels: ['displayName'],
};

/** What can hold a role or an assignment. */
export const PRINCIPAL_KINDS = [USER, GROUP, SERVICE_PRINCIPAL];
export const MEMBER_KINDS = [...PRINCIPAL_KINDS, CONTACT];

/** What stays among the deleted items for a while. */
export const RESTORABLE_KINDS = [USER, GROUP, APPLICATION, SERVICE_PRINCIPAL];

export function nameOf(entry: Entry): string {
  return entry.userPrincipalName ?? entry.displayName ?? entry.id;
}

/** For lists of several kinds, in which each entry says its own. */
export function nounOf(entry: Entry): string {
  const kinds = [...MEMBER_KINDS, ROLE, APPLICATION];
  const type = entry['@odata.type'];
  return kinds.find(({ graphType }) => type === `#microsoft.graph.${graphType}`)?.noun ?? '';
}
