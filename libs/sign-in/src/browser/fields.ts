import { repeatedParameter } from '#federation';

/** One field of a parsed form or query. An empty one is absent, and a repeated one is refused. */
export function field(source: unknown, name: string): string | undefined {
  if (typeof source !== 'object' || source === null || !Object.hasOwn(source, name)) {
    return undefined;
  }
  const value = (source as Record<string, unknown>)[name];
  if (typeof value === 'string') return value || undefined;
  throw repeatedParameter(name);
}
