import type { NewEvent } from '../events/event.js';
import type { Application } from '../model/applications.js';
import type { Image, ImageContent } from '../model/images.js';
import { updated } from './differences.js';
import { decideLogo } from './images.js';

/** The application changes too, so that a delta query sees it and its privileges are demanded. */
export function decideApplicationLogo(
  application: Application,
  held: Image | undefined,
  wanted: ImageContent | undefined,
): NewEvent[] {
  return [
    ...updated('ApplicationUpdated', application, { logoDigest: wanted?.digest ?? null }),
    ...decideLogo(application.id, held, wanted),
  ];
}
