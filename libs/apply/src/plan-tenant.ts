import { domainPath, find, FIRST_CLIENT, route, USER, type Connection, type Entry } from '#client';
import { differences, domainAndParents, fold, type DomainStatus } from '#domain';
import type { DomainResponse, NewTenantResponse, TenantResponse } from '#schema';
import type { UserContext } from './plan-people.js';
import type { Secret } from './steps.js';
import { Handle, TenantPlan } from './tenant-plan.js';
import type { WantedTenant } from './wanted.js';

/** As a client sees it, which is without the delay. */
async function ownTenant(
  connection: Connection,
  domain: string,
): Promise<Partial<TenantResponse> | undefined> {
  const graph = await connection.graph();
  const isOwn = (await graph.find<DomainResponse>(domainPath({ id: domain })))?.isVerified;
  return isOwn ? (await graph.list<Entry>('/organization'))[0] : undefined;
}

function planCreation(connection: Connection, plan: TenantPlan, wanted: WantedTenant): Handle {
  const { domain, place, users } = wanted;
  const { id, displayName = domain } = wanted.given;
  const name = `admin@${domain}`;
  const admin = plan.declare(new Handle(USER, name), name);
  const chosen = users.some(
    ({ given }) => given.password && fold(given.userPrincipalName ?? '') === name,
  );
  plan.step('tenants', 'create', `tenant ${domain}`, place, async (graph) => {
    const created = await connection.ops.post<NewTenantResponse>('/tenants', {
      id,
      displayName,
      domain,
    });
    admin.entry = await find(graph, USER, name);
    const { clientId, clientSecret } = created.client;
    const secrets: Secret[] = [
      { kind: 'password', of: name, id: name, secret: created.admin.password },
      {
        kind: 'client secret',
        of: FIRST_CLIENT,
        id: clientId,
        secret: clientSecret,
      },
    ];
    return secrets.slice(chosen ? 1 : 0);
  });
  return admin;
}

async function planDomains(
  connection: Connection,
  plan: TenantPlan,
  { domain, given, place, federations }: WantedTenant,
  tenantId: string | undefined,
): Promise<UserContext['domainStatusOf']> {
  const held = new Map(
    (await plan.graph?.list<DomainResponse>('/domains'))?.map((each) => [each.id, each]),
  );
  const declared = given.domains ?? [];
  for (const [index, id] of declared.entries()) {
    if (held.get(id)?.isVerified) continue;
    const here = place.at('domains', index);
    const owner =
      connection.isOperator && (await connection.ops.find<TenantResponse>(route`/tenants/${id}`));
    if (!connection.isOperator) here.problem('Only the operator can verify a domain without DNS.');
    if (owner && owner.id !== tenantId) here.problem(`${id} is verified in another tenant.`);
    plan.step('domains', 'add', `domain ${id}`, here, async (graph) => {
      if (!held.has(id)) await graph.post('/domains', { id });
      await connection.ops.post(route`/tenants/${domain}/domains/${id}/verify`);
    });
  }
  return (name): DomainStatus => {
    if (name !== domain && !declared.includes(name) && !held.get(name)?.isVerified)
      return 'unverified';
    const isFederated = (id: string): boolean =>
      held.get(id)?.authenticationType === 'Federated' ||
      federations.some((each) => each.given.domain === id);
    return domainAndParents(name).some(isFederated) ? 'federated' : 'managed';
  };
}

/** The tenant itself and its domains. Undefined if nothing can be planned in it. */
export async function planTenant(
  connection: Connection,
  wanted: WantedTenant,
): Promise<(UserContext & { plan: TenantPlan }) | undefined> {
  const { domain, place } = wanted;
  const { id, displayName, syncDelay, simulate } = wanted.given;
  const { isOperator } = connection;
  const lookUp = (name: string): Promise<TenantResponse | undefined> =>
    connection.ops.find(route`/tenants/${name}`);
  const tenant = await (isOperator ? lookUp(domain) : ownTenant(connection, domain));
  if (!tenant && !isOperator) return place.problem(`${domain} is not the client's own tenant.`);
  if (id && tenant && tenant.id !== id) {
    return place.at('id').problem(`${domain} exists, and has the id ${tenant.id}.`);
  }
  const other = id && !tenant && (await lookUp(id));
  if (other) return place.at('id').problem(`That is the id of ${other.domain}.`);

  const plan = new TenantPlan(
    connection,
    domain,
    await connection.graph(domain),
    tenant !== undefined,
  );
  const newAdmin = tenant ? undefined : planCreation(connection, plan, wanted);
  const changes = differences(tenant ?? { displayName }, { displayName, syncDelay, simulate });
  const changed = Object.keys(changes).join(', ');
  if (changed && !isOperator) place.problem(`Only the operator can set a tenant's ${changed}.`);
  if (changed) {
    plan.step('tenants', 'update', `tenant ${domain}: ${changed}`, place, async () => {
      await connection.ops.patch(route`/tenants/${domain}`, changes);
    });
  }
  return {
    plan,
    newAdmin,
    domainStatusOf: await planDomains(connection, plan, wanted, tenant?.id),
  };
}
