import { fold } from '#domain';
import { memberOf, pathOf, type Values } from '../protocol/attribute.js';
import type { ScimFilter } from '../protocol/filter.js';
import type { PatchOperation } from '../protocol/patch-request.js';
import { patched } from '../protocol/patch.js';
import { ScimError } from '../protocol/scim-error.js';
import { complexOf, readValues } from '../protocol/values.js';
import { GROUP_SCHEMA, MEMBERS } from './group.schema.js';

/** What a request does to the members. Most say it without the present members being read. */
export interface MemberChange {
  /** Whoever is not in `wanted` leaves. */
  readonly replacesAll: boolean;
  /** Says for each id that the request names whether it is a member afterwards. */
  readonly wanted: ReadonlyMap<string, boolean>;
}

export interface GroupChange {
  /** Returns the attributes other than `members`, given what they were. */
  readonly attributes: (held: Values) => Values;
  readonly members: MemberChange;
}

function idsIn(value: unknown): string[] {
  return [value ?? []].flat().map((item) => {
    const id = memberOf(complexOf(MEMBERS, item), 'value');
    if (typeof id === 'string') return fold(id);
    throw new ScimError('invalidValue', "Each member must have its id as its 'value'.");
  });
}

function idsChosenBy(filter: ScimFilter): string[] {
  if (filter.op === 'or') return filter.filters.flatMap(idsChosenBy);
  if (filter.op === 'eq' && pathOf(filter.steps) === 'value') return [fold(String(filter.value))];
  throw new ScimError('invalidFilter', 'Choose members by their ids: members[value eq "…"].');
}

function memberChangeOf(operations: readonly PatchOperation[]): MemberChange {
  let replacesAll = false;
  const wanted = new Map<string, boolean>();
  for (const { op, filter, member, value } of operations) {
    if (member || (filter && op !== 'remove')) {
      throw new ScimError('mutability', 'A member can be added or removed, but not changed.');
    }
    // Entra removes members by listing them in the value. Only with no value at all do all leave.
    if (op === 'replace' || (op === 'remove' && !filter && value === undefined)) {
      replacesAll = true;
      wanted.clear();
    }
    for (const id of filter ? idsChosenBy(filter) : idsIn(value)) wanted.set(id, op !== 'remove');
  }
  return { replacesAll, wanted };
}

export function changeByPatch(operations: readonly PatchOperation[]): GroupChange {
  const others = operations.filter(({ steps }) => steps[0] !== MEMBERS);
  return {
    attributes: (held) => patched(held, others),
    members: memberChangeOf(operations.filter(({ steps }) => steps[0] === MEMBERS)),
  };
}

/** A body without `members` leaves them alone: authentik renames a group by such a PUT. */
export function changeByBody(body: Values): GroupChange {
  const values = readValues(
    GROUP_SCHEMA.all.filter((each) => each !== MEMBERS),
    body,
  );
  const value = memberOf(body, 'members');
  const members = memberChangeOf(value == null ? [] : [{ op: 'replace', steps: [MEMBERS], value }]);
  return { attributes: () => values, members };
}
