import { textOf } from '#sheets';
import { labelOf, targetNamed } from './columns.js';
import type { Change, Plan } from './plan.js';

/** The values that a change sets, never with a password. A new user's usual ones are left out. */
export function changeInWords({ id, body, manager }: Change): string {
  const { passwordProfile, userPrincipalName, ...properties } = body;
  const isUsual = ([name, value]: [string, unknown]): boolean =>
    !id && (value === true || name === 'mailNickname');
  return Object.entries({ ...properties, ...(manager && { manager: manager.name }) })
    .filter((entry) => !isUsual(entry))
    .map(([name, value]) => {
      const target = targetNamed(name);
      return `${target ? labelOf(target) : name}: ${textOf(value).replace('T00:00:00Z', '')}`;
    })
    .join('; ');
}

export function summaryOf({ changes, unchanged, errors }: Plan, isDone: boolean): string {
  const created = changes.filter(({ id }) => !id).length;
  const rows = new Set(errors.map(({ row }) => row)).size;
  const [create, update] = isDone ? ['created', 'updated'] : ['to create', 'to update'];
  return `${created} ${create}, ${changes.length - created} ${update}, ${unchanged} unchanged, ${rows} with errors.`;
}
