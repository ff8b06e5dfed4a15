import {
  asksForCode,
  asksToEnrol,
  AuthenticatorApp,
  STEP_UP,
} from '../../support/authenticator.js';
import { responseOf } from '../../support/oidc.js';
import { UserAgent, type Visit } from '../../support/user-agent.js';
import { definite, patiently, type SignInSite, type SiteUser } from './sign-in-site.js';

/** The next step's code would be right for at least this long, if it had not been used. */
const CODE_LIFE_MS = 60_000;

function outcomeOf(visit: Visit) {
  if (responseOf(definite(visit)).code) return 'signed in';
  if (asksToEnrol(visit)) return 'asked to enrol';
  return visit.code ?? (asksForCode(visit) ? 'asked for a code' : visit.words);
}

/** Signs in with a new browser to an application that wants a second factor, and types any code. */
async function stepUp({ client }: SignInSite, user: SiteUser, otp?: string) {
  const agent = new UserAgent();
  const page = await agent.signIn(client.authorizeUrl(STEP_UP.oidc), user);
  return outcomeOf(otp && asksForCode(page) ? await agent.submit(page, { otp }) : page);
}

function requireSignedIn(outcome: string) {
  if (outcome !== 'signed in') throw new Error(`A right code led to: ${outcome}`);
}

async function enrolNewUser(site: SignInSite) {
  const [user, agent] = [await site.createUser(), new UserAgent()];
  const page = await agent.signIn(site.client.authorizeUrl(STEP_UP.oidc), user);
  const { app, next } = await AuthenticatorApp.enrol(agent, page);
  requireSignedIn(outcomeOf(next));
  return { user, app };
}

async function enrolAndRemove(site: SignInSite) {
  const { user } = await enrolNewUser(site);
  const path = `/users/${user.id}/authentication/softwareOathMethods`;
  const [method] = await site.graph.list(path);
  await site.graph.delete(`${path}/${method.id}`);
  return user;
}

/**
 * One new user enrols an app and uses two codes, and another has their app removed. The result says
 * how their sign-ins are answered when it is called.
 */
export async function enrolAndUse(site: SignInSite) {
  const formerHolder = await enrolAndRemove(site);
  const { user, app } = await enrolNewUser(site);
  const [recoveryCode] = app.recoveryCodes;
  requireSignedIn(await stepUp(site, user, recoveryCode));
  const start = Date.now();
  const appCode = app.codeAt(start + 30_000);
  requireSignedIn(await stepUp(site, user, appCode));

  return async () => {
    const usedAppCode = await patiently(() => stepUp(site, user, appCode));
    return {
      usedAppCode: Date.now() < start + CODE_LIFE_MS ? usedAppCode : undefined,
      usedRecoveryCode: await patiently(() => stepUp(site, user, recoveryCode)),
      enrolled: await patiently(() => stepUp(site, user)),
      removed: await patiently(() => stepUp(site, formerHolder)),
    };
  };
}
