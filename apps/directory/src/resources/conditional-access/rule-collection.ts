import { randomUUID } from 'node:crypto';
import { fold, type AccessRules, type ObjectOf, type Permission, type Queryable } from '#domain';
import { schemaOf, shownWhole, type Shape } from '#schema';
import { accessRulesOf } from '../../core/state/access-rules.js';
import type { Call } from '../../graph/call.js';
import type { GraphRoute } from '../../graph/route.js';
import { selectable, selector, type Values } from '../../graph/selector.js';
import { listAndCountRoutes } from '../../graph/short-list.js';

export const WRITE_RULES: readonly Permission[] = ['Policy.ReadWrite.ConditionalAccess'];
/** The tenant's history shows every policy too, so whoever may read that may read these. */
export const READ_RULES: readonly Permission[] = [
  'Policy.Read.All',
  ...WRITE_RULES,
  'AuditLog.Read.All',
];

type RuleType = 'conditionalAccessPolicy' | 'namedLocation';

/** Policies or named locations. A tenant has few of either, so they are filtered in memory. */
export interface RuleCollection<Type extends RuleType> {
  readonly type: Type;
  readonly path: string;
  /** What one and several of them are called in a route's summary. */
  readonly one: string;
  readonly many: string;
  readonly properties: Shape;
  readonly queryable: Queryable;
  readonly among: (rules: AccessRules) => readonly ObjectOf<Type>[];
  readonly show: (object: ObjectOf<Type>) => Values;
  readonly create: (call: Call, id: string) => Promise<ObjectOf<Type>>;
  readonly update: (call: Call, held: ObjectOf<Type>) => Promise<unknown>;
  readonly remove: (call: Call, id: string) => Promise<void>;
}

export function ruleRoutes<Type extends RuleType>(collection: RuleCollection<Type>): GraphRoute[] {
  const { type, path, one, many, properties, show } = collection;
  const whole = shownWhole(properties);
  const response = selectable(whole);
  const writing = { path: `${path}/{id}`, permissions: WRITE_RULES, status: 204 } as const;

  const held = (call: Call): Promise<ObjectOf<Type>> =>
    call.state.require(fold(call.key().value), type);
  const entity = (call: Call, object: ObjectOf<Type>): object =>
    call.inContext(`${path}/$entity`, selector(call, type, whole)(show(object)));

  return [
    ...listAndCountRoutes<Values>({
      path,
      permissions: READ_RULES,
      what: many,
      graphType: type,
      item: whole,
      filterable: collection.queryable,
      pagedBy: ({ createdDateTime }) => String(createdDateTime),
      read: async ({ services, tenantId }) => {
        const all = collection.among(await accessRulesOf(services.store, tenantId));
        const items = all.map(show).map((each) => ({ ...each, id: String(each.id) }));
        return { context: path, items };
      },
    }),
    {
      method: 'GET',
      path: writing.path,
      permissions: READ_RULES,
      summary: `Read ${one}`,
      readsPast: true,
      options: ['$select'],
      response,
      handle: async (call) => entity(call, await held(call)),
    },
    {
      method: 'POST',
      path,
      permissions: WRITE_RULES,
      summary: `Create ${one}`,
      status: 201,
      body: schemaOf(properties, 'create'),
      response,
      handle: async (call) => {
        const id = call.idOfNewObject(randomUUID());
        const created = await collection.create(call, id);
        call.responseHeaders.location = call.link(`${path}/${id}`);
        return entity(call, created);
      },
    },
    {
      ...writing,
      method: 'PATCH',
      summary: `Update ${one}`,
      body: schemaOf(properties, 'update'),
      handle: async (call) => void (await collection.update(call, await held(call))),
    },
    {
      ...writing,
      method: 'DELETE',
      summary: `Delete ${one}`,
      handle: (call) => collection.remove(call, fold(call.key().value)),
    },
  ];
}
