import { setTimeout as sleep } from 'node:timers/promises';
import { APPLIED, type TenantryScene } from '../contenders/tenantry-scene.js';
import { secondsFor, Timings } from '../load/loops.js';

export interface Revocations {
  readonly count: number;
  readonly p50: number;
  readonly slowest: number;
  /** That the other work took. */
  readonly seconds: number;
}

/** Times how long disabling a user takes to reach sign-in, for as long as other work goes on. */
export async function timeRevocations(
  { client, headers, users: [user = ''] }: TenantryScene,
  otherWork: Promise<void>,
): Promise<Revocations> {
  const timings = new Timings();
  let working = true;
  const setEnabled = async (accountEnabled: boolean): Promise<void> => {
    const call = { method: 'PATCH', json: { accountEnabled }, headers: { ...headers, ...APPLIED } };
    const answer = await client.send(user, call);
    if (answer.headers['tenantry-sync'] !== 'applied') throw new Error('It was not applied.');
  };
  const revoke = async (): Promise<void> => {
    for (; working; await sleep(50)) {
      await timings.time(() => setEnabled(false));
      await setEnabled(true);
    }
  };
  const timed = secondsFor(() => otherWork).finally(() => (working = false));
  const [seconds] = await Promise.all([timed, revoke()]);
  const [p50, slowest] = [timings.percentile(50), timings.percentile(100)];
  return { count: timings.count, p50, slowest, seconds };
}
