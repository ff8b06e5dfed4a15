import {
  invalid,
  Refusal,
  type ContactProperties,
  type GroupProperties,
  type ObjectOf,
  type UserProperties,
} from '#domain';
import {
  flag,
  list,
  notNull,
  oneOf,
  PERSON,
  readCreation,
  record,
  required,
  schemaOf,
  text,
  type Field,
} from '#schema';
import { GROUPS } from '../groups/group.resource.js';
import { USERS } from '../users/user.resource.js';

export const SYNCED_TYPES = ['user', 'group', 'contact'] as const;
export type SyncedType = (typeof SYNCED_TYPES)[number];
export type SyncedObject = ObjectOf<SyncedType>;

const ACTIONS = ['upsert', 'disable', 'delete', 'addMember', 'removeMember'] as const;

export type Upsert = { readonly action: 'upsert'; readonly anchor: string } & (
  | { readonly type: 'user'; readonly properties: UserProperties }
  | { readonly type: 'group'; readonly properties: GroupProperties }
  | { readonly type: 'contact'; readonly properties: ContactProperties }
);

export interface Withdrawal {
  readonly action: 'disable' | 'delete';
  readonly anchor: string;
  readonly type: SyncedType;
}

export interface MemberChange {
  readonly action: 'addMember' | 'removeMember';
  readonly anchor: string;
  readonly member: string;
}

/** A change names an object by its anchor, which is its `onPremisesImmutableId`. */
export type SyncChange = Upsert | Withdrawal | MemberChange;

export interface Applied {
  readonly outcome: 'created' | 'updated' | 'unchanged' | 'restored' | 'deleted';
  readonly id?: string;
}

const user = USERS.properties;
const group = GROUPS.properties;

const MIRRORED = {
  displayName: user.displayName,
  proxyAddresses: list(text(1123), 400),
  onPremisesDistinguishedName: text(2048),
  onPremisesSamAccountName: text(256),
};

const PROPERTIES = {
  user: {
    ...PERSON,
    ...MIRRORED,
    userPrincipalName: user.userPrincipalName,
    mailNickname: user.mailNickname,
    accountEnabled: notNull(flag),
    employeeId: user.employeeId,
    employeeType: user.employeeType,
    otherMails: user.otherMails,
  },
  group: {
    ...MIRRORED,
    mailNickname: group.mailNickname,
    description: group.description,
    mail: PERSON.mail,
    mailEnabled: notNull(flag),
    securityEnabled: notNull(flag),
  },
  contact: { ...PERSON, ...MIRRORED },
};

/** The shape of a change's properties depends on its `type`, so they are checked later. */
const unreadProperties: Field = {
  schema: { anyOf: Object.values(PROPERTIES).map((shape) => record(shape).schema) },
  read: (value) => value,
};

const CHANGE = {
  action: required(oneOf(...ACTIONS)),
  type: oneOf(...SYNCED_TYPES),
  onPremisesImmutableId: required(user.onPremisesImmutableId),
  properties: unreadProperties,
  member: user.onPremisesImmutableId,
};

function readChange(value: unknown): SyncChange {
  const { action, onPremisesImmutableId: anchor, ...rest } = readCreation(CHANGE, value);
  const { type, member, properties } = rest;
  if (action === 'addMember' || action === 'removeMember') {
    if (member && !properties && (type ?? 'group') === 'group') return { action, anchor, member };
    throw invalid(`${action} takes a group's onPremisesImmutableId and a member, and no more.`);
  }
  if (!type || member) throw invalid(`${action} takes a type, and no member.`);
  if (action === 'disable' && type !== 'user') throw invalid('Only a user can be disabled.');
  if (action !== 'upsert') return { action, anchor, type };
  if (!properties) throw invalid('upsert takes properties.');
  return { action, anchor, type, properties: readCreation(PROPERTIES[type], properties) };
}

/** A change that can't be read is answered in its place, like any other that is refused. */
export const changeOrRefusal: Field<SyncChange | Refusal> = {
  schema: schemaOf(CHANGE, 'create'),
  read(value) {
    try {
      return readChange(value);
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
  },
};
