import { measureFeed } from '#delivery';
import { removalLimitOf, settingOf, type SynchronizationJob } from '#domain';
import { isoTime } from '#lag';
import type { SynchronizationJobResponse } from '#schema';
import type { FeedState } from '#storage';
import { targetOf } from '../../core/state/synchronization-of.js';
import type { Call } from '../../graph/call.js';
import { feedKeyOf } from './job-access.js';

type Status = SynchronizationJobResponse['status'];

function quarantineOf({ hold, quarantine, lastError }: FeedState): Status['quarantine'] {
  if (hold) {
    const error = { code: 'TooManyDeletes', message: hold.reason };
    return {
      reason: 'TooManyDeletes',
      currentBegan: isoTime(hold.since),
      nextAttempt: null,
      error,
    };
  }
  if (!quarantine) return null;
  return {
    reason: 'EncounteredQuarantineException',
    currentBegan: isoTime(quarantine.since),
    nextAttempt: isoTime(quarantine.retryAt),
    error: { code: 'TargetUnavailable', message: lastError?.message ?? 'The target has failed.' },
  };
}

function lastExecutionOf({ lastError, lastSuccessAt, cycle }: FeedState): Status['lastExecution'] {
  if (lastError) {
    const error = { code: 'DeliveryFailed', message: lastError.message };
    return { state: 'Failed', timeEnded: isoTime(lastError.at), error };
  }
  const ended = Math.max(lastSuccessAt ?? 0, cycle?.endedAt ?? 0);
  return ended > 0 ? { state: 'Succeeded', timeEnded: isoTime(ended), error: null } : null;
}

function codeOf(job: SynchronizationJob, feed: FeedState | undefined): Status['code'] {
  if (job.state === 'Paused') return 'Paused';
  if (job.state === 'Disabled' || !feed) return 'NotRun';
  return (feed.hold ?? feed.quarantine) ? 'Quarantine' : 'Active';
}

export async function showJob(
  call: Call,
  job: SynchronizationJob,
): Promise<SynchronizationJobResponse> {
  const { store: directory, delivery, clock } = call.services;
  const target = await targetOf(call.state, job.servicePrincipalId);
  const lag = await measureFeed({ directory, delivery }, feedKeyOf(call, job), clock.now());
  const feed = await delivery.feed(feedKeyOf(call, job));
  return {
    id: job.id,
    templateId: job.templateId,
    dialect: job.dialect ?? 'standard',
    removalLimit: removalLimitOf(job, target),
    schedule: { interval: 'PT40M', expiration: null, state: job.state },
    status: {
      code: settingOf(target, 'BaseAddress') ? codeOf(job, feed) : 'NotConfigured',
      lastExecution: feed ? lastExecutionOf(feed) : null,
      quarantine: feed ? quarantineOf(feed) : null,
      pending: lag?.pending ?? 0,
      oldestPendingSeconds: lag?.oldestPendingSeconds ?? 0,
    },
  };
}
