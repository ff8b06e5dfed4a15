import { SECURITY_DEFAULTS_ID } from '#domain';
import {
  schemaOf,
  SECURITY_DEFAULTS_PROPERTIES as PROPERTIES,
  shownWhole,
  showWhole,
} from '#schema';
import type { Call } from '../../graph/call.js';
import type { GraphRoute } from '../../graph/route.js';
import { selectable, selector } from '../../graph/selector.js';
import { readUpdate } from '../../graph/sent-back.js';
import { SetSecurityDefaults } from './conditional-access.commands.js';
import { READ_RULES, WRITE_RULES } from './rule-collection.js';

const TYPE = 'identitySecurityDefaultsEnforcementPolicy';
const PATH = `policies/${TYPE}`;
const RESPONSE = shownWhole(PROPERTIES);

export const SECURITY_DEFAULTS_NAME = 'Security Defaults';

async function policyOf({ state, tenantId }: Call): Promise<object> {
  const { securityDefaultsEnabled = false } = await state.require(tenantId, 'organization');
  return showWhole(PROPERTIES, {
    id: SECURITY_DEFAULTS_ID,
    displayName: SECURITY_DEFAULTS_NAME,
    description:
      'Everyone must have a second factor, and administrators must use theirs. The password and device code grants are blocked.',
    isEnabled: securityDefaultsEnabled,
  });
}

export const SECURITY_DEFAULTS_ROUTES: GraphRoute[] = [
  {
    method: 'GET',
    path: PATH,
    permissions: READ_RULES,
    summary: 'Read whether security defaults are on',
    readsPast: true,
    options: ['$select'],
    response: selectable(RESPONSE),
    handle: async (call) =>
      call.inContext(`${PATH}/$entity`, selector(call, TYPE, RESPONSE)(await policyOf(call))),
  },
  {
    method: 'PATCH',
    path: PATH,
    permissions: WRITE_RULES,
    summary: 'Turn security defaults on or off',
    status: 204,
    body: schemaOf(PROPERTIES, 'update'),
    handle: async (call) => {
      const { isEnabled } = await readUpdate(PROPERTIES, call.body, () => policyOf(call));
      if (isEnabled !== undefined) await call.execute(SetSecurityDefaults, isEnabled);
    },
  },
];
