import { invalid } from '#domain';
import { AS_OF_HEADER } from '#schema';
import { PastReader } from '../core/past/past-reader.js';
import type { Call, GraphRequest } from './call.js';
import { unsupportedQuery } from './query-options.js';
import type { GraphRoute } from './route.js';

/** The store answers these from today's indexes. */
const TODAY_ONLY = ['$filter', '$search', '$orderby', '$expand'];

export function pointOf({ headers }: Pick<GraphRequest, 'headers'>): string | undefined {
  return headers[AS_OF_HEADER]?.toString();
}

/** A request that cannot be answered for the past is refused, and never answered for today. */
export function requireAsOfAllowed(call: Call, route: GraphRoute): void {
  if (pointOf(call.request) === undefined) return;
  if (!route.readsPast) {
    throw invalid(
      `Tenantry-As-Of is not supported on ${route.method} /${route.path}. It is for a GET of one object, or of its members, owners, groups or assignments.`,
    );
  }
  const option = TODAY_ONLY.find((name) => call.options.has(name));
  if (option) throw unsupportedQuery(`'${option}' cannot be used with Tenantry-As-Of.`);
  call.demand(['AuditLog.Read.All']);
}

/** Turns the call to the point in its `Tenantry-As-Of` header, if it has one. */
export async function obeyAsOf(call: Call): Promise<void> {
  const point = pointOf(call.request);
  if (point !== undefined) await lookBackTo(call, point);
}

/** The caller's right to read the past must have been checked. */
export async function lookBackTo(call: Call, point: string): Promise<void> {
  const { store, clock } = call.services;
  const onPage = (events: number): void => call.budget.search(events);
  const past = await PastReader.at({ store, log: call.tenantId, onPage }, point, clock.now());
  call.lookBack(past);
  call.responseHeaders[AS_OF_HEADER] = String(past.position);
}
