import { textOf } from '#sheets';
import { labelOf, targetNamed } from './columns.js';
import type { Change, Plan } from './plan.js';
import type { RowError } from './sheet.js';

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

/** The rows that make a second account for a user who is among the deleted items. */
export function warningsOf({ changes }: Plan, isDone: boolean): RowError[] {
  const advice = isDone
    ? 'This row made a second account. To have the earlier one back, delete the new one, and then restore that id.'
    : 'This row would make a second account. To keep the earlier one, restore it before you import.';
  return changes.flatMap(({ row, deleted }) =>
    deleted
      ? { row, message: `${deleted.name} is among the deleted items, as ${deleted.id}. ${advice}` }
      : [],
  );
}

export function summaryOf({ changes, unchanged, errors }: Plan, isDone: boolean): string {
  const created = changes.filter(({ id }) => !id).length;
  const rows = new Set(errors.map(({ row }) => row)).size;
  const [create, update] = isDone ? ['created', 'updated'] : ['to create', 'to update'];
  return `${created} ${create}, ${changes.length - created} ${update}, ${unchanged} unchanged, ${rows} with errors.`;
}
