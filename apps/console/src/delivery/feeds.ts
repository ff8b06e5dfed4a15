import type { UseQueryResult } from '@tanstack/react-query';
import type { DeliveryStatusResponse } from '#schema';
import { LIVE, useRead } from '../api/queries.js';
import type { Need } from '../session/session.js';

export const DELIVERY_PATH = 'tenantry/delivery';
export const READS_DELIVERY: Need = ['Application.Read.All'];

/** The status of the open tenant's provisioning jobs and subscriptions. It keeps itself up to date. */
export function useDelivery(): UseQueryResult<DeliveryStatusResponse> {
  return useRead(DELIVERY_PATH, LIVE);
}
