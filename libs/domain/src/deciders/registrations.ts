import { event, type NewEvent } from '../events/event.js';
import { itemKey, type ListItem } from '../events/evolve.js';
import type { ItemProperty } from '../events/payloads.js';
import type {
  Application,
  AppRole,
  Registration,
  ServicePrincipal,
} from '../model/applications.js';
import { RESERVED_APP_IDS } from '../model/built-in.js';
import { DEFAULT_FEDERATION_AUDIENCE } from '../model/federation.js';
import { globalNameId } from '../model/global-names.js';
import { fold, isGuid } from '../model/names.js';
import { same } from './differences.js';
import { invalid } from './refusal.js';

export type Registered = Application | ServicePrincipal;
export type Lists = Partial<Pick<Registration, ItemProperty>>;

export const EMPTY_LISTS: Required<Lists> = {
  servicePrincipalNames: [],
  replyUrls: [],
  appRoles: [],
  passwordCredentials: [],
  keyCredentials: [],
};

type Item<Property extends ItemProperty> = Registration[Property][number];

const ADDITIONS: {
  readonly [Property in ItemProperty]: (object: Registered, item: Item<Property>) => NewEvent;
} = {
  servicePrincipalNames: (object, item) => event('ServicePrincipalNameAdded', object, { item }),
  replyUrls: (object, item) => event('ReplyUrlAdded', object, { item }),
  appRoles: (object, item) => event('AppRoleAdded', object, { item }),
  passwordCredentials: (object, item) => event('PasswordCredentialAdded', object, { item }),
  keyCredentials: (object, item) => event('KeyCredentialAdded', object, { item }),
};

const REMOVALS = {
  servicePrincipalNames: 'ServicePrincipalNameRemoved',
  replyUrls: 'ReplyUrlRemoved',
  appRoles: 'AppRoleRemoved',
  passwordCredentials: 'PasswordCredentialRemoved',
  keyCredentials: 'KeyCredentialRemoved',
} as const;

const MOST_CREDENTIALS = 100;

const RESERVED_NAME =
  /^(urn:tenantry:|urn:federation:microsoftonline|https?:\/\/graph\.(microsoft\.com|windows\.net)(:\d+)?(\/|$))/;

/** `ownOrigins` are this deployment's. With or without a port, they name its API in a token request. */
function checkName(name: string, appId: string, ownOrigins: readonly string[]): void {
  const folded = fold(name);
  if (folded.startsWith('spn:')) {
    throw invalid(`The name '${name}' cannot be used: no name may start with 'spn:'.`);
  }
  const claimId = globalNameId.realm(name);
  if (isGuid(folded.replace(/\/+$/, '')) && claimId !== globalNameId.realm(appId)) {
    throw invalid(`The name '${name}' cannot be used: a GUID must be the object's own appId.`);
  }
  if (folded === fold(DEFAULT_FEDERATION_AUDIENCE)) {
    throw invalid(
      `The name '${name}' is reserved. If another Tenantry is to sign in through this one, give its federated domain an audience of its own, and use that name here.`,
    );
  }
  const reserved =
    RESERVED_NAME.test(folded) ||
    RESERVED_APP_IDS.some((id) => folded.startsWith(id)) ||
    ownOrigins
      .flatMap((origin) => [origin, origin.replace(/:\d+$/, '')])
      .some((origin) => globalNameId.realm(origin) === claimId);
  if (reserved) throw invalid(`The name '${name}' is reserved.`);
}

export function checkDistinct(property: string, keys: readonly string[]): void {
  const seen = new Set<string>();
  for (const key of keys) {
    if (seen.has(key)) throw invalid(`Property '${property}' holds '${key}' twice.`);
    seen.add(key);
  }
}

