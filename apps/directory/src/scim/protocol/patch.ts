import { same } from '#domain';
import { named, pathOf, type Attribute, type Values } from './attribute.js';
import type { ScimFilter } from './filter.js';
import { matches } from './matches.js';
import type { PatchOperation } from './patch-request.js';
import { ScimError } from './scim-error.js';
import { checkLength, complexOf, pruned, readItem, readValue } from './values.js';

/** Returns the item that a filter such as `type eq "work"` describes, if it describes one. */
function describedBy(filter: ScimFilter | undefined): Values | undefined {
  if (!filter) return {};
  if (filter.op === 'eq') {
    const [member] = filter.steps;
    return member && { [member.name]: readItem(member, filter.value) };
  }
  const parts = filter.op === 'and' ? filter.filters.map(describedBy) : [undefined];
  return parts.every(Boolean) ? parts.reduce((all, part) => ({ ...all, ...part })) : undefined;
}

/** The members of a complex value that are not given stay as they are. */
function merged(attribute: Attribute, held: unknown, given: unknown): unknown {
  if (!attribute.subAttributes || given == null) return readItem(attribute, given);
  const values = { ...(held as Values | undefined) };
  for (const [name, value] of Object.entries(complexOf(attribute, given))) {
    const member = named(attribute.subAttributes, name);
    if (member) values[member.name] = merged(member, values[member.name], value);
  }
  return values;
}

/** An item that has only these members says nothing. */
function isHollow(item: Values): boolean {
  return Object.keys(pruned(item)).every((name) => name === 'type' || name === 'primary');
}

function wholeList(list: Attribute, held: Values[], { op, value }: PatchOperation): Values[] {
  const given = (readValue(list, value) ?? []) as Values[];
  if (op === 'replace') return given;
  if (op === 'add') return [...held, ...given.filter((item) => !held.some((is) => same(is, item)))];
  const isNamed = (item: Values): boolean =>
    given.some((each) => ('value' in each ? each.value === item.value : same(each, item)));
  return value == null ? [] : held.filter((item) => !isNamed(item));
}

function someItems(list: Attribute, held: Values[], operation: PatchOperation): Values[] {
  const { op, filter, member, value } = operation;
  const isChosen = (item: Values): boolean => !filter || matches(filter, item);
  if (op === 'remove' || value === null) {
    return held.flatMap((item): Values[] => {
      if (!isChosen(item)) return [item];
      const rest = member && { ...item, [member.name]: undefined };
      return rest && !isHollow(rest) ? [rest] : [];
    });
  }
  const changed = (item: Values): Values =>
    merged(list, item, member ? { [member.name]: value } : value) as Values;
  if (held.some(isChosen)) return held.map((item) => (isChosen(item) ? changed(item) : item));
  // Entra adds a first work address by writing to `emails[type eq "work"].value`.
  const fresh = describedBy(filter);
  if (fresh) return [...held, changed(fresh)];
  throw new ScimError('noTarget', `No item of '${pathOf(operation.steps)}' passes the filter.`);
}

function patchedList(list: Attribute, held: Values[], operation: PatchOperation): Values[] {
  const patch = (operation.filter ?? operation.member) ? someItems : wholeList;
  const items = patch(list, held, operation);
  checkLength(list, items);
  // An item that becomes the primary one takes that from the others.
  const primary = items.findLast((item) => item.primary && !held.includes(item));
  return items.map((item) =>
    primary && item.primary && item !== primary ? { ...item, primary: false } : item,
  );
}

function patchedAt(values: Values, steps: readonly Attribute[], operation: PatchOperation): Values {
  const [step, ...rest] = steps;
  if (!step) return values;
  const held = values[step.name];
  const set = (value: unknown): Values => ({ ...values, [step.name]: value });
  if (rest.length > 0) return set(patchedAt((held ?? {}) as Values, rest, operation));
  if (step.multiValued) return set(patchedList(step, (held ?? []) as Values[], operation));
  return set(operation.op === 'remove' ? undefined : merged(step, held, operation.value));
}

/** Returns the resource as the operations leave it, and changes nothing that it is given. */
export function patched(resource: Values, operations: readonly PatchOperation[]): Values {
  return pruned(operations.reduce((values, each) => patchedAt(values, each.steps, each), resource));
}
