import { Query, QueryHandler } from '@nestjs/cqrs';
import { DirectoryStore, type Page, type Query as StoreQuery, type Selection } from '#storage';

export class ListObjects extends Query<Page> {
  constructor(
    readonly log: string,
    readonly query: StoreQuery,
  ) {
    super();
  }
}

@QueryHandler(ListObjects)
export class ListObjectsHandler {
  constructor(private readonly store: DirectoryStore) {}

  execute({ log, query }: ListObjects): Promise<Page> {
    return this.store.query(log, query);
  }
}

export class CountObjects extends Query<number> {
  constructor(
    readonly log: string,
    readonly selection: Selection,
  ) {
    super();
  }
}

@QueryHandler(CountObjects)
export class CountObjectsHandler {
  constructor(private readonly store: DirectoryStore) {}

  execute({ log, selection }: CountObjects): Promise<number> {
    return this.store.count(log, selection);
  }
}
