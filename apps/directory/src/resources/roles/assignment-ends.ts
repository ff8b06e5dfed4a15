// What a role assignment links to, for `$expand` and for the routes below an assignment.
import { properName } from '#schema';
import type { Call } from '../../graph/call.js';
import { present } from '../../graph/presentation.js';
import { unsupportedQuery } from '../../graph/query-options.js';
import { expansionsIn, readSelect } from '../../graph/read-presentation.js';
import type { Values } from '../../graph/selector.js';
import { ORGANIZATION } from '../organization/organization.resource.js';
import { PRINCIPAL_TYPES, type RoleAssignment } from './role-assignments.js';
import { definitionOf, ROLE_DEFINITION } from './role-definition.routes.js';

type Show = (assignment: RoleAssignment) => Promise<Values>;

/** Each takes the text of a `$select`, and returns a function that shows that end. */
export const ENDS = {
  principal: (call, text) => {
    const select = readSelect(text, call.resources.ofEach(PRINCIPAL_TYPES));
    return ({ principal }) => present(call, principal, { select, typed: true });
  },
  roleDefinition: (_call, text) => {
    const select = readSelect(text, [ROLE_DEFINITION]);
    return async ({ template }) => {
      const entries = Object.entries(definitionOf(template));
      return Object.fromEntries(entries.filter(([name]) => select?.includes(name) ?? true));
    };
  },
  // Every assignment is for the whole tenant.
  directoryScope: (call, text) => {
    const requested = { select: readSelect(text, [ORGANIZATION]), typed: true };
    let shown: Promise<Values> | undefined;
    return () =>
      (shown ??= call.state
        .require(call.tenantId, 'organization')
        .then((organization) => present(call, organization, requested)));
  },
} satisfies Record<string, (call: Call, select: string | undefined) => Show>;

/** Returns the ends that `$expand` names, each with the function that shows it. */
export function expandedEnds(call: Call): Map<string, Show> {
  const expansions = expansionsIn(call) ?? [];
  return new Map(
    expansions.map((text) => {
      const [, given = '', select] = /^(\w+)(?:\(\$?select=([^()]*)\))?$/i.exec(text.trim()) ?? [];
      const name = properName(ENDS, given) as keyof typeof ENDS | undefined;
      if (name) return [name, ENDS[name](call, select)];
      throw unsupportedQuery(
        "'$expand' takes 'principal', 'roleDefinition' and 'directoryScope', each with at most a $select.",
      );
    }),
  );
}
