import { Query, QueryHandler } from '@nestjs/cqrs';
import { Clock, invalid, type Difference } from '#domain';
import type { DiffResponse } from '#schema';
import { DirectoryStore } from '#storage';
import { changeScopeOf } from '../../core/past/change-scope.js';
import { ComparisonTurns } from '../../core/past/comparison-turns.js';
import { compare } from '../../core/past/comparison.js';
import { differenceViews, momentAt, namesIn } from '../../core/past/difference-views.js';
import { PastReader } from '../../core/past/past-reader.js';
import { resolvePoint } from '../../core/past/points.js';
import type { DiffDto } from './history.dto.js';

/** Says what differs between two moments of a tenant. The later one is now, unless it is given. */
export class CompareMoments extends Query<DiffResponse> {
  constructor(
    readonly log: string,
    readonly options: DiffDto,
  ) {
    super();
  }
}

@QueryHandler(CompareMoments)
export class CompareMomentsHandler {
  constructor(
    private readonly store: DirectoryStore,
    private readonly turns: ComparisonTurns,
    private readonly clock: Clock,
  ) {}

  execute({ log, options }: CompareMoments): Promise<DiffResponse> {
    return this.turns.run([log], () => this.run(log, options));
  }

  private async run(log: string, options: DiffDto): Promise<DiffResponse> {
    const source = { store: this.store, log };
    const past = await PastReader.at(source, options.from, this.clock.now());
    const from = past.position;
    const to =
      options.to === undefined
        ? ((await this.store.head(log))?.position ?? from)
        : await resolvePoint(source, options.to, this.clock.now());
    if (to < from)
      throw invalid(`'from' (position ${from}) must not be later than 'to' (position ${to}).`);
    const all: Difference[] = [];
    for await (const found of compare(source, {
      from,
      to,
      ...(await changeScopeOf(past, options)),
    })) {
      for (const difference of found.differences) all.push(difference);
    }
    const wording = { log, names: await namesIn(source, all), mood: 'past' } as const;
    return {
      from: await momentAt(source, from),
      to: await momentAt(source, to),
      changes: await differenceViews(wording, all, () => ({})),
    };
  }
}
