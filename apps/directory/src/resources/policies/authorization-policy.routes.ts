import { USER_CONSENT_POLICY } from '#domain';
import {
  AUTHORIZATION_POLICY_PROPERTIES,
  AuthorizationPolicyResponse,
  filled,
  schemaOf,
} from '#schema';
import type { Call } from '../../graph/call.js';
import type { GraphRoute } from '../../graph/route.js';
import { selectable, selector } from '../../graph/selector.js';
import { readUpdate } from '../../graph/sent-back.js';
import { SetAuthorizationPolicy } from './authorization-policy.commands.js';

const PATH = 'policies/authorizationPolicy';

async function policyOf({ state, tenantId }: Call): Promise<object> {
  const { userConsentDisabled, passwordResetEnabled } = await state.require(
    tenantId,
    'organization',
  );
  return filled(AUTHORIZATION_POLICY_PROPERTIES, {
    id: 'authorizationPolicy',
    displayName: 'Authorization Policy',
    allowedToUseSSPR: passwordResetEnabled ?? false,
    defaultUserRolePermissions: {
      permissionGrantPoliciesAssigned: userConsentDisabled ? [] : [USER_CONSENT_POLICY],
    },
  });
}

export const AUTHORIZATION_POLICY_ROUTES: GraphRoute[] = [
  {
    method: 'GET',
    path: PATH,
    permissions: ['Policy.Read.All', 'Policy.ReadWrite.Authorization', 'Directory.Read.All'],
    summary: 'Read whether users may consent to applications, and reset their passwords',
    options: ['$select'],
    response: selectable(AuthorizationPolicyResponse),
    handle: async (call) => {
      const select = selector(call, 'authorizationPolicy', AuthorizationPolicyResponse);
      return call.inContext(`${PATH}/$entity`, select(await policyOf(call)));
    },
  },
  {
    method: 'PATCH',
    path: PATH,
    permissions: ['Policy.ReadWrite.Authorization'],
    summary: 'Let users consent to applications or reset their passwords, or stop them',
    status: 204,
    body: schemaOf(AUTHORIZATION_POLICY_PROPERTIES, 'update'),
    handle: async (call) => {
      const body = await readUpdate(AUTHORIZATION_POLICY_PROPERTIES, call.body, () =>
        policyOf(call),
      );
      const policies = body.defaultUserRolePermissions?.permissionGrantPoliciesAssigned;
      const userConsent = policies ? policies.length > 0 : undefined;
      const passwordReset = body.allowedToUseSSPR ?? undefined;
      if (userConsent === undefined && passwordReset === undefined) return;
      await call.execute(SetAuthorizationPolicy, { userConsent, passwordReset });
    },
  },
];
