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
  /** The users who can still be restored. */
  readonly deleted: readonly ListedUser[];
  readonly domains: readonly Pick<
    DomainResponse,
    'id' | 'isDefault' | 'isVerified' | 'authenticationType'
  >[];
}

const DELETED_USERS =
  '/directory/deletedItems/microsoft.graph.user?$top=999&$select=id,userPrincipalName,mail,deletedDateTime';

export async function readDirectory(graph: Graph): Promise<Directory> {
  const { $select, $expand } = USER_QUERY;
  const [users, deleted, domains] = await Promise.all([
    graph.list<ListedUser>(`/users?$top=999&$select=${$select}&$expand=${$expand}`),
    graph.list<ListedUser>(DELETED_USERS),
    graph.list<DomainResponse>('/domains'),
  ]);
  return { users, deleted, domains };
}
