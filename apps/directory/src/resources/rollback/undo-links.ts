import {
  assigned,
  decideLink,
  decideUnlink,
  grantRemoved,
  scopeValues,
  unassigned,
  type AssignedRole,
  type Assignee,
  type ConsentedScope,
  type ReferenceRelation,
  type Reversal,
  type Subject,
} from '#domain';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { grantChange, grantCreation } from '../permission-grants/permission-grant.commands.js';
import { heldAssignment, heldGrant } from './present-value.js';
import { requireLive, stored } from './step.js';

/** A deleted group keeps its members for its restore, so only the far end has to be live. */
export async function undoLink(work: UnitOfWork, reversal: Reversal): Promise<void> {
  const relation = reversal.property as ReferenceRelation;
  const [before, after] = [reversal.before, reversal.after] as (Subject | undefined)[];
  const from = await stored(work, reversal.subject.id);
  const [link] = await work.tenant.links({
    relation,
    from: from.id,
    to: reversal.key || undefined,
  });
  if (before && link) {
    const to = await stored(work, before.id, `The ${relation}`);
    await work.record(decideUnlink({ from, to, exists: true }, { relation }));
  }
  if (!after) return;
  const to = await stored(work, after.id, `The ${relation}`);
  requireLive(to, `The ${relation}`);
  await work.record(decideLink({ from, to, exists: false }, { relation }));
}

// An assignment or a consent comes back under a new id. Refresh tokens name the ones that they were
// issued under, so the old id would revive the tokens that its removal ended.

export async function undoAssignment(work: UnitOfWork, reversal: Reversal): Promise<void> {
  const held = await heldAssignment(work.tenant, reversal);
  if (held) return work.record([unassigned(held)]);
  const { principalId, appRoleId } = reversal.after as AssignedRole;
  const resource = await stored(work, reversal.subject.id);
  const assignee = (await stored(work, principalId, 'The assignee')) as Assignee;
  await work.record([assigned(resource, assignee, { id: work.newId(), appRoleId })]);
}

export async function undoConsent(work: UnitOfWork, reversal: Reversal): Promise<void> {
  const held = await heldGrant(work.tenant, reversal);
  const wanted = reversal.after as ConsentedScope | undefined;
  if (!wanted) return work.record(held ? [grantRemoved(held)] : []);
  const { clientId, resourceId, principalId } = wanted;
  const ends = { client: clientId, resource: resourceId, user: principalId };
  for (const [end, id] of Object.entries(ends)) {
    if (id) requireLive(await stored(work, id, `The ${end}`), `The ${end}`);
  }
  const scopes = scopeValues(wanted.scope);
  await work.record(
    await (held
      ? grantChange(work, held, scopes)
      : grantCreation(work, work.newId(), { ...wanted, scopes })),
  );
}
