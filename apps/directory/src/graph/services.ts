import { Inject, Injectable } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { FeedControl } from '#delivery';
import { Clock } from '#domain';
import { Outbound } from '#outbound';
import { SETTINGS, type Settings } from '#platform';
import { Keyring, Passwords } from '#secrets';
import { DeliveryStore, DirectoryStore, ExpiringStore, SignInLog } from '#storage';

/** What the handlers in the route table can use. */
@Injectable()
export class GraphServices {
  constructor(
    @Inject(SETTINGS) readonly settings: Settings,
    readonly commands: CommandBus,
    readonly queries: QueryBus,
    readonly store: DirectoryStore,
    readonly delivery: DeliveryStore,
    readonly feeds: FeedControl,
    readonly expiring: ExpiringStore,
    readonly signIns: SignInLog,
    readonly keyring: Keyring,
    readonly passwords: Passwords,
    readonly outbound: Outbound,
    readonly clock: Clock,
  ) {}
}
