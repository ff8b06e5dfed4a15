import { globalNameId, isGuid, live } from '#domain';
import type { LogView } from './log-view.js';

export const LONGEST_DOMAIN = 253;

/**
 * What the requests that arrived in one turn see. Each log's checkpoint is read once, and only
 * after all of them have arrived.
 */
export class Snapshot {
  private readonly tenants = new Map<string, Promise<LogView | undefined>>();

  constructor(
    readonly system: LogView,
    private readonly open: (log: string) => Promise<LogView | undefined>,
  ) {}

  /** By its id or one of its verified domains. */
  tenant(name: string): Promise<LogView | undefined> {
    return isGuid(name) ? this.tenantById(name.toLowerCase()) : this.tenantOfDomain(name);
  }

  tenantById(id: string): Promise<LogView | undefined> {
    let view = this.tenants.get(id);
    if (!view) {
      view = this.system.object(id).then((object) => live(object, 'tenant') && this.open(id));
      this.tenants.set(id, view);
    }
    return view;
  }

  async tenantOfDomain(domain: string): Promise<LogView | undefined> {
    if (domain.length > LONGEST_DOMAIN) return undefined;
    const holder = await this.holderOf(globalNameId.domain(domain));
    return holder === undefined ? undefined : this.tenantById(holder);
  }

  /** The id of the tenant that holds a name which is unique across tenants. */
  async holderOf(holding: string): Promise<string | undefined> {
    return live(await this.system.object(holding), 'holding')?.tenantId;
  }
}
