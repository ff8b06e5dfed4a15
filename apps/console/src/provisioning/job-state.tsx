import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FeedStatusResponse } from '#schema';
import { FeedState } from '../delivery/feed-status.js';
import { None } from '../parts/facts.js';
import { Notice, Status } from '../parts/status.js';
import { Relative } from '../parts/time.js';
import { counted, duration } from '../parts/wording.js';
import { ApproveRemovals, TryNow } from './controls.js';
import type { Job } from './job.js';

interface Measured {
  readonly job: Job;
  /** It is measured outside the worker, so it also counts what a stopped worker has not seen. */
  readonly feed: FeedStatusResponse | undefined;
  readonly delivering: boolean;
}

export function JobState({ job, feed, delivering }: Measured): ReactNode {
  if (job.status.code === 'NotConfigured') return <Status tone="warn">No address</Status>;
  if (job.schedule.state === 'Disabled') return <Status tone="plain">Not started</Status>;
  if (!feed) return <None />;
  return <FeedState feed={feed} delivering={delivering} />;
}

export function Waiting({ feed }: Pick<Measured, 'feed'>): ReactNode {
  if (!feed?.pending) return <None>Nothing</None>;
  const age = duration(feed.oldestPendingSeconds * 1000);
  return `${counted(feed.pending, 'change')}, the oldest for ${age}`;
}

export function JobTrouble({ job, feed, delivering }: Measured): ReactNode {
  if (!delivering) {
    return (
      <Notice tone="bad" title="Nothing is sent, because no process runs the delivery role." />
    );
  }
  if (job.schedule.state !== 'Active' || !feed) return null;
  const { state, holdReason, lastError, nextTryAt } = feed;
  if (holdReason) {
    return (
      <Notice
        tone="bad"
        title="The job has stopped before many removals"
        action={<ApproveRemovals job={job} reason={holdReason} />}
      >
        <Text size="sm">{holdReason}</Text>
      </Notice>
    );
  }
  if (state !== 'quarantine' && state !== 'retrying') return null;
  return (
    <Notice
      tone={state === 'quarantine' ? 'bad' : 'warn'}
      title="Some changes have not reached the application"
      action={<TryNow job={job} />}
    >
      <Text size="sm">{lastError}</Text>
      {nextTryAt && (
        <Text size="sm">
          Next try: <Relative at={nextTryAt} />
        </Text>
      )}
    </Notice>
  );
}
