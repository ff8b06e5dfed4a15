import type { ReactNode } from 'react';
import { useLocation } from 'react-router';
import type { ChangeResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { To } from '../parts/links.js';
import { Notice } from '../parts/status.js';
import { useAddress } from './points.js';

/** Says that only one object or one caller's changes count, by name if a change has that name. */
export function Narrowed({ changes }: { changes: readonly ChangeResponse[] }): ReactNode {
  const { object, actor, ...moments } = useAddress();
  const { pathname } = useLocation();
  if (!object && !actor) return null;
  const what = changes.find(({ objectId }) => objectId === object)?.objectName ?? object;
  const who = changes.flatMap(({ changedBy }) => changedBy).find(({ id }) => id === actor)?.name;
  const limits = [what && `to ${what}`, actor && `that ${who ?? actor} made`].filter(Boolean);
  return (
    <Notice
      tone="plain"
      title={`Only the changes ${limits.join(' ')}.`}
      action={<To page={withQuery(pathname, moments)}>Include all changes</To>}
    />
  );
}
