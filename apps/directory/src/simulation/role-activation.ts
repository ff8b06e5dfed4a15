// Entra has a directory role only once it has been activated. Here all roles work from the start, so
// one counts as activated once anything has happened to it: a request to activate it, or a member.
import { invalid, notFound, ROLE_TEMPLATES, uniqueName } from '#domain';
import type { Call } from '../graph/call.js';
import { idIfAny } from '../graph/object-lookup.js';
import type { GraphRoute } from '../graph/route.js';
import { propertyIn } from './request-parts.js';

async function isActivated({ services, tenantId }: Call, objectId?: string): Promise<boolean> {
  if (!objectId) return false;
  return (await services.store.events(tenantId, { objectId, limit: 2 })).length > 1;
}

async function secondActivationRefusal(call: Call): Promise<Error | undefined> {
  const templateId = propertyIn(call.body, 'roleTemplateId');
  if (typeof templateId !== 'string') return undefined;
  const id = await call.state.claimant(uniqueName.role(templateId));
  if (!(await isActivated(call, id))) return undefined;
  return invalid(
    'A conflicting object with one or more of the specified property values is present in the directory.',
  );
}

async function inactiveRoleRefusal(call: Call): Promise<Error | undefined> {
  const id = await idIfAny(call, call.resources.of('directoryRole'));
  const role = id && (await call.state.find(id, 'directoryRole'));
  return !role || (await isActivated(call, role.id)) ? undefined : notFound(call.key().value);
}

async function hideInactiveRoles(call: Call): Promise<void> {
  const activated = await Promise.all(
    ROLE_TEMPLATES.map(async (template) => {
      const id = await call.state.claimant(uniqueName.role(template.id));
      return id && (await isActivated(call, id)) ? [id] : [];
    }),
  );
  call.narrowing = { kind: 'in', property: 'id', values: activated.flat() };
}

/** Refuses a call on a role that is not activated, and leaves such roles out of the list. */
export async function activationRefusal(
  call: Call,
  { method, path }: GraphRoute,
): Promise<Error | undefined> {
  if (path.startsWith('directoryRoles/{id}')) return inactiveRoleRefusal(call);
  if (path !== 'directoryRoles' && path !== 'directoryRoles/$count') return undefined;
  if (method === 'POST') return secondActivationRefusal(call);
  await hideInactiveRoles(call);
  return undefined;
}
