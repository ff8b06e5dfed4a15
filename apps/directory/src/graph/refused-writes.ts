import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock, fold, isGuid, uniqueName } from '#domain';
import { ApiError, Logger } from '#platform';
import { ExpiringStore } from '#storage';
import type { Origin } from '../core/commits/unit-of-work.js';
import type { StateReader } from '../core/state/state-reader.js';
import { inGraphTerms } from './refusals.js';
import type { GraphRoute } from './route.js';

export type WriteRoute = Pick<GraphRoute, 'method' | 'path' | 'summary'>;

/** A write by Graph or SCIM. `key` is what the caller gave as the route's `{id}`. */
export interface AttemptedWrite extends Pick<Origin, 'caller' | 'correlationId'> {
  readonly route: WriteRoute;
  readonly state: StateReader;
  readonly key: string | undefined;
}

/** A write that was refused. It holds no text of the caller's, nor a message, which may name people. */
export interface RefusedWrite extends WriteRoute {
  /** These sort by time. */
  readonly id: string;
  readonly at: number;
  readonly actor: string;
  readonly correlationId: string;
  readonly targetId?: string;
  readonly status: number;
  readonly code: string;
}

const KEPT_MS = 30 * 86_400_000;
/** Callers are spread over the lanes, so that one who is refused all day displaces few others. */
const LANES = 16;
const SLOTS_IN_A_LANE = 50;
/** Throttling and outages say nothing about the change. */
const RECORDED_STATUSES = [400, 403, 404, 409];

const kindOf = (tenantId: string): string => `refused:${tenantId}`;

export function refusedWritesIn(store: ExpiringStore, tenantId: string): Promise<RefusedWrite[]> {
  return store.list(kindOf(tenantId), LANES * SLOTS_IN_A_LANE);
}

/** An id that names nothing in the tenant is only the caller's text, and is not kept. */
async function targetOf({ route, state, key }: AttemptedWrite): Promise<string | undefined> {
  if (key === undefined) return undefined;
  if (isGuid(key)) return (await state.pickFrom([fold(key)], ({ id }) => id))[0];
  return route.path.startsWith('users/') ? state.claimant(uniqueName.upn(key)) : undefined;
}

/** Keeps each tenant's latest refused writes in a fixed number of slots, outside its log. */
@Injectable()
export class RefusedWrites {
  constructor(
    private readonly store: ExpiringStore,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  /** It never throws, since the caller must get the refusal itself. */
  async note(attempt: AttemptedWrite, error: unknown): Promise<void> {
    const refusal = inGraphTerms(error);
    if (!(refusal instanceof ApiError) || !RECORDED_STATUSES.includes(refusal.status)) return;
    const { tenantId, actor } = attempt.caller;
    const { correlationId, route } = attempt;
    const at = this.clock.now();
    const lane = hash('sha256', actor, 'buffer').readUInt8() % LANES;
    try {
      const turn = await this.store.increment(`refusals:${tenantId}:${lane}`, 1, at + KEPT_MS);
      const refused: RefusedWrite = {
        id: `${String(at).padStart(15, '0')}-${lane}-${String(turn).padStart(9, '0')}`,
        ...{ at, actor, correlationId, targetId: await targetOf(attempt) },
        ...{ method: route.method, path: route.path, summary: route.summary },
        ...{ status: refusal.status, code: refusal.code },
      };
      const slot = `${kindOf(tenantId)}:${lane}:${turn % SLOTS_IN_A_LANE}`;
      await this.store.set(slot, refused, at + KEPT_MS);
    } catch (err) {
      this.logger.warn({ correlationId, tenantId, err }, 'a refused write was not recorded');
    }
  }
}
