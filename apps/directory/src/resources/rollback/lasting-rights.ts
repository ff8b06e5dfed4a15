import { Refusal } from '#domain';
import { toApiError } from '#platform';
import type { Origin } from '../../core/commits/unit-of-work.js';

async function hasLostRights({ caller, authenticate }: Origin): Promise<boolean> {
  try {
    const { permissions } = (await authenticate?.()) ?? caller;
    return [...caller.permissions].some((each) => !permissions.has(each));
  } catch (error) {
    if (toApiError(error).status >= 500) throw error;
    return true;
  }
}

/** The plan was made for the caller's rights at the time, so losing any one stops the rollback. */
export async function requireLastingRights(origin: Origin, made: number): Promise<void> {
  if (!(await hasLostRights(origin))) return;
  throw new Refusal(
    'forbidden',
    `The rollback stopped after ${made} of its changes, because its caller has lost a permission or is no longer signed in. Run it again to make the rest.`,
  );
}
