import {
  ChangeTracker,
  ERASED,
  EXISTENCE,
  facetId,
  invalid,
  isCompared,
  itemKey,
  nameOfObject,
  propertyFacet,
  sameFacetValue,
  type ChangeScope,
  type ConsentedScope,
  type Difference,
  type DirectoryObject,
  type Facet,
  type ListItem,
  type ObjectDifferences,
  type Trace,
  type TracedObject,
} from '#domain';
import { giveWay } from '#limiter';
import { eachEvent, type LogSource } from './log-events.js';
import { valuesAt } from './past-objects.js';
import { PastReader } from './past-reader.js';

/** One comparison holds this many facets and this much of their values, and is refused beyond. */
const MOST_FACETS = 100_000;
const MOST_CHARACTERS = 32 * 2 ** 20;

export interface Stretch extends ChangeScope {
  readonly from: number;
  readonly to: number;
}

function tooMuch(): Error {
  return invalid(
    `Too much has changed since then: the limit is ${MOST_FACETS.toLocaleString('en')} changes, and ${MOST_CHARACTERS / 2 ** 20} MiB of values. Choose a later point, one caller or one object.`,
  );
}

/** The value of one of an object's properties, or of an item in one of its lists. */
export function valueIn(object: DirectoryObject | undefined, facet: Facet): unknown {
  const value = (object as Record<string, unknown> | undefined)?.[facet.property];
  if (facet.kind !== 'item') return value;
  return (value as ListItem[] | undefined)?.find((item) => itemKey(item) === facet.key);
}

async function consentAt(source: LogSource, grantId: string, position: number): Promise<object> {
  const names: (keyof ConsentedScope)[] = ['clientId', 'resourceId', 'principalId', 'scope'];
  const { principalId, ...others } = await valuesAt(source, grantId, position, names);
  return principalId ? { ...others, principalId } : others;
}

/** An object that was removed and made again may differ in any property. */
function tracesOfRemade(
  { traces }: TracedObject,
  existence: Trace,
  states: readonly (DirectoryObject | undefined)[],
): Trace[] {
  const names = new Set(states.flatMap((state) => Object.keys(state ?? {})).filter(isCompared));
  return [...names].map((name) => {
    const facet = propertyFacet(name);
    return { ...existence, ...traces.get(facetId(facet)), ...facet, base: existence.base };
  });
}

async function differencesIn(
  source: LogSource,
  traced: TracedObject,
  to: number,
): Promise<ObjectDifferences> {
  const { subject } = traced;
  const states = new Map<number, DirectoryObject | undefined>();
  const at = async (position: number): Promise<DirectoryObject | undefined> => {
    const past = new PastReader(source.store, source.log, position);
    if (!states.has(position)) states.set(position, await past.object(subject.id));
    return states.get(position);
  };
  const object = await at(to);
  const existence = traced.traces.get(facetId(EXISTENCE));
  const former = existence && existence.before !== 'absent' ? await at(existence.base) : undefined;
  const name = nameOfObject(object ?? former);
  const difference = ({ base, first, ...trace }: Trace): Difference => ({
    ...{ before: undefined, after: undefined, ...trace },
    ...{ subject, name },
  });

  let traces = [...traced.traces.values()].filter((trace) => trace !== existence);
  const differences: Difference[] = [];
  if (existence && existence.before !== existence.after) {
    const removed = existence.after === 'absent' ? former : undefined;
    differences.push({ ...difference(existence), removed });
  }
  if (!object) {
    const [first] = traces;
    const isToldAlready = existence && (differences.length > 0 || existence.before === 'absent');
    if (first && !isToldAlready) {
      differences.push({ ...difference(first), ...ERASED, before: undefined, after: undefined });
    }
    return { object, differences };
  }
  if (existence && former && traced.wasMade)
    traces = tracesOfRemade(traced, existence, [former, object]);

  for (const trace of traces) {
    let { before, after } = trace;
    if (trace.kind === 'property' || trace.kind === 'item') {
      // A new object is told whole, and not by each change that it has had since.
      if (existence?.before === 'absent') continue;
      [before, after] = [valueIn(await at(trace.base), trace), valueIn(object, trace)];
    } else if (trace.kind === 'consent' && typeof before === 'string') {
      before = await consentAt(source, before, trace.first - 1);
    }
    if (!sameFacetValue(trace, before, after))
      differences.push(difference({ ...trace, before, after }));
  }
  return { object, differences };
}

/**
 * What differs between two positions, object by object, in the order of their first changes. It
 * reads the events between the two once, and then the changed objects' own.
 */
export async function* compare(
  source: LogSource,
  { from, to, ...scope }: Stretch,
): AsyncGenerator<ObjectDifferences> {
  const tracker = new ChangeTracker(scope);
  for await (const event of eachEvent(source, { after: from, before: to + 1 })) {
    tracker.add(event);
    if (tracker.facets > MOST_FACETS) throw tooMuch();
  }
  let characters = 0;
  for (const [id, traced] of tracker.objects) {
    tracker.objects.delete(id);
    await giveWay(source.log);
    const found = await differencesIn(source, traced, to);
    for (const { before, after, removed } of found.differences) {
      characters += JSON.stringify([before, after, removed]).length;
    }
    if (characters > MOST_CHARACTERS) throw tooMuch();
    if (found.differences.length > 0) yield found;
  }
}
