import { Option, type Command } from 'commander';
import { route, type Connection } from '#client';
import type { DeliveryStatusResponse, FeedStatusResponse } from '#schema';
import { formatDuration, note, type Columns } from '#terminal';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';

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
  if (!delivering) note('warning: nothing delivers. Start a process with `--role delivery`.');
  const isUnwell = ({ state }: FeedStatusResponse): boolean =>
    !WELL.includes(state) || (!delivering && state !== 'paused');
  if (call.options.check && value.some(isUnwell)) process.exitCode = 1;
}

async function resume(call: Invocation<{ approve?: boolean }>, id: string): Promise<void> {
  const { connection } = call;
  const body = { approve: call.options.approve ?? false };
  if (connection.isOperator) {
    await call.ops.post(route`/tenants/${await connection.tenant()}/delivery/${id}/resume`, body);
  } else await (await call.graph()).post(route`/tenantry/delivery/${id}/resume`, body);
  call.say({ id, ...body }, `Asked ${id} to try again now. See \`tenantry delivery status\`.`);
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
      usage: 'resume <id>',
      about: 'Have one try again now, without waiting out its backoff or its quarantine',
      options: [new Option('--approve', 'let one that has stopped and asks go on')],
      examples: ['delivery resume 0b6f3c1e-7a52-4c0d-9e38-5d1f2a4b6c70 --tenant corp.example'],
    },
    resume,
  );
}
