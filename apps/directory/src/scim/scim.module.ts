import { Module, type DynamicModule } from '@nestjs/common';
import { CoreModule } from '../core/core.module.js';
import { MEBIBYTE } from '../graph/request-budget.js';
import { ObjectFinder } from './engine/object-finder.js';
import { ChangeScimGroupHandler, CreateScimGroupHandler } from './groups/group.commands.js';
import { SCIM_GROUPS } from './groups/groups.js';
import { controllerOf } from './http/resource.controller.js';
import { ScimAuthenticator } from './http/scim-authenticator.js';
import { ScimRequests } from './http/scim-requests.js';
import { ServiceController } from './http/service.controller.js';
import { ChangeScimUserHandler, CreateScimUserHandler } from './users/user.commands.js';
import { SCIM_USERS } from './users/users.js';

/** Serves `/scim/v2`, which is a second dialect over the deciders and checks behind Graph. */
@Module({
  imports: [CoreModule],
  // Okta sends all of a group's members in one request.
  controllers: [
    controllerOf(SCIM_USERS),
    controllerOf(SCIM_GROUPS, 4 * MEBIBYTE),
    ServiceController,
  ],
  providers: [
    ChangeScimGroupHandler,
    ChangeScimUserHandler,
    CreateScimGroupHandler,
    CreateScimUserHandler,
    ObjectFinder,
    ScimAuthenticator,
    ScimRequests,
  ],
})
export class ScimModule {
  /** The two dialects share Graph's authenticator, its limit on reads and its record of refusals. */
  static beside(graph: DynamicModule): DynamicModule {
    return { module: ScimModule, imports: [graph] };
  }
}
