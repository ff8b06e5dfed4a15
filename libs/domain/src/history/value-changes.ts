import { noneAsNull, same } from '../deciders/differences.js';
import { withoutSecrets } from '../events/event.js';

/** A property's old and new values as anyone who may read the log can see them. */
export interface ValueChange {
  readonly property: string;
  /** This and `newValue` are null where there was no value, and where it is hidden. */
  readonly oldValue: unknown;
  readonly newValue: unknown;
  /** The property is a secret, so it is only known to have changed. */
  readonly hidden?: true;
}

/** These identify an object or are the directory's own notes on it, and no caller sets them. */
const BOOKKEEPING = new Set([
  'id',
  'objectType',
  'createdDateTime',
  'references',
  'purging',
  'sessionStamp',
  'stampBeforePassword',
  'resetStamp',
  'privilegedClientId',
]);

export function isBookkeeping(property: string): boolean {
  return BOOKKEEPING.has(property);
}

/** `sealedPasswordHash` gives `passwordHash`, which `withoutSecrets` does not take for a secret. */
function plainName(property: string): string {
  return property.replace(/^sealed(.)/, (_, first: string) => first.toLowerCase());
}

/** Lists the properties that differ between two states of an object, without any secret. */
export function valueChanges(before: object | undefined, after: object | undefined): ValueChange[] {
  const [olds, news] = [before ?? {}, after ?? {}] as Record<string, unknown>[];
  return Object.keys({ ...olds, ...news }).flatMap((property): ValueChange[] => {
    const pair = [noneAsNull(olds?.[property]), noneAsNull(news?.[property])];
    if (isBookkeeping(property) || same(pair[0], pair[1])) return [];
    const shown = withoutSecrets({ [property]: pair })[property];
    return shown
      ? [{ property, oldValue: shown[0], newValue: shown[1] }]
      : [{ property: plainName(property), oldValue: null, newValue: null, hidden: true }];
  });
}
