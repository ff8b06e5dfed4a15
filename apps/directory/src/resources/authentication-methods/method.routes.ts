import { randomUUID } from 'node:crypto';
import {
  fold,
  kindOfMethod,
  METHOD_KINDS,
  type AccessPass,
  type MethodKind,
  type ShownMethodKind,
} from '#domain';
import { ACCESS_PASS_PROPERTIES, MethodResponse, PASS_MINUTES } from '#schema';
import { codeDigestOf, generateCode } from '#secrets';
import { objectAt } from '../../graph/object-lookup.js';
import type { GraphRoute } from '../../graph/route.js';
import { shortListRoutes } from '../../graph/short-list.js';
import { actionRoute } from '../../graph/write-routes.js';
import { USERS } from '../users/user.resource.js';
import { anotherUser, METHODS, READ_METHODS, WRITE_METHODS } from './method-access.js';
import { ListMethods } from './method-list.js';
import { GiveAccessPass, RemoveMethod } from './method.commands.js';
import { methodView } from './method.view.js';
import { PASSWORD_RESET_ROUTES } from './password-reset.routes.js';
import { REGISTRATION_REPORT_ROUTES } from './registration-report.routes.js';

const REMOVABLE: readonly MethodKind[] = ['recovery-code', 'totp', 'passkey', 'access-pass'];

/** Without a kind, the routes are those of all methods together. */
function readRoutes(kind?: ShownMethodKind): GraphRoute[] {
  const collection = kind ? METHOD_KINDS[kind].collection : 'methods';
  return shortListRoutes({
    ...READ_METHODS,
    path: `${METHODS}/${collection}`,
    key: 'methodId',
    what: `a user's ${kind ? collection : 'sign-in methods'}`,
    graphType: 'authenticationMethod',
    item: MethodResponse,
    read: async (call) => {
      const user = await objectAt(call, USERS);
      const all = await call.services.queries.execute(new ListMethods(user));
      const items = all.filter((method) => !kind || kindOfMethod(method) === kind);
      return { context: `users('${user.id}')/authentication/${collection}`, items };
    },
  });
}

function removeRoute(kind: MethodKind): GraphRoute {
  const { collection } = METHOD_KINDS[kind];
  return {
    method: 'DELETE',
    path: `${METHODS}/${collection}/{methodId}`,
    permissions: WRITE_METHODS,
    summary: `Remove one of another user's ${collection}`,
    status: 204,
    handle: async (call) => {
      const { id: userId } = await anotherUser(call);
      return call.execute(RemoveMethod, { userId, kind, id: fold(call.key('methodId').value) });
    },
  };
}

const PASSES = METHOD_KINDS['access-pass'].collection;

const GIVE_PASS = actionRoute({
  path: `${METHODS}/${PASSES}`,
  permissions: WRITE_METHODS,
  summary: 'Give another user a temporary access pass, in place of any that they have',
  status: 201,
  response: MethodResponse,
  parameters: ACCESS_PASS_PROPERTIES,
  handle: async (call, { startDateTime, lifetimeInMinutes, isUsableOnce }) => {
    const { id: userId } = await anotherUser(call);
    const { keyring, clock } = call.services;
    const [code, createdDateTime] = [generateCode(), call.time];
    const pass: AccessPass = {
      kind: 'access-pass',
      id: randomUUID(),
      createdDateTime,
      sealedDigest: codeDigestOf(keyring, userId, code),
      startDateTime: startDateTime ?? createdDateTime,
      lifetimeInMinutes: lifetimeInMinutes ?? PASS_MINUTES.usual,
      isUsableOnce: isUsableOnce ?? false,
    };
    await call.execute(GiveAccessPass, { userId, pass });
    call.responseHeaders.location = call.link(
      `users/${userId}/authentication/${PASSES}/${pass.id}`,
    );
    return call.inContext(`users('${userId}')/authentication/${PASSES}/$entity`, {
      ...methodView(pass, clock.now()),
      temporaryAccessPass: code,
    });
  },
});

export const AUTHENTICATION_METHOD_ROUTES: GraphRoute[] = [
  ...readRoutes(),
  ...readRoutes('password'),
  ...REMOVABLE.flatMap((kind) => [...readRoutes(kind), removeRoute(kind)]),
  GIVE_PASS,
  ...PASSWORD_RESET_ROUTES,
  ...REGISTRATION_REPORT_ROUTES,
];
