import { Query, QueryHandler } from '@nestjs/cqrs';
import {
  appRolesOf,
  hasEffect,
  linkedIdsOf,
  withoutSecrets,
  type DirectoryEvent,
  type DirectoryObject,
} from '#domain';
import { giveWay } from '#limiter';
import type { HistoryResponse, MentionResponse } from '#schema';
import { DirectoryStore } from '#storage';
import { applicationOf } from '../../core/state/application-of.js';
import { StateReader } from '../../core/state/state-reader.js';
import type { HistoryDto } from './event-list.dto.js';
import { HISTORY_LIMITS, historyPage } from './history-page.js';

/** Reads a page of a log for a person. Events hold ids only, so the names are looked up now. */
export class ReadHistory extends Query<HistoryResponse> {
  constructor(
    readonly log: string,
    readonly options: HistoryDto,
  ) {
    super();
  }
}

const UNNAMED: Partial<Record<DirectoryObject['objectType'], string>> = {
  oauth2PermissionGrant: 'A permission grant',
  image: 'A logo',
};

function mentionOf(object: DirectoryObject): MentionResponse {
  const unnamed = UNNAMED[object.objectType] ?? object.id;
  return {
    id: object.id,
    type: object.objectType,
    displayName: ('displayName' in object ? object.displayName : undefined) ?? unnamed,
    userPrincipalName: 'userPrincipalName' in object ? object.userPrincipalName : null,
    deleted: object.deletedDateTime !== undefined,
  };
}

function roleIdOf(event: DirectoryEvent): string | undefined {
  if (hasEffect(event, 'assign', 'unassign')) return event.data.appRoleId;
  return event.type === 'AppRoleRemoved' ? event.data.key : undefined;
}

@QueryHandler(ReadHistory)
export class ReadHistoryHandler {
  constructor(private readonly store: DirectoryStore) {}

  async execute({ log, options }: ReadHistory): Promise<HistoryResponse> {
    const { store } = this;
    const { events, ...onward } = await historyPage(
      { store, log, limits: HISTORY_LIMITS },
      options,
    );
    const state = new StateReader(store, log);
    const ids = events.flatMap((event) => [event.actor, event.subject, ...linkedIdsOf(event)]);
    const mentions = await state.pickFrom(ids, mentionOf);
    for (const id of new Set(events.map(({ subject }) => subject))) {
      mentions.push(...(await this.roles(state, id, events)));
    }
    return { value: withoutSecrets(events), mentions, ...onward };
  }

  /** Names those of the object's app roles that its events mention. */
  private async roles(
    state: StateReader,
    objectId: string,
    events: readonly DirectoryEvent[],
  ): Promise<MentionResponse[]> {
    const wanted = events.flatMap((event) => (event.subject === objectId && roleIdOf(event)) || []);
    if (wanted.length === 0) return [];
    await giveWay(state.log);
    const object = await state.object(objectId);
    if (!object || !('appRoles' in object)) return [];
    const roles =
      object.objectType === 'application'
        ? object.appRoles
        : appRolesOf(object, await applicationOf(this.store, state, object));
    const traits = { type: 'appRole', userPrincipalName: null, deleted: false };
    return roles.flatMap(({ id, displayName }) =>
      wanted.includes(id) ? { id, displayName, ...traits } : [],
    );
  }
}
