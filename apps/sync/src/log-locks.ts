import { Injectable } from '@nestjs/common';

/** One piece of work on a log at a time in this process. Between processes, the version decides. */
@Injectable()
export class LogLocks {
  private readonly tails = new Map<string, Promise<unknown>>();

  async hold<Result>(log: string, work: () => Promise<Result>): Promise<Result> {
    const turn = (this.tails.get(log) ?? Promise.resolve()).then(work);
    const tail = turn.catch(() => undefined);
    this.tails.set(log, tail);
    try {
      return await turn;
    } finally {
      if (this.tails.get(log) === tail) this.tails.delete(log);
    }
  }
}
