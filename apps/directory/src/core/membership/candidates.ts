import type { User } from '#domain';
import type { DirectoryStore } from '#storage';
import type { CompiledRule } from './compiled-rule.js';

export interface Candidates {
  readonly users: readonly User[];
  /** The id that the next page starts after. The last page has none. */
  readonly after?: string;
}

/** Reads one page of the committed users whom a rule could admit. */
export async function candidatesFor(
  store: DirectoryStore,
  log: string,
  { parsed }: CompiledRule,
  page: { readonly after?: string; readonly limit: number },
): Promise<Candidates> {
  const managerId = parsed.kind === 'reports' ? parsed.managerId : undefined;
  const { objects, next } = await store.query(log, {
    types: ['user'],
    related: managerId ? { relation: 'manager', select: 'from', id: managerId } : undefined,
    after: page.after ? { value: null, id: page.after } : undefined,
    limit: page.limit,
  });
  const manager = managerId && !page.after ? await store.objects(log, [managerId]) : [];
  const users = [...manager, ...objects].filter(
    (object): object is User => object.objectType === 'user' && !object.deletedDateTime,
  );
  return { users, after: next?.id };
}
