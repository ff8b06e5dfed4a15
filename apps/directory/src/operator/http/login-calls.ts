import type { FastifyRequest } from 'fastify';
import { systemIn } from '../../core/callers/caller.js';
import type { Origin } from '../../core/commits/unit-of-work.js';

/** How long a write that login asks for waits for SYNC, while the user waits for their page. */
export const SYNC_WAIT_MS = 8_000;

/**
 * The origin of a user's change to their own account. It holds every permission, so the command
 * itself must check what the user may do.
 */
export function ownChange(request: FastifyRequest, tenantId: string, userId: string): Origin {
  return { caller: { ...systemIn(tenantId), actor: userId }, correlationId: request.id };
}