export function checkLists(lists: Lists, appId: string, ownOrigins: readonly string[]): void {
  const { servicePrincipalNames: names = [], appRoles = [] } = lists;
  for (const name of names) checkName(name, appId, ownOrigins);
  checkDistinct('servicePrincipalNames', names.map(fold));
  checkDistinct('replyUrls', lists.replyUrls ?? []);
  checkDistinct('appRoles', appRoles.map(itemKey));
  checkDistinct(
    'appRoles',
    appRoles.flatMap(({ value }) => (value ? [fold(value)] : [])),
  );
  for (const property of ['passwordCredentials', 'keyCredentials'] as const) {
    const credentials = lists[property] ?? [];
    checkDistinct(property, credentials.map(itemKey));
    if (credentials.length > MOST_CREDENTIALS) {
      throw invalid(`Property '${property}' may hold at most ${MOST_CREDENTIALS} credentials.`);
    }
    if (credentials.some(({ startDateTime, endDateTime }) => endDateTime <= startDateTime)) {
      throw invalid(`In '${property}', endDateTime must come after startDateTime.`);
    }
  }
}

/** Whether the new item allows all that the old one did, so that the old needn't be revoked. */
function stillAllows(property: ItemProperty, before: unknown, after: unknown): boolean {
  const unlabelled = (item: unknown, also: object = {}): object => ({
    ...(item as object),
    displayName: null,
    description: null,
    ...also,
  });
  if (property === 'appRoles') {
    return !(before as AppRole).isEnabled || same(unlabelled(before), unlabelled(after));
  }
  const [was, is] = [before, after] as Record<'startDateTime' | 'endDateTime', string>[];
  if (!was || !is || is.startDateTime > was.startDateTime || is.endDateTime < was.endDateTime) {
    return false;
  }
  const undated = { startDateTime: null, endDateTime: null };
  return same(unlabelled(before, undated), unlabelled(after, undated));
}

export interface ListChanges {
  readonly revocations: NewEvent[];
  readonly grants: NewEvent[];
}

function changesToList<Property extends ItemProperty>(
  object: Registered,
  property: Property,
  wanted: readonly Item<Property>[],
): ListChanges {
  const before = new Map<string, ListItem>(object[property].map((item) => [itemKey(item), item]));
  const after = new Map(wanted.map((item) => [itemKey(item), item]));
  const revoked = [...before].filter(([key, item]) => {
    const next = after.get(key);
    return next === undefined || !(same(item, next) || stillAllows(property, item, next));
  });
  const granted = [...after].filter(([key, item]) => !same(before.get(key), item));
  const removal: (typeof REMOVALS)[ItemProperty] = REMOVALS[property];
  return {
    revocations: revoked.map(([key]) => event(removal, object, { key })),
    grants: granted.map(([, item]) => ADDITIONS[property](object, item)),
  };
}

/**
 * SYNC applies an object's events in order, so a revocation pulls the grants before it past the
 * delay. Callers therefore record the revocations first.
 */
export function listChanges(before: Registered, wanted: Lists): ListChanges {
  // A disabled role grants nothing, so no part of disabling one has to wait.
  const enabled = new Set(before.appRoles.filter((role) => role.isEnabled).map(itemKey));
  const disabled = (wanted.appRoles ?? []).filter(
    (role) => !role.isEnabled && enabled.has(role.id),
  );
  const byId = new Map(disabled.map((role) => [role.id, role]));
  const object = { ...before, appRoles: before.appRoles.map((role) => byId.get(role.id) ?? role) };
  const changes = (Object.keys(EMPTY_LISTS) as ItemProperty[]).flatMap((property) => {
    const items = wanted[property];
    return items ? changesToList(object, property, items) : [];
  });
  return {
    revocations: [
      ...disabled.map((item) => event('AppRoleDisabled', object, { item })),
      ...changes.flatMap(({ revocations }) => revocations),
    ],
    grants: changes.flatMap(({ grants }) => grants),
  };
}

/** Splits a command's properties into its lists and the rest. */
export function splitLists<Properties extends Lists>(
  properties: Properties,
): { lists: Lists; others: Omit<Properties, ItemProperty> } {
  const lists: Record<string, unknown> = {};
  const others: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(properties)) {
    if (value !== undefined) (name in EMPTY_LISTS ? lists : others)[name] = value;
  }
  return { lists, others: others as Omit<Properties, ItemProperty> };
}
