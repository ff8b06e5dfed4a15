import type { CommandBus } from '@nestjs/cqrs';
import type { Caller } from '../../core/callers/caller.js';
import type { CommandType } from '../../core/commits/command.js';
import type { Span } from '../../core/commits/unit-of-work.js';
import type { StateReader } from '../../core/state/state-reader.js';
import type { RequestBudget } from '../../graph/request-budget.js';

/** One authenticated request to `/scim/v2`. */
export class ScimCall {
  /** What the request's command wrote, once it has run. */
  written: readonly Span[] | undefined;

  constructor(
    private readonly commands: CommandBus,
    readonly caller: Caller,
    /** Reads the caller's tenant, which is the only one that a handler may read. */
    readonly state: StateReader,
    readonly budget: RequestBudget,
    readonly baseUrl: string,
    private readonly correlationId: string,
  ) {}

  async execute<Input, Result>(
    Command: CommandType<Input, Result>,
    input: NoInfer<Input>,
  ): Promise<Result> {
    const { caller, correlationId } = this;
    const committed = await this.commands.execute(new Command({ caller, correlationId }, input));
    this.written = committed.spans;
    return committed.result;
  }
}
