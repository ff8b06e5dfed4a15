import { hash } from 'node:crypto';
import type { Workload } from './contender.js';
import { closedLoop, forSeconds, Timings } from './load/loops.js';
import type { Usage } from './load/usage.js';

export interface Measurement {
  readonly perSecond: number;
  readonly perCpuSecond: number;
  readonly p50: number;
  readonly p99: number;
  /** Server CPU seconds for each second by the clock. */
  readonly cores: number;
  readonly mebibytes: number;
}

const SAMPLE_EVERY_MS = 200;
/** Unmeasured, before each turn: a server that has stood idle has shrunk its heap. */
const LEAD_IN_SECONDS = 1;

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

/** One server in one scenario, measured over several turns. */
export class Trial {
  private readonly audit: Audit;
  private readonly timings = new Timings();
  private readonly spent = { cpu: 0, clock: 0 };
  private mebibytes = 0;

  private constructor(
    private readonly lanes: number,
    private readonly rehearsal: Workload,
    private readonly workload: Workload,
    private readonly usage: Usage,
  ) {
    this.audit = new Audit(workload);
  }

  static async begin(
    lanes: number,
    begin: () => Workload | Promise<Workload>,
    usage: Usage,
  ): Promise<Trial> {
    return new Trial(lanes, await begin(), await begin(), usage);
  }

  async warmUp(seconds: number): Promise<void> {
    await closedLoop(this.lanes, forSeconds(seconds), (lane) => this.rehearsal.run(lane));
    this.readMemory();
    await this.rehearsal.settle?.();
  }

  /** Returns the operations per CPU second of this turn alone. */
  async takeTurn(seconds: number): Promise<number> {
    const { lanes, audit, timings, usage } = this;
    await this.warmUp(LEAD_IN_SECONDS);
    const [countBefore, cpuBefore, start] = [timings.count, usage.cpuSeconds(), performance.now()];
    await closedLoop(lanes, forSeconds(seconds), (lane) => audit.run(lane), timings);
    await this.workload.settle?.();
    this.spent.clock += (performance.now() - start) / 1000;
    const cpu = usage.cpuSeconds() - cpuBefore;
    this.spent.cpu += cpu;
    this.readMemory();
    return (timings.count - countBefore) / cpu;
  }

  async finish(): Promise<Measurement> {
    const { timings, mebibytes } = this;
    const { cpu, clock } = this.spent;
    await this.audit.verifySamples();
    return {
      perSecond: timings.count / clock,
      perCpuSecond: timings.count / cpu,
      p50: timings.percentile(50),
      p99: timings.percentile(99),
      cores: cpu / clock,
      mebibytes,
    };
  }

  private readMemory(): void {
    this.mebibytes = Math.max(this.mebibytes, this.usage.mebibytes());
  }
}
