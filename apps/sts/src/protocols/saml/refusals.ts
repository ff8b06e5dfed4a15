import { SAML_STATUS, type SamlStatus } from '#federation';
import { SignInError, type Refusal } from '#sign-in';

const { requester, responder } = SAML_STATUS;

export const CORRECT_IT = "The application's request must be corrected. Tell its administrator.";

export function badMessage(code: string, message: string): SignInError {
  return new SignInError({ code, status: 400, message, advice: CORRECT_IT });
}

export const CODE = {
  noMessage: 'AADSTS750054',
  malformed: 'AADSTS75005',
  badId: 'AADSTS7500529',
  version: 'AADSTS75002',
  binding: 'AADSTS75003',
  unsupported: 'AADSTS90023',
  nameIdFormat: 'AADSTS75016',
  context: 'AADSTS75011',
  unsigned: 'AADSTS76021',
  badSignature: 'AADSTS76023',
  notAParticipant: 'AADSTS50068',
} as const;

/** The faults in a request that its sender is told of. Any other is shown on a page. */
const RETURNED: Readonly<Record<string, SamlStatus>> = {
  [CODE.version]: { code: SAML_STATUS.versionMismatch },
  [CODE.binding]: { code: requester, subcode: SAML_STATUS.unsupportedBinding },
  [CODE.unsupported]: { code: requester, subcode: SAML_STATUS.requestUnsupported },
  [CODE.nameIdFormat]: { code: requester, subcode: SAML_STATUS.invalidNameIdPolicy },
  [CODE.context]: { code: responder, subcode: SAML_STATUS.noAuthnContext },
};

const NOT_SIGNED_IN = 'AADSTS50058';

/** A page for these may name the user or their tenant, so a passive request is told less. */
function passiveStatusOf({ code, status }: Refusal): SamlStatus {
  if (status >= 500) return { code: responder, message: `${code}: Sign-in is unavailable.` };
  const told = code === 'AADSTS50020' ? NOT_SIGNED_IN : code;
  const message = `${told}: No user can be signed in without a page being shown.`;
  return { code: responder, subcode: SAML_STATUS.noPassive, message };
}

/** The status to post for a refusal, if any. A request whose signature fails gets no answer at all. */
export function statusFor(
  refusal: Refusal,
  isPassive: boolean | undefined,
): SamlStatus | undefined {
  const { code, message } = refusal;
  if (code === CODE.unsigned || code === CODE.badSignature) return undefined;
  const returned = RETURNED[code];
  if (returned) return { ...returned, message: `${code}: ${message}` };
  return isPassive ? passiveStatusOf(refusal) : undefined;
}
