import { Refusal, same, type ScimProfile, type UserProperties } from '#domain';
import type { Values } from '../protocol/attribute.js';
import { ScimError } from '../protocol/scim-error.js';
import { pruned, textOf } from '../protocol/values.js';
import { USER_MAPPINGS, type Mapping, type Properties } from './user-mappings.js';

const MOST_KEPT_CHARACTERS = 16_384;

function agrees(mapping: Mapping, resource: Values, user: Properties): boolean {
  try {
    return mapping.wanted(resource) === mapping.get(user);
  } catch (error) {
    // Only the chosen item of a list was checked, and another may have taken its place.
    if (error instanceof Refusal) return false;
    throw error;
  }
}

/**
 * Returns a user's writable attributes, but for a linked manager. They are as the client sent them,
 * except where the directory's property has been changed since, which then counts.
 */
export function valuesOfUser(user: Properties): Values {
  const { attributes, unstated } = user.scimProfile ?? {};
  const values: Values = {
    userName: user.scimUserName ?? user.userPrincipalName,
    active: user.accountEnabled === unstated?.accountEnabled ? undefined : user.accountEnabled,
    ...attributes,
  };
  for (const mapping of USER_MAPPINGS) {
    if (!agrees(mapping, values, user)) mapping.place.set(values, mapping.get(user));
  }
  if (unstated?.displayName && unstated.displayName === user.displayName) {
    values.displayName = attributes?.displayName;
  }
  return pruned(values);
}

/** People are listed by their display name, so a user who is sent none is given one. */
function displayNameFor({ name, userName }: Values): string {
  const { formatted, givenName, familyName } = (name ?? {}) as Values;
  const parts = [givenName, familyName].flatMap((part) => textOf(part) ?? []).join(' ');
  return Array.from(textOf(formatted) ?? textOf(parts) ?? String(userName))
    .slice(0, 256)
    .join('');
}

function keptOf(after: Values, user: Properties, unstated: ScimProfile['unstated']): Properties {
  const shown = valuesOfUser({ ...user, scimProfile: { unstated } });
  const kept = Object.entries(after).filter(
    ([name, value]) => name !== 'userName' && !same(value, shown[name]),
  );
  if (JSON.stringify(kept).length > MOST_KEPT_CHARACTERS) {
    const limit = `${MOST_KEPT_CHARACTERS / 1024} KiB`;
    throw new ScimError(
      'invalidValue',
      `The user's attributes are larger than the limit of ${limit}.`,
    );
  }
  const attributes = Object.fromEntries(kept);
  const profile = pruned({ attributes, unstated });
  return {
    scimProfile: Object.keys(profile).length > 0 ? profile : undefined,
    scimEmails: ((attributes.emails ?? []) as Values[]).flatMap(({ value }) => textOf(value) ?? []),
  };
}

/**
 * Returns the changes that take a user's attributes from `before` to `after`, but for their name
 * and manager. It has only what differs, because some properties demand more privilege than others.
 */
export function changesOfUser(user: Properties, before: Values, after: Values): UserProperties {
  let next = user;
  for (const mapping of USER_MAPPINGS) {
    if (mapping.place.get(before) === mapping.place.get(after)) continue;
    next = { ...next, ...mapping.set(next, mapping.wanted(after)) };
  }
  const accountEnabled = (after.active as boolean | undefined) ?? user.accountEnabled;
  const staysNameless = user.userPrincipalName !== undefined && !user.displayName;
  const madeUp = textOf(after.displayName) || staysNameless ? undefined : displayNameFor(after);
  next = { ...next, accountEnabled, displayName: madeUp ?? next.displayName };
  const unstated = {
    displayName: madeUp,
    accountEnabled: 'active' in after ? undefined : accountEnabled,
  };
  next = { ...next, ...keptOf(after, next, unstated) };
  const held: Values = user;
  const changed = Object.entries(next).filter(([name, value]) => !same(value, held[name]));
  return Object.fromEntries(changed.map(([name, value]) => [name, value ?? null]));
}
