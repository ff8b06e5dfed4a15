import { flag, DeliveryStatusResponse } from '#schema';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { DeliveryStatus } from './delivery-status.js';
import { ResumeFeed } from './resume-feed.js';

/** A tenant's own view of its provisioning jobs and subscriptions. */
export const DELIVERY_ROUTES: GraphRoute[] = [
  typedRoute({
    method: 'GET',
    path: 'tenantry/delivery',
    permissions: ['Application.Read.All'],
    forUsers: { needsRole: true },
    summary: "How far each of this tenant's provisioning jobs and subscriptions is behind",
    response: DeliveryStatusResponse,
    handle: ({ services, tenantId }) => services.queries.execute(new DeliveryStatus(tenantId)),
  }),
  actionRoute({
    path: 'tenantry/delivery/{id}/resume',
    permissions: ['Application.ReadWrite.All', 'Synchronization.ReadWrite.All'],
    forUsers: { needsRole: true },
    summary: 'Have a job or a subscription try again now',
    status: 204,
    parameters: { approve: flag },
    handle: (call, { approve }) =>
      call.services.commands.execute(
        new ResumeFeed(
          { caller: call.caller, correlationId: call.request.correlationId },
          call.key().value,
          approve ?? false,
        ),
      ),
  }),
];
