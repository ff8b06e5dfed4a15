import { note, refusal, type Evidence, type Finding } from './evidence.js';
import type { Party } from './party.js';
import { requestFindings } from './request-findings.js';
import { scopeFindings } from './scope-findings.js';

function clientFindings(
  { url, tenantId }: Evidence,
  { principal, application, homeId }: Party,
): Finding[] {
  const isAtHome = homeId === tenantId;
  const findings = [
    !principal &&
      isAtHome &&
      refusal(700016, 'The application has no service principal', 'Create one for its app id.'),
    !principal &&
      !isAtHome &&
      note(
        'This tenant has not taken the application on yet',
        'It is multi-tenant, so the first consent creates its service principal.',
      ),
    principal?.accountEnabled === false &&
      refusal(7000112, 'Its service principal is disabled', 'Enable it.'),
    url.isCommon &&
      application?.signInAudience !== 'AzureADMultipleOrgs' &&
      refusal(
        50194,
        'The application is for one tenant, but the URL is for common',
        `Put ${tenantId} in its authority in place of common, or offer it to other tenants.`,
      ),
    principal?.appRoleAssignmentRequired &&
      note('Only those who are assigned to it may sign in', 'Anyone else gets AADSTS50105.'),
  ];
  return findings.filter((finding) => typeof finding === 'object');
}

function storedFindings(evidence: Evidence): Finding[] {
  const { url, client, isForAnotherTenant } = evidence;
  const clientId = url.query.get('client_id');
  if (isForAnotherTenant) {
    return [
      refusal(
        undefined,
        `The URL is for ${url.tenant}, which is not this tenant`,
        'Correct the authority of the application, or check the URL in that tenant.',
      ),
    ];
  }
  if (!clientId)
    return [refusal(900144, 'The URL has no client_id', 'The application must send its app id.')];
  if (!client || (client.homeId && !client.application)) {
    return [
      refusal(
        700016,
        `This tenant has no application with the app id ${clientId}`,
        "client_id must be the app id, not the object id. The application may also be deleted, or be another tenant's and not offered to others.",
      ),
    ];
  }
  return [
    ...clientFindings(evidence, client),
    ...requestFindings(url, client),
    ...scopeFindings(evidence, client),
    ...(evidence.ofPolicies ?? []),
  ];
}

/** Lists what stands in the way of an authorization request: SYNC, then refusals, then notes. */
export function findingsIn(evidence: Evidence): Finding[] {
  const findings = storedFindings(evidence);
  const waiting: Finding = {
    kind: 'waiting',
    code: null,
    title: `SYNC has not yet applied changes to ${evidence.waiting.join(', ')}`,
    advice:
      'Sign-in goes on as before until it has. This check goes by what is stored, so it holds from then on.',
  };
  return [
    ...(evidence.waiting.length > 0 ? [waiting] : []),
    ...findings.filter(({ kind }) => kind === 'refusal'),
    ...findings.filter(({ kind }) => kind === 'note'),
  ];
}
