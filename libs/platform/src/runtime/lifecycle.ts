import { setMaxListeners } from 'node:events';

type Check = () => Promise<string | undefined>;

/** Whether this process can do its job, and whether it has been told to stop. */
export class Lifecycle {
  private readonly checks: Check[] = [];
  private readonly controller = new AbortController();

  /** Aborted when the server begins to drain. Long waits should end then. */
  readonly stopping: AbortSignal = this.controller.signal;

  constructor() {
    setMaxListeners(0, this.stopping);
  }

  /** The check says what is missing, or nothing when all is well. */
  requireForReadiness(check: Check): void {
    this.checks.push(check);
  }

  async problems(): Promise<string[]> {
    if (this.stopping.aborted) return ['The server is stopping.'];
    const results = await Promise.all(
      this.checks.map((check) => check().catch(() => 'A store cannot be reached.')),
    );
    return [...new Set(results.filter((problem) => problem !== undefined))];
  }

  stop(): void {
    this.controller.abort();
  }
}
