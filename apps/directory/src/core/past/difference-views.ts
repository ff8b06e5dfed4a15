import {
  appRolesOf,
  DEFAULT_APP_ROLE_ID,
  differenceInWords,
  idsNamedIn,
  nameOfObject,
  shownValuesOf,
  type Difference,
  type Mood,
  type Names,
} from '#domain';
import { giveWay } from '#limiter';
import type { ChangeResponse, DiffResponse } from '#schema';
import { applicationOf } from '../state/application-of.js';
import { StateReader } from '../state/state-reader.js';
import type { LogSource } from './log-events.js';
import { timeAt } from './points.js';

export interface Wording {
  readonly log: string;
  readonly names: Names;
  readonly mood: Mood;
}

/** Today's names of all that the differences mention. */
export async function namesIn(
  { store, log }: LogSource,
  all: readonly Difference[],
): Promise<Names> {
  const state = new StateReader(store, log);
  const ids = all.flatMap((each) =>
    [...idsNamedIn(each), ...each.actors, each.overriddenBy ?? []].flat(),
  );
  const objects = new Map(
    await state.pickFrom(ids, (each) => [each.id, nameOfObject(each)] as const),
  );
  const roles = new Map<string, string>();
  const resources = all.flatMap(({ kind, subject }) => (kind === 'assignment' ? subject.id : []));
  for (const id of new Set(resources)) {
    await giveWay(log);
    const resource = await state.object(id);
    if (resource?.objectType !== 'servicePrincipal') continue;
    for (const role of appRolesOf(resource, await applicationOf(store, state, resource))) {
      roles.set(`${id} ${role.id}`, role.value ?? role.displayName);
    }
  }
  return {
    object: (id) => objects.get(id),
    role: (resourceId, id) =>
      id === DEFAULT_APP_ROLE_ID ? 'Default access' : (roles.get(`${resourceId} ${id}`) ?? id),
  };
}

/** Shows differences without their secrets. `more` adds to what one shows. */
export async function differenceViews<Each extends Difference, More extends object>(
  { log, names, mood }: Wording,
  differences: readonly Each[],
  more: (difference: Each, nameOf: (id: string) => string) => More,
): Promise<(ChangeResponse & More)[]> {
  const nameOf = (id: string): string => names.object(id) ?? id;
  const views: (ChangeResponse & More)[] = [];
  for (const difference of differences) {
    await giveWay(log);
    views.push({
      description: differenceInWords(difference, names, mood),
      objectId: difference.subject.id,
      objectType: difference.subject.objectType,
      objectName: difference.name ?? null,
      kind: difference.kind,
      ...shownValuesOf(difference),
      changedBy: difference.actors.map((id) => ({ id, name: nameOf(id) })),
      ...more(difference, nameOf),
    });
  }
  return views;
}

export async function momentAt(source: LogSource, position: number): Promise<DiffResponse['to']> {
  return { position, time: (await timeAt(source, position)) ?? null };
}
