import { Module } from '@nestjs/common';
import { KIND_PROVIDERS, KINDS } from './kinds.js';

@Module({ providers: [...KINDS, ...KIND_PROVIDERS] })
export class DeliveryModule {}
