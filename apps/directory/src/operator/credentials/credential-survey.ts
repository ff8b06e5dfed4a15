import { Injectable } from '@nestjs/common';
import { SYSTEM_LOG, type DatedCredential } from '#domain';
import { giveWay } from '#limiter';
import { unavailable } from '#platform';
import type { ExpiringCredentialResponse, ExpiringCredentialsResponse } from '#schema';
import { DirectoryStore, SharedReads, type LogHead } from '#storage';
import { StateReader } from '../../core/state/state-reader.js';
import {
  credentialsIn,
  endsIn,
  expiringView,
  HOLDER_TYPES,
  Soonest,
  type Period,
} from './tenant-credentials.js';

export type CredentialEnd = Pick<DatedCredential, 'kind' | 'endsAt' | 'coveredUntil'>;

interface TenantEnds extends Pick<LogHead, 'epoch' | 'position'> {
  readonly ends: readonly CredentialEnd[];
}

/** By the tenant's id. */
export type Survey = ReadonlyMap<string, TenantEnds>;

const HEADS_AT_ONCE = 1000;

/**
 * Knows when the credentials of all tenants end. After the first survey, it reads the logs' heads,
 * and then only the tenants in which an application, a principal or a domain has changed.
 */
@Injectable()
export class CredentialSurvey {
  private known: Survey = new Map();
  private readonly surveys = new SharedReads<'all', Survey>(() => this.update());
  private isStopping = false;

  constructor(private readonly store: DirectoryStore) {}

  /** Makes a survey that is under way fail, so that it cannot hold up a shutdown. */
  stop(): void {
    this.isStopping = true;
  }

  /** It reflects every change that was stored before the call. */
  current(): Promise<Survey> {
    return this.surveys.get('all');
  }

  /** Lists the first credentials to end. Only the tenants that hold those are read again. */
  async soonest(
    survey: Survey,
    period: Period,
    { most, kind }: { readonly most: number; readonly kind?: CredentialEnd['kind'] },
  ): Promise<ExpiringCredentialsResponse> {
    const isWanted = (end: CredentialEnd): boolean =>
      endsIn(period, end) && (!kind || end.kind === kind);
    const first = new Soonest<{ tenantId: string; endsAt: number }>(most);
    for (const [tenantId, { ends }] of survey) {
      for (const { endsAt } of ends.filter(isWanted)) first.offer({ tenantId, endsAt });
    }
    const tenantIds = [...new Set(first.sorted().map(({ tenantId }) => tenantId))];
    const named = new Soonest<{ endsAt: number; view: ExpiringCredentialResponse }>(most);
    const system = new StateReader(this.store, SYSTEM_LOG);
    for (const tenant of await system.findAll(tenantIds, 'tenant')) {
      await giveWay(SYSTEM_LOG);
      for await (const each of credentialsIn(this.store, tenant.id)) {
        if (!isWanted(each)) continue;
        named.offer({ endsAt: each.endsAt, view: expiringView(each, tenant, period) });
      }
    }
    return { '@odata.count': first.count, value: named.sorted().map(({ view }) => view) };
  }

  private async update(): Promise<Survey> {
    const survey = new Map<string, TenantEnds>();
    let after: string | undefined;
    do {
      const heads = await this.store.heads({ after, limit: HEADS_AT_ONCE });
      for (const head of heads) {
        if (head.log === SYSTEM_LOG) continue;
        const known = this.known.get(head.log);
        const isSame = known?.epoch === head.epoch && known.position === head.position;
        survey.set(head.log, isSame ? known : await this.read(head, known));
      }
      await giveWay(SYSTEM_LOG);
      after = heads[HEADS_AT_ONCE - 1]?.log;
    } while (after);
    return (this.known = survey);
  }

  private async read({ log, epoch, position }: LogHead, known?: TenantEnds): Promise<TenantEnds> {
    if (this.isStopping) throw unavailable('The server is stopping.');
    await giveWay(SYSTEM_LOG);
    if (known?.epoch === epoch) {
      const range = { after: known.position, limit: 1 };
      const changes = HOLDER_TYPES.map((objectType) =>
        this.store.events(log, { ...range, objectType }),
      );
      if ((await Promise.all(changes)).flat().length === 0) return { ...known, position };
    }
    const ends: CredentialEnd[] = [];
    for await (const { kind, endsAt, coveredUntil } of credentialsIn(this.store, log)) {
      ends.push({ kind, endsAt, coveredUntil });
    }
    return { epoch, position, ends };
  }
}
