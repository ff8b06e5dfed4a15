import { Module, type DynamicModule, type Type } from '@nestjs/common';
import { CoreModule } from '../core/core.module.js';
import { Authenticator } from './authenticator.js';
import { Batch } from './batch.js';
import { CloudMetadataController } from './cloud-metadata.controller.js';
import { Dispatcher } from './dispatcher.js';
import { GraphApi } from './graph-api.js';
import { GraphController } from './graph.controller.js';
import { OpenApiController } from './openapi/openapi.controller.js';
import { CountObjectsHandler, ListObjectsHandler } from './queries.js';
import { ReadLimiter } from './read-limiter.js';
import { RefusedWrites } from './refused-writes.js';
import { GraphServices } from './services.js';

/** The engine behind `/v1.0`: authentication, routing, queries, `$batch` and OpenAPI. */
@Module({
  imports: [CoreModule],
  controllers: [CloudMetadataController, GraphController, OpenApiController],
  providers: [
    Authenticator,
    Batch,
    CountObjectsHandler,
    Dispatcher,
    GraphServices,
    ListObjectsHandler,
    ReadLimiter,
    RefusedWrites,
  ],
  exports: [Authenticator, ReadLimiter, RefusedWrites],
})
export class GraphModule {
  /** The modules that are given must export `BrowserSessions` and `Simulator`. */
  static serving(api: GraphApi, ...imports: Type[]): DynamicModule {
    return {
      module: GraphModule,
      imports,
      providers: [{ provide: GraphApi, useValue: api }],
    };
  }
}
