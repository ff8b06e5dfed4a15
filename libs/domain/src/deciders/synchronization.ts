import { event, type NewEvent } from '../events/event.js';
import type { Payloads } from '../events/payloads.js';
import type { ServicePrincipal } from '../model/applications.js';
import {
  HIDDEN_TOKEN,
  SCIM_TEMPLATE,
  settingOf,
  type SynchronizationJob,
  type SynchronizationTarget,
  type TargetSetting,
} from '../model/synchronization.js';
import { updated } from './differences.js';
import { checkNotBuiltIn } from './links.js';
import { invalid } from './refusal.js';

export const MOST_JOBS = 100;

export interface TargetChange {
  readonly principal: ServicePrincipal;
  readonly current: SynchronizationTarget | undefined;
  readonly newId: string;
  /** A key that is left out keeps its value, and an empty value removes its key. */
  readonly given: readonly TargetSetting[];
  readonly seal: (token: string, address: string) => string;
}

/** A token is kept only while the address stays, so that nobody can have it sent elsewhere. */
export function decideTarget({ principal, current, newId, given, seal }: TargetChange): NewEvent[] {
  checkNotBuiltIn(principal);
  const kept = (current?.settings ?? []).filter(({ key }) => !given.some((g) => g.key === key));
  const merged = [...given, ...kept].filter(({ value }) => value !== '');
  const address = settingOf({ settings: merged }, 'BaseAddress');
  const token = settingOf({ settings: merged }, 'SecretToken');
  const isNewToken = token !== undefined && token !== HIDDEN_TOKEN;
  if (isNewToken && !address) throw invalid('A SecretToken needs a BaseAddress to be sent to.');
  const keepsToken = token === HIDDEN_TOKEN && address === settingOf(current, 'BaseAddress');
  const keptToken = keepsToken ? current?.sealedToken : undefined;
  const sealedToken = isNewToken && address ? seal(token, address) : keptToken;
  const settings = merged.flatMap((each) => {
    if (each.key !== 'SecretToken') return each;
    return sealedToken ? { key: each.key, value: HIDDEN_TOKEN } : [];
  });
  if (!current) {
    const subject = { id: newId, objectType: 'synchronizationTarget' } as const;
    const data = { servicePrincipalId: principal.id, settings, sealedToken };
    return settings.length > 0 ? [event('SynchronizationTargetSet', subject, data)] : [];
  }
  if (settings.length === 0) return [event('SynchronizationTargetRemoved', current)];
  const wanted = { settings, sealedToken: sealedToken ?? null };
  return updated('SynchronizationTargetChanged', current, wanted);
}

export interface NewJob extends Pick<SynchronizationJob, 'id' | 'dialect' | 'removalLimit'> {
  readonly principal: ServicePrincipal;
  readonly jobsInTenant: number;
}

export function decideCreateJob({ id, principal, jobsInTenant, ...options }: NewJob): NewEvent[] {
  checkNotBuiltIn(principal);
  if (jobsInTenant >= MOST_JOBS) {
    throw invalid(`A tenant may have at most ${MOST_JOBS} synchronization jobs.`);
  }
  const job = { servicePrincipalId: principal.id, templateId: SCIM_TEMPLATE, ...options };
  const subject = { id, objectType: 'synchronizationJob' } as const;
  return [event('SynchronizationJobCreated', subject, { ...job, state: 'Disabled' })];
}

export type JobAction =
  | { readonly kind: 'update'; readonly changes: Payloads['SynchronizationJobUpdated'] }
  | { readonly kind: 'start' | 'pause' | 'restart' | 'approve' | 'remove' };

export function decideJob(job: SynchronizationJob, action: JobAction, time: string): NewEvent[] {
  switch (action.kind) {
    case 'update':
      return updated('SynchronizationJobUpdated', job, action.changes);
    case 'start':
      return updated('SynchronizationJobStarted', job, { state: 'Active' });
    case 'pause':
      return updated('SynchronizationJobPaused', job, { state: 'Paused' });
    case 'restart':
      return [
        event('SynchronizationJobRestarted', job, { state: 'Active', restartedDateTime: time }),
      ];
    case 'approve':
      return [event('SynchronizationRemovalsApproved', job, { removalsApprovedDateTime: time })];
    case 'remove':
      return [event('SynchronizationJobRemoved', job)];
  }
}
