import type { ProvisioningLogResponse } from '#schema';
import type { Attempt } from '#storage';

/** `names` has every object that still exists. Nothing is shown of a person who is not among them. */
export function provisioningEntry(
  attempt: Attempt,
  names: ReadonlyMap<string, string | null>,
): ProvisioningLogResponse {
  const { id, objectId, objectType, servicePrincipalId, targetId, status, code, error } = attempt;
  const personal = names.has(objectId) ? attempt.personal : undefined;
  const identityType = objectType ? objectType.charAt(0).toUpperCase() + objectType.slice(1) : null;
  const displayName = personal?.displayName ?? names.get(objectId) ?? null;
  const application = {
    id: servicePrincipalId ?? null,
    displayName: names.get(servicePrincipalId ?? '') ?? null,
  };
  const errorInformation = {
    errorCode: code ?? null,
    reason: error ?? null,
    additionalDetails: personal?.errorDetail ?? null,
  };
  return {
    id,
    activityDateTime: new Date(attempt.at).toISOString(),
    tenantId: attempt.tenantId,
    jobId: attempt.feedId,
    cycleId: attempt.cycleId ?? null,
    changeId: id,
    provisioningAction: attempt.action,
    durationInMilliseconds: attempt.durationMs,
    provisioningStatusInfo: {
      status,
      errorInformation: (code ?? error) === undefined ? null : errorInformation,
    },
    provisioningSteps: (personal?.steps ?? []).map(({ type, details = {}, ...step }) => ({
      ...step,
      provisioningStepType: type,
      details,
    })),
    servicePrincipal: application,
    sourceSystem: { id: attempt.tenantId, displayName: 'Tenantry' },
    targetSystem: application,
    sourceIdentity: { id: objectId, identityType, displayName },
    targetIdentity: {
      id: targetId ?? null,
      identityType,
      displayName: targetId ? displayName : null,
    },
    modifiedProperties: [...(personal?.modifiedProperties ?? [])],
  };
}
