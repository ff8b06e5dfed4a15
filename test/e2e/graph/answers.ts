import { expect } from 'vitest';
import type { Api } from '../../support/http.js';

/** An answer as `[status]` or, if it is an error, `[status, code, message]`. */
export async function outcome(api: Api, method: string, path: string, body?: unknown) {
  const answer = await api.send(method, path, body);
  const error = answer.body?.error;
  return error ? [answer.status, error.code, error.message] : [answer.status];
}

const saying = (words: string) => expect.stringContaining(words);

export const invalid = (words: string) => [400, 'Request_BadRequest', saying(words)];
export const malformed = (words: string) => [400, 'BadRequest', saying(words)];
export const unsupported = (words: string) => [400, 'Request_UnsupportedQuery', saying(words)];

export const DENIED = [
  403,
  'Authorization_RequestDenied',
  'Insufficient privileges to complete the operation.',
];

export const missing = (id: string) => [
  404,
  'Request_ResourceNotFound',
  `Resource '${id}' does not exist or one of its queried reference-property objects are not present.`,
];

export const duplicate = (property: string) => [
  400,
  'Request_BadRequest',
  `Another object with the same value for property ${property} already exists.`,
];

export const nameInUse = (name: string) => [
  409,
  'Request_MultipleObjectsWithSameKeyValue',
  `The service principal cannot be created, updated, or restored because the service principal name ${name} is already in use.`,
];

export const noSuchApplication = (appId: string) => [
  400,
  'Request_BadRequest',
  `The appId '${appId}' of the service principal does not reference a valid application object.`,
];

export const idsOf = (objects: { id: string }[]) => objects.map(({ id }) => id).sort();

/** The ids in a collection, sorted, through all of its pages. */
export const listed = async (api: Api, path: string) => idsOf(await api.list(path));
