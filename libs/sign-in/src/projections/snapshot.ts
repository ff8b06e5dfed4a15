import { holdingId, isGuid, live } from '#domain';
import type { LogView } from './log-view.js';

export const LONGEST_DOMAIN = 253;

/** What one request sees. Each log's checkpoint is read once, when the request first needs it. */
export class Snapshot {
  private readonly tenants = new Map<string, LogView | undefined>();

  constructor(
    readonly system: LogView,
    private readonly open: (log: string) => Promise<LogView | undefined>,
  ) {}

  /** By its id or one of its verified domains. */
  tenant(name: string): Promise<LogView | undefined> {
    return isGuid(name) ? this.tenantById(name.toLowerCase()) : this.tenantOfDomain(name);
  }

  async tenantById(id: string): Promise<LogView | undefined> {
    if (this.tenants.has(id)) return this.tenants.get(id);
    const exists = live(await this.system.object(id), 'tenant');
    const view = exists && (await this.open(id));
    this.tenants.set(id, view);
    return view;
  }

  async tenantOfDomain(domain: string): Promise<LogView | undefined> {
    if (domain.length > LONGEST_DOMAIN) return undefined;
    const holder = await this.holderOf(holdingId.domain(domain));
    return holder === undefined ? undefined : this.tenantById(holder);
  }

  /** The id of the tenant that holds a name which is unique across tenants. */
  async holderOf(holding: string): Promise<string | undefined> {
    return live(await this.system.object(holding), 'holding')?.tenantId;
  }
}
