import {
  Controller,
  Delete,
  Get,
  HttpCode,
  Param,
  Patch,
  Post,
  Put,
  Res,
  UseFilters,
  type Type,
} from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { fold, isGuid, notFound } from '#domain';
import { newObjectId } from '../../core/commits/object-ids.js';
import { permissionsToDelete } from '../../resources/deleted-items/delete-route.js';
import { DeleteObject } from '../../resources/deleted-items/deletion.commands.js';
import { ObjectFinder } from '../engine/object-finder.js';
import type { ScimCall } from '../engine/scim-call.js';
import { locationOf, show, type ScimObject, type ScimResource } from '../engine/scim-resource.js';
import { search, selectionOf } from '../engine/search.js';
import type { Values } from '../protocol/attribute.js';
import { readPatch } from '../protocol/patch-request.js';
import { ScimEndpoint, SELECTING, WITH_BODY } from './scim-endpoint.js';
import { ScimErrorFilter } from './scim-error.filter.js';
import { bodyOf, ScimRequests } from './scim-requests.js';

const queryOf = ({ request }: FastifyReply): Values => request.query as Values;

function idOf(given: string): string {
  if (!isGuid(given)) throw notFound(given);
  return fold(given);
}

/** Makes the controller for `/scim/v2/Users` or `/scim/v2/Groups`. */
export function controllerOf(resource: ScimResource, bodyLimit?: number): Type {
  const { type, schema, read, write } = resource;
  const writing = { ...WITH_BODY, query: SELECTING, bodyLimit };

  @Controller(`scim/v2/${resource.endpoint}`)
  @UseFilters(ScimErrorFilter)
  class ResourceController {
    constructor(
      private readonly requests: ScimRequests,
      private readonly finder: ObjectFinder,
    ) {}

    @Get()
    @ScimEndpoint(`List ${type}s`, { query: ['filter', 'startIndex', 'count', ...SELECTING] })
    list(@Res() reply: FastifyReply): Promise<void> {
      return this.requests.read(reply, [read], (call) =>
        search(call, this.finder, [resource], queryOf(reply)),
      );
    }

    @Post('.search')
    @HttpCode(200)
    @ScimEndpoint(`List ${type}s, with the query in the body`, WITH_BODY)
    search(@Res() reply: FastifyReply): Promise<void> {
      return this.requests.read(reply, [read], (call) =>
        search(call, this.finder, [resource], bodyOf(reply.request)),
      );
    }

    @Get(':id')
    @ScimEndpoint(`Read a ${type}`, { query: SELECTING })
    get(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
      return this.requests.read(reply, [read], async (call) => {
        const selection = selectionOf(resource, queryOf(reply));
        return show(call, resource, await call.state.require(idOf(id), type), selection);
      });
    }

    @Post()
    @ScimEndpoint(`Create a ${type}`, { ...writing, status: 201 })
    create(@Res() reply: FastifyReply): Promise<void> {
      return this.change(reply, async (call) => {
        const id = newObjectId(call.caller.tenantId);
        const created = await resource.create(call, id, bodyOf(reply.request));
        void reply.status(201).header('location', locationOf(call, resource, id));
        return created;
      });
    }

    @Put(':id')
    @ScimEndpoint(`Replace a ${type}`, writing)
    replace(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
      return this.change(reply, (call) => resource.replace(call, idOf(id), bodyOf(reply.request)));
    }

    @Patch(':id')
    @ScimEndpoint(`Change a ${type}`, { ...writing, mayBeEmpty: resource.patchesQuietly })
    patch(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
      const run = async (call: ScimCall): Promise<ScimObject> => {
        const limits = { most: resource.mostOperations, pause: () => call.budget.pause() };
        return resource.patch(
          call,
          idOf(id),
          await readPatch(schema, bodyOf(reply.request), limits),
        );
      };
      return this.change(reply, run, resource.patchesQuietly);
    }

    @Delete(':id')
    @ScimEndpoint(`Move a ${type} to the deleted items`, { status: 204 })
    delete(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
      return this.requests.write(reply, permissionsToDelete([type]), (call) =>
        call.execute(DeleteObject, { type, id: idOf(id) }),
      );
    }

    private change(
      reply: FastifyReply,
      run: (call: ScimCall) => Promise<ScimObject>,
      isQuiet = false,
    ): Promise<void> {
      return this.requests.write(reply, write, async (call) => {
        const selection = selectionOf(resource, queryOf(reply));
        const object = await run(call);
        if (isQuiet && !selection.namesAttributes) return undefined;
        const shown = (): Promise<Values> => show(call, resource, object, selection);
        return type === 'group' ? this.requests.limited(call, shown) : shown();
      });
    }
  }
  return ResourceController;
}
