import type { DomainResponse } from '#schema';
import { USER_QUERY, type ListedUser } from '#sheets';

/** The caller's way to Graph. A path starts with a slash, and a refusal has its HTTP `status`. */
export interface Graph {
  /** Every item of a collection. */
  list<Item>(path: string): Promise<Item[]>;
  write<Result>(method: 'POST' | 'PATCH' | 'PUT', path: string, body: object): Promise<Result>;
}

/** What a sheet is compared with. */
export interface Directory {
  readonly users: readonly ListedUser[];
  readonly domains: readonly Pick<
    DomainResponse,
    'id' | 'isDefault' | 'isVerified' | 'authenticationType'
  >[];
}

export async function readDirectory(graph: Graph): Promise<Directory> {
  const { $select, $expand } = USER_QUERY;
  const [users, domains] = await Promise.all([
    graph.list<ListedUser>(`/users?$top=999&$select=${$select}&$expand=${$expand}`),
    graph.list<DomainResponse>('/domains'),
  ]);
  return { users, domains };
}
