import { fold } from '#domain';
import type { Shape } from '#schema';

/** What people write for some of Graph's names. */
const MEANT: Readonly<Record<string, readonly string[]>> = {
  name: ['userPrincipalName', 'displayName'],
  upn: ['userPrincipalName'],
  email: ['mail'],
  enabled: ['accountEnabled'],
  firstname: ['givenName'],
  lastname: ['surname'],
  principals: ['servicePrincipals'],
  policies: ['conditionalAccessPolicies'],
  redirecturis: ['replyUrls', 'web'],
  replyurls: ['web'],
  secret: ['passwordCredentials'],
  clientsecret: ['passwordCredentials'],
};

/** The property that an unknown name was most likely meant for. */
export function suggestion(shape: Shape, given: string): string | undefined {
  const name = fold(given).replace(/[^a-z]/g, '');
  const meant = Object.hasOwn(MEANT, name) && MEANT[name]?.find((each) => each in shape);
  if (meant) return meant;
  const likeness = (other: string): number => {
    const pairs = [...name.slice(1)].map((_, index) => name.slice(index, index + 2));
    const shared = pairs.filter((pair) => fold(other).includes(pair)).length;
    return shared / (Math.max(name.length, other.length) - 1);
  };
  const [best] = Object.keys(shape).sort((a, b) => likeness(b) - likeness(a));
  return best && likeness(best) >= 0.5 ? best : undefined;
}
