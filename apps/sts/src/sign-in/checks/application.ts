import { quote } from '#federation';
import { missingField, SignInError } from '#sign-in';
import type { Applications, Resolution } from '../../applications/applications.js';
import { parseRealm } from '../../applications/realm.js';
import type { Check, SignIn } from './check.js';
import { waitingFor } from './waiting.js';

async function refusalOf(
  found: Resolution & { app?: undefined },
  signIn: SignIn,
  applications: Applications,
): Promise<SignInError> {
  if (found.problem === 'waiting') {
    return new SignInError(await waitingFor('it', found.upcoming, signIn, applications));
  }
  const { problem, message } = found;
  const { application, codes } = signIn.protocol.vocabulary;
  if (problem === 'disabled') {
    const advice = 'Ask your administrator to enable its service principal.';
    return new SignInError({ code: codes.disabledApplication, status: 400, message, advice });
  }
  const advice = (await applications.isSyncAway())
    ? "Provisioning is not running, so an application that was added lately is not known here. Tell this service's operator."
    : `Ask the application's administrator to check its ${application}, and that this tenant has a service principal for it. One that was made a moment ago may not be known here yet.`;
  return new SignInError({ code: codes.unknownApplication, status: 400, message, advice });
}

/** Finds the application if its tenant is known, and requires that it has somewhere to answer to. */
export const findApplication: Check = async (signIn, { applications }) => {
  const { request, protocol, snapshot, tenant, attempt } = signIn;
  if (!tenant) return;
  attempt.tenantId = tenant.id;
  attempt.appId = parseRealm(request.application).appId;
  const found = request.permissions
    ? await applications.resolveOrOffer(snapshot, tenant, request.application)
    : await applications.resolve(snapshot, tenant, request.application, protocol.signsWith);
  if (!found.app) throw await refusalOf(found, signIn, applications);
  signIn.app = found.app;
  attempt.appId = found.app.principal.appId;
  if (protocol.addressesOf(found.app).length > 0) return;
  const { address, addressParameter } = protocol.vocabulary;
  const upcoming = await applications.upcoming(
    snapshot,
    tenant,
    request.application,
    protocol.signsWith,
  );
  if (upcoming && protocol.addressesOf(upcoming).length > 0) {
    throw new SignInError(await waitingFor(`its ${address}`, upcoming, signIn, applications));
  }
  if (request.returnAddress === undefined) throw missingField(addressParameter);
};

/** A protocol that returns errors needs a checked address even before the user's tenant is known. */
export const findApplicationAtHome: Check = async (signIn, { applications }) => {
  const { request, protocol, snapshot, tenant } = signIn;
  if (tenant || !protocol.deny) return;
  const found = (await applications.resolveAtHome(snapshot, request.application)) ?? {
    problem: 'unknown',
    message: `No application ${quote(request.application)} was found.`,
  };
  if (!found.app) throw await refusalOf(found, signIn, applications);
  signIn.offered = found.app;
};

/** A request that names no tenant is for the application in the tenant of whoever signs in. */
export const findApplicationInUsersTenant: Check = async (signIn, services) => {
  if (signIn.app || !signIn.accepted) return;
  signIn.tenant = signIn.accepted.tenant;
  await findApplication(signIn, services);
};
