import { hash } from 'node:crypto';
import { SCENARIOS, type Scenario, type Workload } from './contender.js';
import { closedLoop, forSeconds } from './load/loops.js';
import { serverCpuSeconds, serverMebibytes } from './load/usage.js';

export interface Measurement {
  readonly perSecond: number;
  readonly perCpuSecond: number;
  readonly p50: number;
  readonly p99: number;
  /** Server CPU seconds for each second by the clock. */
  readonly cores: number;
  readonly mebibytes: number;
}

export interface Periods {
  readonly warmSeconds: number;
  readonly seconds: number;
}

const SAMPLE_EVERY_MS = 200;

/** Fails unless all that a workload returns is distinct, and a sample of it verifies as new. */
class Audit {
  private readonly seen = new Set<string>();
  private readonly samples: { made: string; at: number }[] = [];

  constructor(private readonly workload: Workload) {}

  async run(lane: number): Promise<void> {
    const at = Date.now();
    const made = await this.workload.run(lane);
    if (made === undefined) return;
    const fingerprint = hash('sha1', made, 'base64');
    if (this.seen.has(fingerprint)) throw new Error('The same answer was given twice.');
    this.seen.add(fingerprint);
    if (at - (this.samples.at(-1)?.at ?? 0) >= SAMPLE_EVERY_MS) this.samples.push({ made, at });
  }

  async verifySamples(): Promise<void> {
    if (!this.workload.verify) return;
    if (this.samples.length === 0) throw new Error('There was no token to verify.');
    const ids = new Set<string>();
    for (const { made, at } of this.samples) {
      const { id, issuedAt } = await this.workload.verify(made);
      // A JWT gives its time in whole seconds.
      if (!(issuedAt > at - 1000) || ids.has(id)) throw new Error(`The token ${id} is not new.`);
      ids.add(id);
    }
  }
}

export async function measure(
  scenario: Scenario,
  begin: () => Workload | Promise<Workload>,
  { warmSeconds, seconds }: Periods,
): Promise<Measurement> {
  const { lanes } = SCENARIOS[scenario];
  const rehearsal = await begin();
  await closedLoop(lanes, forSeconds(warmSeconds), (lane) => rehearsal.run(lane));
  await rehearsal.settle?.();

  const workload = await begin();
  const audit = new Audit(workload);
  const [cpuBefore, start] = [serverCpuSeconds(), performance.now()];
  const timings = await closedLoop(lanes, forSeconds(seconds), (lane) => audit.run(lane));
  await workload.settle?.();
  const [cpu, elapsed] = [serverCpuSeconds() - cpuBefore, (performance.now() - start) / 1000];
  const mebibytes = serverMebibytes();
  await audit.verifySamples();
  return {
    perSecond: timings.count / elapsed,
    perCpuSecond: timings.count / cpu,
    p50: timings.percentile(50),
    p99: timings.percentile(99),
    cores: cpu / elapsed,
    mebibytes,
  };
}
