import { All, Controller, Get, HttpCode, Param, Post, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { fold, notFound } from '#domain';
import { ApiError } from '#platform';
import { ObjectFinder } from '../engine/object-finder.js';
import { listResponse, search } from '../engine/search.js';
import {
  resourceTypes,
  schemas,
  SCIM_RESOURCES,
  serviceProviderConfig,
  type Described,
} from './discovery.js';
import { ScimEndpoint, WITH_BODY } from './scim-endpoint.js';
import { ScimErrorFilter } from './scim-error.filter.js';
import { bodyOf, ScimRequests } from './scim-requests.js';

function one(all: readonly Described[], name: string): Described {
  const found = all.find(({ id }) => fold(id) === fold(name));
  if (!found) throw notFound(name);
  return found;
}

const METHODS: readonly (readonly [path: RegExp, allow: string])[] = [
  [/^(ServiceProviderConfig|(Schemas|ResourceTypes)(\/[^/]+)?)\/?$/i, 'GET'],
  [/^((Users|Groups)\/)?\.search\/?$/i, 'POST'],
  [/^(Users|Groups)\/?$/i, 'GET, POST'],
  [/^(Users|Groups)\/[^/]+\/?$/i, 'GET, PUT, PATCH, DELETE'],
];

function refusalOf(path: string): ApiError {
  const allow = METHODS.find(([pattern]) => pattern.test(path))?.[1];
  if (allow) return new ApiError(405, 'MethodNotAllowed', `This path takes ${allow}.`, { allow });
  return new ApiError(404, 'NotFound', 'There is no such route. Users and Groups are served here.');
}

/** Serves discovery, and whatever else under `/scim/v2` belongs to no one type of resource. */
@Controller('scim/v2')
@UseFilters(ScimErrorFilter)
export class ServiceController {
  constructor(
    private readonly requests: ScimRequests,
    private readonly finder: ObjectFinder,
  ) {}

  @Get('ServiceProviderConfig')
  @ScimEndpoint('Say which parts of SCIM are supported')
  config(@Res() reply: FastifyReply): Promise<void> {
    return this.requests.read(reply, [], ({ baseUrl }) => serviceProviderConfig(baseUrl));
  }

  @Get('ResourceTypes')
  @ScimEndpoint('List the types of resource')
  types(@Res() reply: FastifyReply): Promise<void> {
    return this.requests.read(reply, [], ({ baseUrl }) => listResponse(resourceTypes(baseUrl)));
  }

  @Get('ResourceTypes/:resourceType')
  @ScimEndpoint('Read a type of resource')
  type(@Param('resourceType') name: string, @Res() reply: FastifyReply): Promise<void> {
    return this.requests.read(reply, [], ({ baseUrl }) => one(resourceTypes(baseUrl), name));
  }

  @Get('Schemas')
  @ScimEndpoint('List the schemas')
  schemas(@Res() reply: FastifyReply): Promise<void> {
    return this.requests.read(reply, [], ({ baseUrl }) => listResponse(schemas(baseUrl)));
  }

  @Get('Schemas/:urn')
  @ScimEndpoint('Read a schema')
  schema(@Param('urn') urn: string, @Res() reply: FastifyReply): Promise<void> {
    return this.requests.read(reply, [], ({ baseUrl }) => one(schemas(baseUrl), urn));
  }

  @Post('.search')
  @HttpCode(200)
  @ScimEndpoint('List users and then groups, with the query in the body', WITH_BODY)
  search(@Res() reply: FastifyReply): Promise<void> {
    const needs = SCIM_RESOURCES.map(({ read }) => read);
    return this.requests.read(reply, needs, (call) =>
      search(call, this.finder, SCIM_RESOURCES, bodyOf(reply.request)),
    );
  }

  @All('*')
  @ScimEndpoint("Refuse any other request, in SCIM's terms", { isUnlisted: true })
  other(@Param('*') path: string, @Res() reply: FastifyReply): Promise<void> {
    return this.requests.read(reply, [], () => Promise.reject(refusalOf(path)));
  }
}
