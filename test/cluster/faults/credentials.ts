import { rotateAndRevoke } from './refresh-tokens.js';
import { enrolAndUse } from './second-factors.js';
import { patiently, type SignInSite } from './sign-in-site.js';

/**
 * Makes, uses and ends refresh tokens and second factors. After any failure it starts again with
 * new users, so `tryOut` rests only on what was acknowledged. It may be called once.
 */
export async function makeCredentials(site: SignInSite) {
  const [tokens, factors] = await Promise.all([
    patiently(() => rotateAndRevoke(site)),
    patiently(() => enrolAndUse(site)),
  ]);
  return {
    madeAt: Date.now(),
    async tryOut(after: string) {
      const [ofTokens, ofFactors] = await Promise.all([tokens(), factors()]);
      return { after, ...ofTokens, ...ofFactors };
    },
  };
}

type Credentials = Awaited<ReturnType<typeof makeCredentials>>;

/** How each credential was answered. One is undefined if the time for its test had not come, or had passed. */
export type Answers = Awaited<ReturnType<Credentials['tryOut']>>;
