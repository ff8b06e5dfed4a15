import { fold, isGuid } from '#domain';
import type { StateReader } from '../../core/state/state-reader.js';
import type { Values } from '../protocol/attribute.js';
import { pruned, textOf } from '../protocol/values.js';
import { ENTERPRISE } from './user.schema.js';

/** SCIM has no contacts, so a manager who is one is neither shown nor removed. */
export async function managerIdOf(state: StateReader, id: string): Promise<string | undefined> {
  const [link] = await state.links({ relation: 'manager', from: id });
  return link && (await state.find(link.to, 'user'))?.id;
}

export function withManager(values: Values, manager: Values | undefined): Values {
  return pruned({ ...values, [ENTERPRISE]: { ...(values[ENTERPRISE] as Values), manager } });
}

/**
 * Takes the manager's id out of a user's attributes. Okta may send any text there, such as an
 * employee number. That links to nobody, and stays among the attributes.
 */
export function splitManager(values: Values): { managerId?: string; rest: Values } {
  const { manager } = (values[ENTERPRISE] ?? {}) as { manager?: Values };
  const value = textOf(manager?.value);
  const managerId = value && isGuid(value) ? fold(value) : undefined;
  return { managerId, rest: withManager(values, value && !managerId ? { value } : undefined) };
}
