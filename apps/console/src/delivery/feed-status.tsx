import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { PROVISIONING_PERMISSIONS } from '#domain';
import type { DeliveryStatusResponse, FeedStatusResponse } from '#schema';
import { Action } from '../parts/action.js';
import type { Columns } from '../parts/rows.js';
import { Notice, Status, type Tone } from '../parts/status.js';
import { Relative } from '../parts/time.js';
import { duration, figure } from '../parts/wording.js';
import { WRITES } from '../session/needs.js';
import { holdsAll, useSession } from '../session/session.js';
import { DELIVERY_PATH } from './feeds.js';

type State = FeedStatusResponse['state'];

const STATES: Record<State, readonly [Tone, string]> = {
  current: ['good', 'Up to date'],
  delivering: ['busy', 'Delivering'],
  lagging: ['warn', 'Lagging'],
  retrying: ['warn', 'Retrying'],
  quarantine: ['bad', 'In quarantine'],
  held: ['bad', 'Needs approval'],
  paused: ['plain', 'Paused'],
};

/** The states that say that something is being tried, which is untrue while no worker runs. */
const ACTIVE: readonly State[] = ['delivering', 'retrying'];

interface FeedProps {
  readonly feed: FeedStatusResponse;
  /** Whether any process runs the delivery role. */
  readonly delivering: boolean;
}

export function FeedState({ feed: { state }, delivering }: FeedProps): ReactNode {
  if (!delivering && ACTIVE.includes(state)) return <Status tone="warn">Waiting</Status>;
  const [tone, words] = STATES[state];
  return <Status tone={tone}>{words}</Status>;
}

export function NoWorkerNotice({ status }: { status: DeliveryStatusResponse }): ReactNode {
  if (status.delivering) return null;
  return (
    <Notice tone={status.value.length > 0 ? 'bad' : 'warn'} title="Nothing is being delivered">
      <Text size="sm">
        No process runs the delivery role. Changes wait until the operator starts one with{' '}
        <code>--role delivery</code>.
      </Text>
    </Notice>
  );
}

function pendingOf({ pending, oldestPendingSeconds }: FeedStatusResponse): ReactNode {
  if (pending === 0) return 'Nothing';
  return (
    <>
      {figure(pending)}
      <Text size="xs" c="dimmed" style={{ whiteSpace: 'nowrap' }}>
        for {duration(oldestPendingSeconds * 1000)}
      </Text>
    </>
  );
}

function troubleOf(feed: FeedStatusResponse, delivering: boolean): ReactNode {
  const { holdReason, lastError, lastErrorAt, nextTryAt } = feed;
  if (holdReason || !lastError) return holdReason;
  return (
    <>
      {lastError}{' '}
      <Text size="xs" c="dimmed">
        {lastErrorAt && <Relative at={lastErrorAt} />}
        {nextTryAt && delivering && (
          <>
            , next try <Relative at={nextTryAt} />
          </>
        )}
      </Text>
    </>
  );
}

export function statusColumns(delivering: boolean): Columns<FeedStatusResponse> {
  return {
    State: (feed) => <FeedState feed={feed} delivering={delivering} />,
    Pending: pendingOf,
    'Last sent': ({ lastSuccessAt }) => lastSuccessAt && <Relative at={lastSuccessAt} />,
    'Last error': (feed) => troubleOf(feed, delivering),
  };
}

export function ResumeFeed({ feed, delivering }: FeedProps): ReactNode {
  const { id, state, holdReason } = feed;
  const approve = state === 'held';
  const mayApprove = holdsAll(useSession().viewer, PROVISIONING_PERMISSIONS);
  const approval = { title: 'Let this job go on?', about: holdReason, look: 'danger' } as const;
  return (
    <Action
      small
      needs={WRITES.delivery}
      hidden={approve ? !mayApprove : state !== 'retrying' && state !== 'quarantine'}
      label={approve ? 'Approve' : 'Resume'}
      {...(approve && approval)}
      done={
        delivering
          ? 'Delivery has been asked to go on.'
          : 'The request is stored. It waits until a process runs the delivery role.'
      }
      run={(send) => send('POST', `${DELIVERY_PATH}/${id}/resume`, { approve })}
    />
  );
}
