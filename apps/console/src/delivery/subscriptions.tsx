import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { usualExpiration } from '#domain';
import type {
  Collection,
  DeliveryStatusResponse,
  FeedStatusResponse,
  SubscriptionResponse,
} from '#schema';
import { LIVE, useRead } from '../api/queries.js';
import { serverNow } from '../api/server-clock.js';
import { Action } from '../parts/action.js';
import { NamedLink } from '../parts/named-link.js';
import { Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { Relative } from '../parts/time.js';
import { ResumeFeed, statusColumns } from './feed-status.js';

/** SYNC has no part in a subscription, so the words are the same whether or not it is behind. */
function saying(words: string): { done: string; pending: string } {
  return { done: words, pending: words };
}

function nameOf(feed: FeedStatusResponse, own: SubscriptionResponse | undefined): ReactNode {
  const { name, servicePrincipalId: id, missedAt } = feed;
  return (
    <>
      {name}{' '}
      <Text size="xs" c="dimmed">
        {own?.changeType?.replaceAll(',', ', ')}{' '}
        {id && (
          <>
            for <NamedLink type="servicePrincipal" id={id} />
          </>
        )}
      </Text>
      {missedAt && (
        <Text size="xs">
          It lost its place <Relative at={missedAt} />, so its receiver may have missed changes.
        </Text>
      )}
    </>
  );
}

function actionsOn({ id, name }: FeedStatusResponse, isOwn: boolean): ReactNode {
  const path = `subscriptions/${id}`;
  return (
    <>
      <Action
        small
        hidden={!isOwn}
        label="Renew"
        {...saying('The subscription is renewed for 28 days.')}
        run={(send) => send('PATCH', path, { expirationDateTime: usualExpiration(serverNow()) })}
      />
      <Action
        small
        needs={isOwn ? undefined : 'everyPermission'}
        label="Delete"
        look="danger"
        title={`Delete the subscription to ${name}?`}
        about="What is pending will not be sent, and the receiver is not told."
        {...saying('The subscription is deleted.')}
        run={(send) => send('DELETE', path)}
      />
    </>
  );
}

export function Subscriptions({ status }: { status: DeliveryStatusResponse }): ReactNode {
  const { delivering, value } = status;
  const visible =
    useRead<Collection<SubscriptionResponse>>('subscriptions', LIVE).data?.value ?? [];
  const own = new Map(visible.map((each) => [each.id, each]));
  return (
    <Section
      title="Subscriptions"
      about="Each calls a webhook when something changes. Only its owner and the operator see when it expires."
    >
      <Rows
        label="subscriptions"
        items={value.filter(({ kind }) => kind === 'subscription')}
        keyOf={({ id }) => id}
        empty="There are no subscriptions."
        columns={{
          Subscription: (feed) => nameOf(feed, own.get(feed.id)),
          ...statusColumns(delivering),
          Expires: ({ id }) => {
            const at = own.get(id)?.expirationDateTime;
            return at && <Relative at={at} />;
          },
          Actions: (feed) => (
            <>
              <ResumeFeed feed={feed} delivering={delivering} />
              {actionsOn(feed, own.has(feed.id))}
            </>
          ),
        }}
      />
    </Section>
  );
}
