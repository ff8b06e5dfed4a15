import { randomUUID } from 'node:crypto';
import { PASSWORD, SCENARIOS, type Workload } from '../contender.js';
import type { Tenantry } from '../contenders/tenantry.js';
import { Browser } from '../load/browser.js';
import { Client, Refused } from '../load/client.js';
import { closedLoop, forSeconds, openLoop, Timings } from '../load/loops.js';
import { Usage } from '../load/usage.js';

export interface Overload {
  readonly offeredPerSecond: number;
  readonly served: number;
  readonly shed: number;
  /** Of the rate before, right after the overload. */
  readonly recovery: number;
}

interface Latency {
  readonly p50: number;
  readonly p99: number;
}

export interface Flood {
  readonly attemptsPerSecond: number;
  readonly calm: Latency;
  readonly flooded: Latency;
  /** The second half of the flood, by when the guessers have connected and their address is blocked. */
  readonly settled: Latency;
}

function latencyOf(timings: Timings): Latency {
  return { p50: timings.percentile(50), p99: timings.percentile(99) };
}

/** False if the server shed it. Any other failure ends the benchmark. */
async function isServed(operation: Promise<unknown>): Promise<boolean> {
  try {
    await operation;
    return true;
  } catch (error) {
    if (error instanceof Refused && [429, 503].includes(error.answer.status)) return false;
    throw error;
  }
}

/** Users with a password, created at ten times the rate that the server can hash them. */
export async function measureOverload({ scene }: Tenantry, seconds: number): Promise<Overload> {
  const create = (): Promise<string> => scene.createUser(scene.withPassword(randomUUID()));
  const capacity = async (): Promise<number> =>
    (await closedLoop(8, forSeconds(seconds / 2), create)).count / (seconds / 2);
  // Once to warm up.
  await capacity();
  const before = await capacity();
  const counts = { served: 0, shed: 0 };
  await openLoop(before * 10, seconds, async () => {
    counts[(await isServed(create())) ? 'served' : 'shed']++;
  });
  return { offeredPerSecond: before * 10, ...counts, recovery: (await capacity()) / before };
}

/** Signed-in browsers ask for 200 tokens a second, while 512 others guess passwords. */
export async function measureFlood({ scene, client }: Tenantry, seconds: number): Promise<Flood> {
  const signedIn = await scene.shared.signedIn();
  const latency = async (): Promise<Record<'whole' | 'secondHalf', Latency>> => {
    const [all, late] = [new Timings(), new Timings()];
    const isEarly = forSeconds(seconds / 2);
    await openLoop(200, seconds, (index) => {
      const ask = (): Promise<unknown> => all.time(() => signedIn.run(index));
      return isEarly() ? ask() : late.time(ask);
    });
    return { whole: latencyOf(all), secondHalf: latencyOf(late) };
  };
  await closedLoop(SCENARIOS.signedIn.lanes, forSeconds(seconds), (lane) => signedIn.run(lane));
  const calm = (await latency()).whole;
  // On connections of their own, or they would take the browsers'.
  const guessers = new Client(client.url);
  const guess = (): Promise<boolean> =>
    isServed(scene.tryPassword(new Browser(guessers), randomUUID(), PASSWORD));
  const [{ whole: flooded, secondHalf: settled }, { count }] = await Promise.all([
    latency(),
    closedLoop(512, forSeconds(seconds), guess),
  ]).finally(() => guessers.close());
  return { attemptsPerSecond: count / seconds, calm, flooded, settled };
}

/** The server's memory after each tenth of the time, under a mixture of all scenarios. */
export async function soak({ workloads }: Tenantry, seconds: number): Promise<number[]> {
  const mixture: Workload[] = [];
  for (const begin of Object.values(workloads)) mixture.push(await begin());
  const readings: number[] = [];
  while (readings.length < 10) {
    const goOn = forSeconds(seconds / 10);
    const { lanes } = SCENARIOS.createTenant;
    await Promise.all(mixture.map((each) => closedLoop(lanes, goOn, (lane) => each.run(lane))));
    readings.push(Usage.ofAllChildren().mebibytes());
  }
  return readings;
}
