/** On a base address, this makes Entra speak standard SCIM. It is not for the target. */
export const STANDARD_FLAG = 'aadOptscim062020';

/** Splits a base address into what goes before an endpoint, and the options of every request. */
export function partsOf(address: string): { base: string; options: string[] } {
  const { origin, pathname, search } = new URL(address);
  const options = search
    .slice(1)
    .split('&')
    .filter((each) => each && !each.startsWith(STANDARD_FLAG));
  return { base: origin + pathname.replace(/\/+$/, ''), options };
}
