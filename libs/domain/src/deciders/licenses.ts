import { event, type NewEvent } from '../events/event.js';
import type { AssignedLicense, User } from '../model/people.js';
import type { SubscribedSku } from '../model/tenancy.js';
import { updated } from './differences.js';
import { invalid } from './refusal.js';

export function skuObjectId(tenantId: string, skuId: string): string {
  return `${tenantId}_${skuId}`;
}

export interface LicenseState {
  readonly user: User;
  /** Those of the tenant's SKUs that the user has or the command names. */
  readonly skus: readonly SubscribedSku[];
}

function seatsCounted(sku: SubscribedSku, by: number): NewEvent {
  return event('SkuUpdated', sku, { consumedUnits: sku.consumedUnits + by });
}

function holds(licenses: readonly AssignedLicense[], skuId: string): boolean {
  return licenses.some((license) => license.skuId === skuId);
}

function checkAddition(
  { user, skus }: LicenseState,
  { skuId, disabledPlans }: AssignedLicense,
): void {
  const sku = skus.find((candidate) => candidate.skuId === skuId);
  if (!sku) throw invalid(`License ${skuId} does not correspond to a valid company License.`);
  if (!user.usageLocation) {
    throw invalid(
      'License assignment cannot be done for user with invalid usage location: set usageLocation.',
    );
  }
  const plans = sku.servicePlans.map(({ servicePlanId }) => servicePlanId);
  const unknown = disabledPlans.find((plan) => !plans.includes(plan));
  if (unknown) throw invalid(`Service plan ${unknown} is not part of license ${skuId}.`);
  if (!holds(user.assignedLicenses ?? [], skuId) && sku.consumedUnits >= sku.seats) {
    throw invalid(`Subscription with SKU ${skuId} does not have any available licenses.`);
  }
}

export function decideAssignLicenses(
  state: LicenseState,
  { add, remove }: { add: readonly AssignedLicense[]; remove: readonly string[] },
): NewEvent[] {
  const before = state.user.assignedLicenses ?? [];
  const named = [...add.map(({ skuId }) => skuId), ...remove];
  if (new Set(named).size < named.length) throw invalid('A license is named more than once.');
  for (const license of add) checkAddition(state, license);
  const missing = remove.find((skuId) => !holds(before, skuId));
  if (missing) throw invalid(`User does not have a corresponding license ${missing}.`);

  const after = [...before.filter(({ skuId }) => !named.includes(skuId)), ...add];
  const seats = state.skus.flatMap((sku) => {
    const by = Number(holds(after, sku.skuId)) - Number(holds(before, sku.skuId));
    return by === 0 ? [] : [seatsCounted(sku, by)];
  });
  return [...updated('LicensesChanged', state.user, { assignedLicenses: after }), ...seats];
}

/** A deleted user takes up no seats. */
export function decideFreeSeats({ skus }: LicenseState): NewEvent[] {
  return skus.map((sku) => seatsCounted(sku, -1));
}

/** A restored user gets back the licences that still have a seat. */
export function decideRetakeSeats({ user, skus }: LicenseState): NewEvent[] {
  const open = skus.filter((sku) => sku.consumedUnits < sku.seats);
  const assignedLicenses = (user.assignedLicenses ?? []).filter((license) =>
    open.some(({ skuId }) => skuId === license.skuId),
  );
  const seats = open.map((sku) => seatsCounted(sku, 1));
  return [...updated('LicensesChanged', user, { assignedLicenses }), ...seats];
}

export type Subscription = Pick<
  SubscribedSku,
  'skuId' | 'skuPartNumber' | 'seats' | 'servicePlans'
>;

export function decideSubscribe(
  sku: SubscribedSku | undefined,
  { tenantId, wanted }: { tenantId: string; wanted: Subscription },
): NewEvent[] {
  if (!sku) {
    const subject = {
      objectType: 'subscribedSku',
      id: skuObjectId(tenantId, wanted.skuId),
    } as const;
    return [event('SkuSubscribed', subject, { ...wanted, consumedUnits: 0 })];
  }
  if (wanted.seats < sku.consumedUnits) {
    throw invalid(`${sku.consumedUnits} seats are in use, which is more than ${wanted.seats}.`);
  }
  return updated('SkuUpdated', sku, wanted);
}

export function decideCancelSku(sku: SubscribedSku): NewEvent[] {
  if (sku.consumedUnits > 0) throw invalid(`${sku.consumedUnits} seats are still in use.`);
  return [event('SkuCancelled', sku)];
}
