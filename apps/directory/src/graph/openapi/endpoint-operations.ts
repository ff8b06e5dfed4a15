import { type Access, type Settings } from '#platform';
import { schema } from '#schema';
import { answer, content, jsonRequest, reference, type Operation } from './operation.js';
import { parametersOf } from './parameters.js';
import type { RoleRoute } from './role-routes.js';

const CALLERS: Record<Exclude<Access, 'permission'>, { who: string; schemes: string[] }> = {
  anyone: { who: 'Needs no bearer token.', schemes: [] },
  operator: { who: 'Needs the operator token.', schemes: ['operatorToken'] },
  metrics: {
    who: 'Needs the operator token or the metrics token.',
    schemes: ['operatorToken', 'metricsToken'],
  },
  scim: {
    who: 'Needs a SCIM token, or an access token with the permission that Graph asks for the same.',
    schemes: ['scimToken', 'accessToken'],
  },
  login: { who: "Only Tenantry's own login role calls it.", schemes: ['loginToken'] },
};

const REDIRECT = { '3XX': { description: 'If a sign-in or sign-out goes on elsewhere.' } };

function tagOf({ role, path }: RoleRoute): string {
  if (role !== 'directory') return role;
  if (path.startsWith('/ops/')) return 'operator';
  if (path.startsWith('/scim/')) return 'scim';
  return path.startsWith('/console') ? 'console' : 'server';
}

function requestBodyOf({ body, form, consumes }: RoleRoute): object | undefined {
  if (consumes) return content(consumes, schema.string);
  if (!form) return jsonRequest(body);
  const fields = schema.object(
    Object.fromEntries(form.map((name) => [name, schema.optional(schema.string)])),
  );
  return content('application/x-www-form-urlencoded', fields);
}

function responsesOf(route: RoleRoute): object {
  const { role, status = 200, response, produces } = route;
  const signsIn = role !== 'directory';
  const isPage = (signsIn || tagOf(route) === 'console') && !response && status !== 204;
  const mediaType = produces ?? (isPage ? 'text/html' : 'application/json');
  const body = response ?? (mediaType.endsWith('json') ? { type: 'object' } : schema.string);
  const apiError = route.access === 'scim' ? 'scimError' : 'graphError';
  const refusal = isPage ? 'errorPage' : signsIn ? 'oauthError' : apiError;
  return {
    ...answer(status, status === 204 || status >= 300 ? {} : content(mediaType, body)),
    ...(route.mayBeEmpty && answer(204, {})),
    ...(isPage && mediaType !== 'application/xml' && REDIRECT),
    default: reference('responses', refusal),
  };
}

/** All but `/v1.0/*` and its alias `/beta/*`, which the directory's own table spells out. */
export function endpointOperations(routes: readonly RoleRoute[], settings: Settings): Operation[] {
  const { directoryUrl, stsUrl, loginUrl } = settings;
  return routes.flatMap((route) => {
    const { method, role, access, summary } = route;
    if (access === 'permission' || route.isUnlisted) return [];
    const path = route.path.replace(/:(\w+)/g, '{$1}').replace(/\*$/, '{path}');
    const server = role === 'sts' ? stsUrl : role === 'login' ? loginUrl : directoryUrl;
    const details = {
      summary,
      description: CALLERS[access].who,
      'x-access': access,
      security: CALLERS[access].schemes.map((scheme) => ({ [scheme]: [] })),
      parameters: parametersOf(path, route.query),
      requestBody: requestBodyOf(route),
      responses: responsesOf(route),
    };
    return {
      method,
      path,
      server: server === directoryUrl ? undefined : server,
      tag: tagOf(route),
      details,
    };
  });
}
