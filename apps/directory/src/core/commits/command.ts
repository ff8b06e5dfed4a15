import { Inject, Injectable } from '@nestjs/common';
import { Command } from '@nestjs/cqrs';
import { CommitQueue, type CommandTraits, type Committed } from './commit-queue.js';
import type { Reads } from './read-ahead.js';
import type { Origin, UnitOfWork } from './unit-of-work.js';

/** A request to change one log. Each subclass names one change, and has one handler. */
export abstract class DirectoryCommand<Input, Result> extends Command<Committed<Result>> {
  constructor(
    readonly origin: Origin,
    readonly input: Input,
  ) {
    super();
  }
}

export type CommandType<Input, Result> = new (
  origin: Origin,
  input: Input,
) => DirectoryCommand<Input, Result>;

type AnyCommand = DirectoryCommand<unknown, unknown>;
type ResultOf<C> = C extends DirectoryCommand<unknown, infer Result> ? Result : never;

/** Runs a command in the queue of its caller's tenant, and resolves once its events are durable. */
@Injectable()
export abstract class QueuedHandler<C extends AnyCommand> {
  protected readonly traits: CommandTraits = {};

  constructor(@Inject(CommitQueue) private readonly queue: CommitQueue) {}

  execute({ origin, input }: C): Promise<Committed<ResultOf<C>>> {
    const { fixedId } = origin;
    const run = (work: UnitOfWork): Promise<ResultOf<C>> =>
      fixedId
        ? work.requireUnusedId(fixedId).then(() => this.run(work, input))
        : this.run(work, input);
    return this.queue.submit(origin, run, this.traits, this.reads?.(input));
  }

  /**
   * Loads a narrow model, hands it to a decider, and records the events. It runs again if another
   * process commits first, so it must have no effect outside `work`.
   */
  protected abstract run(work: UnitOfWork, input: C['input']): Promise<ResultOf<C>>;

  /** Says what `run` will read, so that commands committed together share their round trips. */
  protected reads?(input: C['input']): Reads;
}
