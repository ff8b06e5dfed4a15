import { fold, type ObjectType, type Reversal } from '#domain';
import type { Step } from './step.js';

/** What is made before another that may need it. Objects are deleted in the opposite order. */
const FOUNDATIONS: readonly ObjectType[] = [
  'domain',
  'namedLocation',
  'group',
  'user',
  'application',
  'servicePrincipal',
  'conditionalAccessPolicy',
];

/**
 * What takes access away comes first, so that an interrupted rollback has granted nothing too early,
 * and so that names are free again. A step that is refused in this order is tried again later.
 */
function rankOf([{ kind, subject, after }]: Step): number {
  const depth = FOUNDATIONS.indexOf(subject.objectType) + 1;
  if (kind === 'existence') return after === 'live' ? 40 + depth : 10 - depth;
  if (kind === 'property' || kind === 'item') return 30 + depth;
  return after ? 50 : 20;
}

const upnOf = (value: unknown): string => fold(String(value));

/** Finds the users who have passed their names round in a circle, so that none can go first. */
function swapsAmong(reversals: readonly Reversal[]): Reversal[][] {
  const renames = reversals.filter(({ property }) => property === 'userPrincipalName');
  const unvisited = new Map(renames.map((rename) => [upnOf(rename.before), rename]));
  const swaps: Reversal[][] = [];
  for (const first of unvisited.values()) {
    const chain: Reversal[] = [];
    for (let next: Reversal | undefined = first; next; next = unvisited.get(upnOf(next.after))) {
      unvisited.delete(upnOf(next.before));
      chain.push(next);
    }
    if (chain.length > 1 && upnOf(chain.at(-1)?.after) === upnOf(first.before)) swaps.push(chain);
  }
  return swaps;
}

/** An object's properties and items make one step, with its restore, since they may need each other. */
export function stepsOf(reversals: readonly Reversal[]): Step[] {
  const steps = swapsAmong(reversals);
  const swapped = new Set(steps.flat());
  const byObject = new Map<string, Reversal[]>();
  for (const reversal of reversals) {
    if (swapped.has(reversal)) continue;
    const { kind, subject, after } = reversal;
    const isOwn =
      kind === 'property' || kind === 'item' || (kind === 'existence' && after === 'live');
    const step = (isOwn && byObject.get(subject.id)) || [];
    if (step.length === 0) steps.push(step);
    if (isOwn) byObject.set(subject.id, step);
    step.push(reversal);
  }
  // Within a rank, what changed last is undone first, which frees a name before it is wanted.
  return (steps as unknown as Step[]).reverse().sort((a, b) => rankOf(a) - rankOf(b));
}
