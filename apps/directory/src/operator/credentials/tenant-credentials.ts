import { X509Certificate } from 'node:crypto';
import {
  certificatesOf,
  covered,
  datedCredentialsOf,
  USUAL_NOTICE_DAYS,
  type DatedCredential,
  type Domain,
  type Tenant,
} from '#domain';
import { isoTime } from '#lag';
import type { ExpiringCredentialResponse } from '#schema';
import type { DirectoryStore } from '#storage';
import { eachObject } from '../../core/state/all-objects.js';
import { DAY_MS } from '../../resources/audit-logs/days.js';

export const HOLDER_TYPES = ['application', 'servicePrincipal', 'domain'] as const;
export type HolderType = (typeof HOLDER_TYPES)[number];

export type HeldCredential = DatedCredential &
  Pick<ExpiringCredentialResponse, 'holderId' | 'holderType' | 'holderDisplayName'>;

/** Bounds on the end of a credential, in milliseconds. */
export interface Period {
  readonly from: number;
  readonly to: number;
}

/** The next days, and the last 30: what has just expired is as likely to need attention. */
export function periodOf(now: number, days: number): Period {
  return { from: now - USUAL_NOTICE_DAYS * DAY_MS, to: now + days * DAY_MS };
}

export function endsIn({ from, to }: Period, { endsAt }: Pick<DatedCredential, 'endsAt'>): boolean {
  return from <= endsAt && endsAt <= to;
}

/** Certificates that come from a metadata address are renewed there, so they are left out. */
function providerCertificatesOf({ federation }: Domain): DatedCredential[] {
  if (!federation || federation.metadataUri) return [];
  return covered(
    [...new Set(certificatesOf(federation))].map((encoded) => {
      const { fingerprint, validTo } = new X509Certificate(Buffer.from(encoded, 'base64'));
      const id = fingerprint.replaceAll(':', '');
      const displayName = federation.displayName ?? null;
      return { id, kind: 'providerCertificate', displayName, endsAt: Date.parse(validTo) };
    }),
  );
}

/** Reads all of one tenant's credentials that have an end, with one page of holders in memory. */
export async function* credentialsIn(
  store: DirectoryStore,
  tenantId: string,
  types: readonly HolderType[] = HOLDER_TYPES,
): AsyncGenerator<HeldCredential> {
  for await (const holder of eachObject(store, tenantId, { types })) {
    const { id: holderId, objectType: holderType } = holder;
    const [holderDisplayName, credentials] =
      holder.objectType === 'domain'
        ? [holderId, providerCertificatesOf(holder)]
        : [holder.displayName, datedCredentialsOf(holder)];
    for (const each of credentials) yield { ...each, holderId, holderType, holderDisplayName };
  }
}

/** Keeps the first credentials to end, of any number that are offered. */
export class Soonest<Item extends Pick<DatedCredential, 'endsAt'>> {
  count = 0;
  private readonly kept: Item[] = [];

  constructor(private readonly most: number) {}

  sorted(): readonly Item[] {
    this.kept.sort((a, b) => a.endsAt - b.endsAt).splice(this.most);
    return this.kept;
  }

  offer(item: Item): void {
    this.count++;
    if (this.kept.push(item) > 2 * this.most) this.sorted();
  }
}

export function expiringView(
  { endsAt, coveredUntil, ...credential }: HeldCredential,
  tenant: Tenant,
  period: Period,
): ExpiringCredentialResponse {
  return {
    ...credential,
    endDateTime: isoTime(endsAt),
    isReplaced: coveredUntil > period.to,
    tenantId: tenant.id,
    tenantDomain: tenant.domain,
  };
}
