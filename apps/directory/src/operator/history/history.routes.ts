import { DiffResponse, RollbackResponse, schemaOf } from '#schema';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { RollBack } from '../../resources/rollback/roll-back.command.js';
import { fieldsOf } from '../http/dto.js';
import { readDto } from '../http/dto.pipe.js';
import { declaredIn, namesOf } from '../http/parameters.js';
import { CompareMoments } from './diff.js';
import { DiffDto, RollbackDto } from './history.dto.js';

export const HISTORY_ROUTES: GraphRoute[] = [
  typedRoute({
    method: 'GET',
    path: 'tenantry/diff',
    permissions: ['AuditLog.Read.All'],
    summary: 'Say what differs between two moments, with old and new values',
    response: DiffResponse,
    options: namesOf(DiffDto),
    handle: ({ services, tenantId, options }) =>
      services.queries.execute(
        new CompareMoments(tenantId, readDto(DiffDto, declaredIn(DiffDto, options))),
      ),
  }),
  typedRoute({
    method: 'POST',
    path: 'tenantry/rollback',
    // This opens the plan. Each change needs the permission that would make it by hand.
    permissions: ['AuditLog.Read.All'],
    summary: 'Set back to a point whatever the caller has the permissions to change, or plan that',
    body: schemaOf(fieldsOf(RollbackDto), 'create'),
    response: RollbackResponse,
    handle: (call) => call.execute(RollBack, readDto(RollbackDto, call.body)),
  }),
];
