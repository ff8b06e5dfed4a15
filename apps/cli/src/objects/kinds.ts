import type { Columns } from '../terminal/table.js';

/** An object as the directory API shows it. */
export interface Entry {
  readonly id: string;
  readonly displayName?: string;
  readonly userPrincipalName?: string;
  readonly [property: string]: unknown;
}

/** One type of directory object, as the command line finds and lists it. */
export interface Kind {
  /** Its command, such as `sp`. */
  readonly command: string;
  readonly noun: string;
  readonly graphType: string;
  readonly collection: string;
  /** The properties that a GUID may be. */
  readonly ids: readonly string[];
  /** The unique name, which comes before `labels`. `?` stands for the text. */
  readonly uniqueName?: string;
  /** Names that several objects may share. */
  readonly labels: readonly string[];
  readonly columns: Columns<Entry>;
  /** Needed where Graph shows only some properties unless asked. */
  readonly select?: string;
  /** One to name in examples. */
  readonly sample: string;
}

export const USER: Kind = {
  command: 'user',
  noun: 'user',
  graphType: 'user',
  collection: 'users',
  ids: ['id'],
  uniqueName: 'userPrincipalName eq ?',
  labels: ['mailNickname', 'displayName'],
  columns: { user: 'userPrincipalName', name: 'displayName', enabled: 'accountEnabled', id: 'id' },
  select: '*',
  sample: 'user1@corp.example',
};

export const GROUP: Kind = {
  command: 'group',
  noun: 'group',
  graphType: 'group',
  collection: 'groups',
  ids: ['id'],
  labels: ['displayName', 'mailNickname'],
  columns: { name: 'displayName', nickname: 'mailNickname', id: 'id' },
  sample: 'Sales',
};

const CONTACT: Kind = {
  command: 'contact',
  noun: 'contact',
  graphType: 'orgContact',
  collection: 'contacts',
  ids: ['id'],
  labels: ['mail', 'displayName'],
  columns: { name: 'displayName', mail: 'mail', id: 'id' },
  sample: 'supplier@other.example',
};

export const ROLE: Kind = {
  command: 'role',
  noun: 'role',
  graphType: 'directoryRole',
  collection: 'directoryRoles',
  ids: ['id', 'roleTemplateId'],
  labels: ['displayName'],
  columns: { name: 'displayName', description: 'description' },
  sample: '"User Administrator"',
};

export const APPLICATION: Kind = {
  command: 'app',
  noun: 'application',
  graphType: 'application',
  collection: 'applications',
  ids: ['id', 'appId'],
  uniqueName: 'identifierUris/any(name: name eq ?)',
  labels: ['displayName'],
  columns: { name: 'displayName', 'app id': 'appId', audience: 'signInAudience' },
  sample: 'Portal',
};

export const SERVICE_PRINCIPAL: Kind = {
  command: 'sp',
  noun: 'service principal',
  graphType: 'servicePrincipal',
  collection: 'servicePrincipals',
  ids: ['id', 'appId'],
  uniqueName: 'servicePrincipalNames/any(name: name eq ?)',
  labels: ['displayName'],
  columns: {
    name: 'displayName',
    'app id': 'appId',
    enabled: 'accountEnabled',
    'reply urls': 'replyUrls',
  },
  sample: 'Expenses',
};

/** What can hold a role or an assignment. */
export const PRINCIPAL_KINDS = [USER, GROUP, SERVICE_PRINCIPAL];
export const MEMBER_KINDS = [...PRINCIPAL_KINDS, CONTACT];

export function nameOf(entry: Entry): string {
  return entry.userPrincipalName ?? entry.displayName ?? entry.id;
}

/** For lists of several kinds, in which each entry says its own. */
export function nounOf(entry: Entry): string {
  const kinds = [...MEMBER_KINDS, ROLE, APPLICATION];
  const type = entry['@odata.type'];
  return kinds.find(({ graphType }) => type === `#microsoft.graph.${graphType}`)?.noun ?? '';
}
