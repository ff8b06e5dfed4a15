import type { Provider, Type } from '@nestjs/common';
import type { DeliveryKind } from './engine/kind.js';
import { SubscriptionKind } from './notifications/subscription-kind.js';
import { ScimKind } from './scim/scim.kind.js';

/** Each kind of delivery. */
export const KINDS: Type<DeliveryKind>[] = [ScimKind, SubscriptionKind];

/** The other providers that the kinds inject. */
export const KIND_PROVIDERS: Provider[] = [];
