import { lazy, type ComponentType } from 'react';

/** A page whose script is fetched when it is first opened. */
export function lazyPage<Name extends string>(
  load: () => Promise<NoInfer<Record<Name, ComponentType>>>,
  name: Name,
): ComponentType {
  return lazy<ComponentType>(async () => ({ default: (await load())[name] }));
}
