import {
  METHOD_KINDS,
  PASSWORD_METHOD_ID,
  usabilityOf,
  type AuthenticationMethod,
  type User,
} from '#domain';
import type { MethodResponse } from '#schema';

type Details = Omit<MethodResponse, '@odata.type' | 'id' | 'createdDateTime'>;

/** Each property is named, so that nothing sealed can come along. */
function detailsOf(method: AuthenticationMethod, now: number): Details {
  switch (method.kind) {
    case 'totp':
      return { secretKey: null };
    case 'passkey':
      return {
        displayName: method.displayName,
        aaGuid: method.aaGuid,
        model: null,
        attestationLevel: 'notAttested',
        attestationCertificates: [],
        passkeyType: method.isSynced ? 'synced' : 'deviceBound',
      };
    case 'recovery-code':
      return { remainingCodes: method.sealedDigests.length };
    case 'access-pass': {
      const { startDateTime, lifetimeInMinutes, isUsableOnce } = method;
      const methodUsabilityReason = usabilityOf(method, now);
      const isUsable = methodUsabilityReason === 'EnabledByPolicy';
      const times = { startDateTime, lifetimeInMinutes };
      return { temporaryAccessPass: null, ...times, isUsableOnce, isUsable, methodUsabilityReason };
    }
  }
}

export function methodView(method: AuthenticationMethod, now: number): MethodResponse {
  const { kind, id, createdDateTime } = method;
  return { '@odata.type': METHOD_KINDS[kind].type, id, createdDateTime, ...detailsOf(method, now) };
}

export function passwordView(user: User): MethodResponse | undefined {
  if (!user.sealedPasswordHash) return undefined;
  return {
    '@odata.type': METHOD_KINDS.password.type,
    id: PASSWORD_METHOD_ID,
    createdDateTime: user.lastPasswordChangeDateTime ?? null,
    password: null,
  };
}
