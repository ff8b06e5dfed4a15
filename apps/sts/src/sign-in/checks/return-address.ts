import { quote } from '#federation';
import { SignInError } from '#sign-in';
import { PROVISIONING_RETRY_SECONDS, type Applications } from '../../applications/applications.js';
import type { RegisteredApp } from '../../applications/registered-app.js';
import { nearMiss } from '../../applications/return-address.js';
import { ApplicationError } from '../application-error.js';
import { checkAddressOf } from '../protocol.js';
import type { Check, SignIn } from './check.js';

async function notRegistered(
  { request, protocol, snapshot }: SignIn,
  applications: Applications,
  app: RegisteredApp,
  wanted: string,
): Promise<SignInError> {
  const { address, codes } = protocol.vocabulary;
  const refusal = { code: codes.unknownAddress, status: 400 };
  const upcoming = await applications.upcoming(
    snapshot,
    app.tenant,
    request.application,
    protocol.signsWith,
  );
  if (upcoming && checkAddressOf(protocol, upcoming, wanted)) {
    return new SignInError({
      ...refusal,
      message: `The ${address} ${quote(wanted)} of ${quote(app.principal.displayName)} is waiting for SYNC to provision it.`,
      advice: app.tenant.checkpoint.paused
        ? "Provisioning is paused for this organisation. Ask this service's operator to resume it."
        : 'It was added a short while ago. Try again in a moment.',
      retryAfter: PROVISIONING_RETRY_SECONDS,
    });
  }
  const difference = nearMiss(wanted, protocol.addressesOf(app));
  const hint = difference ? ` It differs from a registered one ${difference}.` : '';
  return new SignInError({
    ...refusal,
    message: `The ${address} ${quote(wanted)} is not registered for this application.${hint}`,
    advice:
      "Ask the application's administrator to register it, or to send one that is registered. They must match exactly.",
  });
}

function faultIn({ protocol, request }: SignIn, app: RegisteredApp): ApplicationError | undefined {
  try {
    protocol.check?.(request, app);
    return undefined;
  } catch (error) {
    if (error instanceof ApplicationError) return error;
    throw error;
  }
}

/** Once there is an address to return an error to, the protocol's own rules are checked too. */
const checkReturnAddress: Check = async (signIn, { applications }) => {
  const { request, protocol } = signIn;
  const app = signIn.app ?? signIn.offered;
  if (!app) return;
  const wanted =
    request.returnAddress ??
    protocol.impliedAddressOf?.(request, app) ??
    protocol.addressesOf(app)[0] ??
    '';
  signIn.address = checkAddressOf(protocol, app, wanted);
  if (!signIn.address) throw await notRegistered(signIn, applications, app, wanted);
  const fault = faultIn(signIn, app);
  if (!fault) return;
  const upcoming = await applications.upcoming(
    signIn.snapshot,
    app.tenant,
    request.application,
    protocol.signsWith,
  );
  if (!upcoming || faultIn(signIn, upcoming)) throw fault;
  const message = `${fault.message} A change that allows this is waiting for SYNC to provision it.`;
  throw new ApplicationError({ ...fault.refusal, message, retryAfter: PROVISIONING_RETRY_SECONDS });
};

export const checkAddressBeforeSignIn: Check = async (signIn, services) => {
  if (signIn.protocol.deny) await checkReturnAddress(signIn, services);
};

/** An address that was checked in the application's home is checked again in the user's tenant. */
export const checkAddressForAcceptedUser: Check = async (signIn, services) => {
  if (signIn.accepted && (signIn.offered || !signIn.address)) {
    await checkReturnAddress(signIn, services);
  }
};
