export interface LockstepSize {
  /** While fewer jobs than this are unfinished, no result is held back. */
  readonly backlog: number;
  /** Results are handed back once there are this many. */
  readonly batch: number;
}

/**
 * Starts the jobs of one turn of the event loop together, and under load hands their results back
 * together. The main thread then runs the same code for many requests in a row, from warm caches,
 * where it would otherwise wake for each. No result waits for more than a batch of other jobs.
 */
export class Lockstep {
  private unfinished = 0;
  private readonly starting: (() => void)[] = [];
  private readonly finished: (() => void)[] = [];

  constructor(private readonly size: LockstepSize) {}

  /** `job` must not throw, but it may reject. */
  run<Result>(job: () => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const start = (): void => {
        job().then(
          (result) => this.finish(() => resolve(result)),
          (error: Error) => this.finish(() => reject(error)),
        );
      };
      if (this.starting.push(start) === 1) setImmediate(() => this.startAll());
    });
  }

  private startAll(): void {
    this.unfinished += this.starting.length;
    for (const start of this.starting.splice(0)) start();
  }

  private finish(settle: () => void): void {
    const { backlog, batch } = this.size;
    this.unfinished--;
    if (this.finished.push(settle) < batch && this.unfinished >= backlog) return;
    for (const each of this.finished.splice(0)) each();
  }
}
