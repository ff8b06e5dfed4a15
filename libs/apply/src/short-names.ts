import { fold } from '#domain';
import { isMapping, type Mapping } from './read-entry.js';

type Change = (value: unknown) => unknown;

// These leave a value of another form as it is, for the entry's reader to refuse.
const each =
  (change: Change): Change =>
  (value) =>
    Array.isArray(value) ? value.map(change) : value;

const within =
  (changes: Readonly<Record<string, Change>>): Change =>
  (value) => {
    if (!isMapping(value)) return value;
    const changed = Object.entries(changes).filter(([name]) => name in value);
    return {
      ...value,
      ...Object.fromEntries(changed.map(([name, to]) => [name, to(value[name])])),
    };
  };

/** Puts the domain after each user's name that has none, and wherever the entry refers to that user. */
export function withFullNames(entry: Mapping, domain: string): unknown {
  const short = new Set<string>();
  const refer: Change = (name) =>
    typeof name === 'string' && short.has(fold(name)) ? `${name}@${domain}` : name;
  const declare: Change = (name) => {
    if (typeof name === 'string' && !name.includes('@')) short.add(fold(name));
    return refer(name);
  };
  const assignee: Change = (value) => within({ to: refer })(refer(value));
  // Every user is declared before any manager is looked up.
  const declared = within({ users: each(within({ userPrincipalName: declare })) })(entry);
  const owners = each(refer);
  return within({
    users: each(within({ manager: refer })),
    groups: each(within({ members: each(refer), owners })),
    applications: each(within({ owners })),
    servicePrincipals: each(
      within({ owners, assignments: each(assignee), consents: each(within({ user: refer })) }),
    ),
    conditionalAccessPolicies: each(
      within({ includeUsers: each(refer), excludeUsers: each(refer) }),
    ),
  })(declared);
}
