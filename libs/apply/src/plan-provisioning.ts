import { editTarget, jobOf, jobPath, synchronizationPath, targetOf } from '#client';
import type { ProvisioningTarget, TargetEdit } from '#client';
import { differences, same, SCIM_TEMPLATE } from '#domain';
import type { SynchronizationJobResponse as Job, SynchronizationSchemaResponse } from '#schema';
import type { Given } from './format.js';
import { mappingsIn, schemaFor, type GivenProvisioning } from './provisioning-format.js';
import { attempt } from './read-entry.js';
import type { Declared } from './registered-names.js';
import type { Place } from './source.js';
import type { TenantPlan } from './tenant-plan.js';

const NO_TARGET: ProvisioningTarget = { address: undefined, hasToken: false, syncAll: false };

/** A token cannot be read back, so it is sent only if there is none, or with another address. */
function targetEdit(held: ProvisioningTarget, given: GivenProvisioning, place: Place): TargetEdit {
  const { address = held.address, token, syncAll = held.syncAll } = given;
  const moves = address !== held.address;
  if (!address && (token ?? given.enabled)) place.problem('The job needs an address.');
  if (moves && held.hasToken && token === undefined) {
    const cause = 'The stored token is never sent to another address.';
    place.at('address').problem(`${cause} Give token too, or token: null for none.`);
  }
  const sendsToken = token === null ? held.hasToken : token && (moves || !held.hasToken);
  return {
    ...(moves && { address }),
    ...(sendsToken && { token }),
    ...(syncAll !== held.syncAll && { syncAll }),
  };
}

/** Returns the schema to store, if the file's mappings differ from the job's. */
async function newSchema(
  held: SynchronizationSchemaResponse | undefined,
  given: GivenProvisioning,
): Promise<SynchronizationSchemaResponse | undefined> {
  const before = await mappingsIn(held);
  const schema = await schemaFor(before, given);
  return same(before, await mappingsIn(schema)) ? undefined : schema;
}

export async function planProvisioning(
  plan: TenantPlan,
  { handle, given: { provisioning: given }, place: entry }: Declared<Given<'servicePrincipal'>>,
): Promise<void> {
  if (!given) return;
  const place = entry.at('provisioning');
  const reader = handle.entry && plan.graph;
  const held = reader && (await jobOf(reader, handle));
  const what = `provisioning of ${handle.name}`;
  let job = held;
  const path = (): string => jobPath(handle, job as Job);

  const { dialect, removalLimit } = given;
  const options = differences<object>(held ?? {}, { dialect, removalLimit });
  if (!held) {
    plan.step('provisioning', 'create', what, place, async (graph) => {
      const body = { templateId: SCIM_TEMPLATE, ...options };
      job = await graph.post<Job>(`${synchronizationPath(handle)}/jobs`, body);
    });
  } else if (Object.keys(options).length > 0) {
    const changed = Object.keys(options).join(', ');
    plan.step('jobLimits', 'update', `${what}: ${changed}`, place, (graph) =>
      graph.patch(path(), options),
    );
  }

  if (given.users ?? given.groups) {
    const stored = held && (await reader.get<SynchronizationSchemaResponse>(`${path()}/schema`));
    const here = place.at(given.users ? 'users' : 'groups');
    const schema = await attempt(here, () => newSchema(stored, given));
    if (schema) {
      plan.step('provisioning', 'update', `${what}: mappings`, place, (graph) =>
        graph.put(`${path()}/schema`, schema),
      );
    }
  }

  const target = reader ? await targetOf(reader, handle) : NO_TARGET;
  const edit = targetEdit(target, given, place);
  if (Object.keys(edit).length > 0) {
    plan.step(
      'provisioning',
      'update',
      `${what}: ${Object.keys(edit).join(', ')}`,
      place,
      (graph) => editTarget(graph, handle, edit),
    );
  }

  // A job that someone has paused stays so, unless the file says otherwise.
  const state = held?.schedule.state ?? 'Disabled';
  // An export has no token, so a copy of a tenant sends nothing to the original's applications.
  const hasAddress = (given.address ?? target.address) !== undefined;
  const isToStart = state === 'Disabled' && hasAddress && given.token !== undefined;
  const { enabled = state === 'Active' || isToStart } = given;
  if (enabled === (state === 'Active')) return;
  const action = enabled ? 'start' : 'pause';
  plan.step(
    enabled ? 'provisioning' : 'jobLimits',
    'update',
    `${what}: ${action}`,
    place,
    (graph) => graph.post(`${path()}/${action}`),
  );
}
