import { event, type NewEvent } from '../events/event.js';
import { logoIdOf, type Image, type ImageContent } from '../model/images.js';

/** Gives an object the `wanted` logo in place of the one that it has. Without one, it has none. */
export function decideLogo(
  ownerId: string,
  held: Image | undefined,
  wanted: ImageContent | undefined,
): NewEvent[] {
  if (held?.digest === wanted?.digest) return [];
  const subject = { objectType: 'image', id: logoIdOf(ownerId) } as const;
  if (!wanted) return [event('LogoRemoved', subject)];
  return [event(held ? 'LogoReplaced' : 'LogoAdded', subject, wanted)];
}
