import { malformedPolicy, Refusal, type ConditionalAccessPolicy } from '#domain';
import {
  CONDITIONAL_ACCESS_POLICY_PROPERTIES as PROPERTIES,
  readCreation,
  showWhole,
} from '#schema';
import type { Values } from '../../graph/selector.js';
import { readUpdate } from '../../graph/sent-back.js';
import { PutPolicy, RemovePolicy } from './conditional-access.commands.js';
import { ruleRoutes } from './rule-collection.js';

export function showPolicy(policy: ConditionalAccessPolicy): Values {
  const { signInFrequency: frequency } = policy;
  const sessionControls = frequency && { signInFrequency: { isEnabled: true, ...frequency } };
  return showWhole(PROPERTIES, { ...policy, sessionControls });
}

/** Gives a body's refusal the number that Graph has for a malformed policy. */
async function readPolicy<Body>(read: () => Body | Promise<Body>): Promise<Body> {
  try {
    return await read();
  } catch (error) {
    const isMalformed = error instanceof Refusal && error.kind === 'invalid';
    throw isMalformed ? malformedPolicy(error.message) : error;
  }
}

export const POLICY_ROUTES = ruleRoutes({
  type: 'conditionalAccessPolicy',
  path: 'identity/conditionalAccess/policies',
  one: 'a conditional access policy',
  many: 'conditional access policies',
  properties: PROPERTIES,
  queryable: { id: 'guid', displayName: 'string', state: 'string' },
  among: ({ policies }) => policies,
  show: showPolicy,
  create: async (call, id) => {
    const changes = await readPolicy(() => readCreation(PROPERTIES, call.body));
    return call.execute(PutPolicy, { id, isNew: true, changes });
  },
  update: async (call, held) => {
    const shown = (): Promise<object> => Promise.resolve(showPolicy(held));
    const changes = await readPolicy(() => readUpdate(PROPERTIES, call.body, shown));
    return call.execute(PutPolicy, { id: held.id, isNew: false, changes });
  },
  remove: (call, id) => call.execute(RemovePolicy, id),
});
