import type { AuthorizationPolicyResponse } from '#schema';
import type { Api } from '../connection/api.js';
import { AUTHORIZATION_POLICY_PATH } from './consents.js';

export async function allowsPasswordReset(graph: Api): Promise<boolean> {
  const policy = await graph.get<AuthorizationPolicyResponse>(AUTHORIZATION_POLICY_PATH);
  return policy.allowedToUseSSPR === true;
}
