import { SCENARIOS } from '../contender.js';
import { APPLIED } from '../contenders/tenantry-scene.js';
import type { Tenantry } from '../contenders/tenantry.js';
import { closedLoop, forSeconds, openLoop, secondsFor, Timings } from '../load/loops.js';

export interface Drain {
  readonly backlog: number;
  readonly writtenPerSecond: number;
  readonly drainedPerSecond: number;
}

export interface WriteToLive {
  readonly perSecond: number;
  readonly writeP99: number;
  readonly liveP99: number;
}

/** Writers have the machine to themselves, and then SYNC has. Its time includes the restart. */
export async function measureDrain(tenantry: Tenantry, seconds: number): Promise<Drain> {
  const { scene } = tenantry;
  await tenantry.restart(['--role', 'directory']);
  const { lanes } = SCENARIOS.createUser;
  const { count } = await closedLoop(lanes, forSeconds(seconds), () => scene.createUser());
  const draining = await secondsFor(async () => {
    await tenantry.restart();
    await scene.settle();
  });
  return { backlog: count, writtenPerSecond: count / seconds, drainedPerSecond: count / draining };
}

/** One write in ten asks to be answered only once it is live. */
export async function measureWriteToLive(
  { scene }: Tenantry,
  perSecond: number,
  seconds: number,
): Promise<WriteToLive> {
  const [writes, lives] = [new Timings(), new Timings()];
  await openLoop(perSecond, seconds, (index) =>
    index % 10 === 0
      ? lives.time(() => scene.createUser({}, APPLIED))
      : writes.time(() => scene.createUser()),
  );
  return { perSecond, writeP99: writes.percentile(99), liveP99: lives.percentile(99) };
}
