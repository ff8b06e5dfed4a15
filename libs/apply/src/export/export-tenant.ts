import { Document } from 'yaml';
import { route, type Connection, type Entry, type Properties } from '#client';
import type { DomainResponse, ExportResponse, TenantResponse } from '#schema';
import { Failure, printable } from '#terminal';
import { inParallel } from '../steps.js';
import { accessEntries } from './access.js';
import { Inventory, readObjects } from './inventory.js';
import { reportOthers } from './omissions.js';
import { groupEntry, readRoles, userEntries } from './people.js';
import { tidy } from './properties.js';
import { provisioningEntries } from './provisioning.js';
import { applicationEntry, principalEntry } from './registrations.js';
import { domainEntries, settingEntries } from './settings.js';

export interface ExportOptions {
  /** The default is the connection's tenant. */
  readonly tenant?: string;
  readonly format?: 'yaml' | 'json';
  /** A tenant with more users, groups, applications and service principals than this is refused. */
  readonly mostObjects?: number;
}

async function entriesOf<Item>(
  items: readonly Item[],
  entryOf: (item: Item) => Promise<Properties>,
): Promise<Properties[]> {
  const entries: Properties[] = [];
  await inParallel(
    [...items.entries()],
    async ([at, item]) => void (entries[at] = await entryOf(item)),
  );
  return entries;
}

async function readTenant(
  connection: Connection,
  { tenant, mostObjects }: ExportOptions,
): Promise<[entry: Properties, omissions: string[]]> {
  const graph = await connection.graph(tenant);
  const [organization] = await graph.list<Entry>('/organization');
  const domains = await graph.list<DomainResponse>('/domains');
  const domain = domains.find(({ isInitial }) => isInitial)?.id;
  if (!organization || !domain) throw new Failure('The tenant has no domain of its own.');
  const { id, displayName } = organization;
  const inventory = new Inventory(graph, domain, await readObjects(graph, mostObjects));
  const operated = connection.isOperator
    ? await connection.ops.get<TenantResponse>(route`/tenants/${id}`)
    : inventory.omit("The tenant's syncDelay and simulate, which only the operator can read.");
  const roles = await readRoles(inventory);
  const jobs = await provisioningEntries(inventory);
  const entry = {
    ...tidy({
      domain,
      id,
      displayName,
      syncDelay: operated?.syncDelay,
      simulate: operated?.simulate,
      ...(await settingEntries(inventory, organization)),
      ...(await domainEntries(inventory, domains)),
    }),
    users: userEntries(inventory, roles),
    groups: await entriesOf(inventory.all.groups, (each) => groupEntry(inventory, roles, each)),
    applications: await entriesOf(inventory.applications, (each) =>
      applicationEntry(inventory, each),
    ),
    servicePrincipals: await entriesOf(inventory.principals, async (each) => ({
      ...(await principalEntry(inventory, roles, each)),
      provisioning: jobs.get(each.id),
    })),
    ...tidy(await accessEntries(inventory)),
  };
  await reportOthers(inventory);
  return [entry, [...new Set(inventory.omissions)].sort()];
}

function asYaml(file: object, omissions: readonly string[]): string {
  const document = new Document(file, { aliasDuplicateObjects: false });
  document.commentBefore = [
    ' This file does not hold:',
    ...omissions.map((each) => ` - ${printable(each)}`),
  ].join('\n');
  // Text with a line break is quoted on one line, because `apply` tidies the start of each line.
  return document.toString({ lineWidth: 0, blockQuote: false, doubleQuotedAsJSON: true });
}

/** Reads one tenant through the API, and writes the file from which `apply` makes its equal. */
export async function exportTenant(
  connection: Connection,
  options: ExportOptions = {},
): Promise<ExportResponse> {
  const [entry, omissions] = await readTenant(connection, options);
  const file = { tenants: [entry] };
  const text =
    options.format === 'json'
      ? `${JSON.stringify({ 'x-omissions': omissions, ...file }, null, 2)}\n`
      : asYaml(file, omissions);
  return { text, omissions };
}
