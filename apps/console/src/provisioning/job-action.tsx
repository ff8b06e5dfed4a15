import type { ReactNode } from 'react';
import { Action, type ActionProps } from '../parts/action.js';
import { useMayManageJobs } from './job.js';

/** A job does not wait for SYNC, so what is said of a change holds even while SYNC is behind. */
export function JobAction<Result>(props: ActionProps<Result>): ReactNode {
  return useMayManageJobs() && <Action small pending={props.done ?? ''} {...props} />;
}
