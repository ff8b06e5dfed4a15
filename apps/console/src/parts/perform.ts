import { queryClient } from '../api/queries.js';
import { Writes, type Progress, type Send } from '../api/writes.js';
import { announce } from './announce.js';
import { holdPage, showOutcome, type Outcome } from './outcomes.js';

/** What an action does, and what is said of it afterwards. */
export interface Task<Result> {
  readonly run: (send: Send, form: FormData) => Promise<Result>;
  /** What is said once the change is live. It is not said of one that is only stored. */
  readonly done?: string | ((result: Result) => string);
  /** What is said instead while SYNC has not applied the change, if the usual words do not fit. */
  readonly pending?: string | ((result: Result) => string);
  readonly outcome?: (result: Result) => Outcome;
  /** Leads to another page. It is not called if the viewer has gone elsewhere meanwhile. */
  readonly then?: (result: Result) => unknown;
}

export const NOT_LIVE =
  'The change is stored, but it is not live yet. Sign-in goes on as before until SYNC has applied it.';

function wordsFor<Result>(
  task: Task<Result>,
  progress: Progress,
  result: Result,
): string | undefined {
  if (progress === 'unchanged') return 'Nothing was changed.';
  const words = progress === 'pending' ? (task.pending ?? NOT_LIVE) : task.done;
  return typeof words === 'function' ? words(result) : words;
}

interface Setting {
  readonly tenant: string | undefined;
  readonly form: FormData;
  readonly isStillShown: () => boolean;
}

/** Runs the task, says how far it has taken effect, and resolves once the page is up to date. */
export async function perform<Result>(
  task: Task<Result>,
  { tenant, form, isStillShown }: Setting,
): Promise<void> {
  const writes = new Writes(tenant);
  const release = task.outcome && holdPage();
  const result = await task.run(writes.send, form).finally(release);
  const words = wordsFor(task, writes.progress, result);
  if (task.outcome) {
    void showOutcome(task.outcome(result), words).then(() => isStillShown() && task.then?.(result));
    return void queryClient.invalidateQueries();
  }
  if (words) announce(writes.progress === 'pending' ? 'pending' : 'done', words);
  const leaves = task.then !== undefined && isStillShown();
  if (leaves) await task.then?.(result);
  // After a deletion, the object of the page that is being left must not be read again.
  await queryClient.invalidateQueries({ refetchType: leaves ? 'none' : 'active' });
}
