import type { DeliveryStatusResponse } from '#schema';
import { note } from '#terminal';

export function warnUnlessDelivering({ delivering }: DeliveryStatusResponse): void {
  if (!delivering) note('warning: nothing delivers. Start a process with `--role delivery`.');
}
