import { Option, type Command } from 'commander';
import {
  find,
  nameOf,
  read,
  RequestError,
  resourceOf,
  route,
  SUBSCRIPTIONS_PATH,
  USUAL_CHANGE_TYPE,
  WATCHED_KINDS,
  type Api,
} from '#client';
import { readWatched, Refusal, usualExpiration, type Watched } from '#domain';
import type { DeliveryStatusResponse, SubscriptionResponse } from '#schema';
import { UsageError, type Columns } from '#terminal';
import { warnUnlessDelivering } from '../delivery/absence.js';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';
import { confirm, yesOption } from '../invocation/prompts.js';

interface CreateOptions {
  readonly changeType: string;
  readonly lifecycleUrl?: string;
  readonly clientState?: string;
  readonly expires?: string;
}

/** A URL's path or query may be a secret, so only `--json` has all of it. */
const COLUMNS: Columns<SubscriptionResponse> = {
  changes: 'changeType',
  receiver: ({ notificationUrl }) => URL.parse(notificationUrl ?? '')?.origin,
  expires: 'expirationDateTime',
  owner: ({ creatorId }) => creatorId ?? 'operator',
  id: 'id',
};

const expiresOption = (): Option =>
  new Option('--expires <time>', 'an ISO time within 29 days. Default: in 28 days');

const pathOf = (id: string): string => SUBSCRIPTIONS_PATH + route`/${id}`;

function watchedIn(resource: string): Watched {
  try {
    return readWatched(resource);
  } catch (error) {
    throw error instanceof Refusal ? new UsageError(error.message) : error;
  }
}

/** A subscriber need not be allowed to read what is only added to an answer. */
function unlessRefused(error: unknown): undefined {
  if (!(error instanceof RequestError)) throw error;
}

/** The names of the single objects that are watched, by resource. A deleted one has none. */
async function namesIn(
  graph: Api,
  all: readonly SubscriptionResponse[],
): Promise<Map<string, string>> {
  const names = new Map<string, string>();
  for (const resource of new Set(all.map((each) => each.resource))) {
    const { type, id } = readWatched(resource);
    const entry = id && (await read(graph, WATCHED_KINDS[type], { id }).catch(unlessRefused));
    if (entry) names.set(resource, nameOf(entry));
  }
  return names;
}

async function list(call: Invocation): Promise<void> {
  const graph = await call.graph();
  const all = await graph.list<SubscriptionResponse>(SUBSCRIPTIONS_PATH);
  const names = await namesIn(graph, call.options.json ? [] : all);
  call.list(
    all,
    { resource: 'resource', name: ({ resource }) => names.get(resource), ...COLUMNS },
    'There are no subscriptions.',
  );
}

async function create(
  call: Invocation<CreateOptions>,
  resource: string,
  notificationUrl: string,
): Promise<void> {
  const { changeType, lifecycleUrl, clientState, expires } = call.options;
  const watched = watchedIn(resource);
  const graph = await call.graph();
  const id = watched.id && (await find(graph, WATCHED_KINDS[watched.type], watched.id)).id;
  const created = await graph.post<SubscriptionResponse>(SUBSCRIPTIONS_PATH, {
    resource: resourceOf({ ...watched, id }),
    changeType,
    notificationUrl,
    lifecycleNotificationUrl: lifecycleUrl,
    clientState,
    expirationDateTime: expires ?? usualExpiration(Date.now()),
  });
  call.report(created, () =>
    [
      `Created the subscription ${created.id}. It expires at ${created.expirationDateTime}.`,
      `Its signing secret cannot be shown again: ${created.signingSecret}`,
    ].join('\n'),
  );
  const status = await graph.get<DeliveryStatusResponse>('/tenantry/delivery').catch(unlessRefused);
  if (status) warnUnlessDelivering(status);
}

async function renew(
  call: Invocation<{ expires?: string; notificationUrl?: string }>,
  id: string,
): Promise<void> {
  const { expires: expirationDateTime = usualExpiration(Date.now()), notificationUrl } =
    call.options;
  const graph = await call.graph();
  await graph.patch(pathOf(id), { expirationDateTime, notificationUrl });
  const renewed = await graph.get<SubscriptionResponse>(pathOf(id));
  call.say(renewed, `Renewed the subscription until ${renewed.expirationDateTime}.`);
}

async function remove(call: Invocation<{ yes?: boolean }>, id: string): Promise<void> {
  const graph = await call.graph();
  await confirm(call.options, `What is pending for the subscription ${id} will not be sent.`);
  await graph.delete(pathOf(id));
  call.say({ id, deleted: true }, `Deleted the subscription ${id}.`);
}

export function addSubscription(program: Command): void {
  const group = defineGroup(program, {
    usage: 'subscription',
    aliases: ['subscriptions'],
    about: 'Have a webhook called when the directory changes',
    heading: HEADINGS.directory,
  });
  defineCommand(
    group,
    {
      usage: 'list',
      about: "List your subscriptions. The operator sees everyone's",
      examples: ['subscription list'],
    },
    list,
  );
  defineCommand(
    group,
    {
      usage: 'create <resource> <notification-url>',
      about: 'Subscribe to users, groups, applications or servicePrincipals, or to one of them',
      options: [
        new Option('--change-type <list>', 'any of updated, deleted and live').default(
          USUAL_CHANGE_TYPE,
        ),
        new Option('--lifecycle-url <url>', 'where to tell of a coming expiry or a removal'),
        new Option('--client-state <text>', 'what each notification repeats'),
        expiresOption(),
      ],
      examples: [
        'subscription create users https://app.test/hook',
        'subscription create groups/Engineering/members https://app.test/hook',
        'subscription create servicePrincipals https://app.test/hook --change-type live',
      ],
    },
    create,
  );
  defineCommand(
    group,
    {
      usage: 'renew <id>',
      about: 'Renew a subscription',
      options: [expiresOption(), new Option('--notification-url <url>', 'move it to this URL')],
      examples: ['subscription renew 5f0c2a54-0000-4000-8000-000000000001'],
    },
    renew,
  );
  defineCommand(
    group,
    {
      usage: 'delete <id>',
      about: 'End a subscription',
      options: [yesOption()],
      examples: ['subscription delete 5f0c2a54-0000-4000-8000-000000000001 --yes'],
    },
    remove,
  );
}
