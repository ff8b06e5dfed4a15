import { Option, type Command } from 'commander';
import { route, type Connection } from '#client';
import { fold, isGuid } from '#domain';
import type { DeliveryStatusResponse, FeedStatusResponse } from '#schema';
import { Failure, formatDuration, printable, type Columns } from '#terminal';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';
import { warnUnlessDelivering } from './absence.js';

const WELL: readonly FeedStatusResponse['state'][] = ['current', 'delivering', 'paused'];

const COLUMNS: Columns<FeedStatusResponse> = {
  id: 'id',
  kind: 'kind',
  name: 'name',
  state: 'state',
  pending: 'pending',
  oldest: ({ pending, oldestPendingSeconds }) =>
    pending > 0 ? formatDuration(oldestPendingSeconds * 1000) : '',
  problem: ({ holdReason, lastError, missedAt }) =>
    holdReason ?? lastError ?? (missedAt && `Changes before ${missedAt} may have been missed.`),
};

/** One tenant's if one is named, and otherwise all. A client reads its own through Graph. */
async function statusOf(connection: Connection): Promise<DeliveryStatusResponse> {
  const { isOperator, namedTenant } = connection;
  if (!isOperator) return (await connection.graph()).get('/tenantry/delivery');
  return connection.ops.get(namedTenant ? route`/tenants/${namedTenant}/delivery` : '/delivery');
}

async function showStatus(call: Invocation<{ check?: boolean }>): Promise<void> {
  const status = await statusOf(call.connection);
  const { value, delivering } = status;
  const columns: Columns<FeedStatusResponse> = call.connection.namedTenant
    ? COLUMNS
    : { tenant: 'tenantId', ...COLUMNS };
  call.list(value, columns, 'There are no provisioning jobs or subscriptions.', status);
  warnUnlessDelivering(status);
  const isUnwell = ({ state }: FeedStatusResponse): boolean =>
    !WELL.includes(state) || (!delivering && state !== 'paused');
  if (call.options.check && value.some(isUnwell)) process.exitCode = 1;
}

async function idOf(connection: Connection, name: string): Promise<string> {
  if (isGuid(name)) return name;
  const graph = await connection.graph();
  const { value } = await graph.get<DeliveryStatusResponse>('/tenantry/delivery');
  const [feed, another] = value.filter((each) => fold(each.name) === fold(name));
  if (feed && !another) return feed.id;
  const fault = feed ? 'More than one job or subscription' : 'No job or subscription';
  const hint = 'Give an id from `tenantry delivery status`.';
  throw new Failure(printable(`${fault} is named ${name}. ${hint}`));
}

async function resume(call: Invocation<{ approve?: boolean }>, name: string): Promise<void> {
  const { connection } = call;
  const id = await idOf(connection, name);
  const body = { approve: call.options.approve ?? false };
  if (connection.isOperator) {
    await call.ops.post(route`/tenants/${await connection.tenant()}/delivery/${id}/resume`, body);
  } else await (await call.graph()).post(route`/tenantry/delivery/${id}/resume`, body);
  call.say({ id, ...body }, `Asked ${name} to try again now. See \`tenantry delivery status\`.`);
}

export function addDelivery(program: Command): void {
  const group = defineGroup(program, {
    usage: 'delivery',
    about: 'Watch and resume provisioning jobs and subscriptions',
    heading: HEADINGS.operating,
  });
  defineCommand(
    group,
    {
      usage: 'status',
      about: 'Show what each has yet to deliver, and why; for one tenant with --tenant',
      options: [new Option('--check', 'exit with 1 if one is failing, lagging or held')],
      examples: ['delivery status', 'delivery status --tenant corp.example --check'],
    },
    showStatus,
  );
  defineCommand(
    group,
    {
      usage: 'resume <name-or-id>',
      about: 'Have one try again now, without waiting out its backoff or its quarantine',
      options: [new Option('--approve', 'let one that has stopped and asks go on')],
      examples: ['delivery resume Wiki --tenant corp.example'],
    },
    resume,
  );
}
