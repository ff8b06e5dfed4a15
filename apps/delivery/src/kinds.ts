import type { Provider, Type } from '@nestjs/common';
import type { DeliveryKind } from './engine/kind.js';

/** Each kind of delivery. */
export const KINDS: Type<DeliveryKind>[] = [];

/** The other providers that the kinds inject. */
export const KIND_PROVIDERS: Provider[] = [];
