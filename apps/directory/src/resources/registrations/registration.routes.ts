import { randomUUID } from 'node:crypto';
import type { ApplicationSamlSettings, OAuthProperties } from '#domain';
import type { Settings } from '#platform';
import type { APPLICATION_PROPERTIES, Changes, SERVICE_PRINCIPAL_PROPERTIES } from '#schema';
import type { Call } from '../../graph/call.js';
import { created, entity } from '../../graph/presentation.js';
import type { ResourceNames } from '../../graph/resource.js';
import type { GraphRoute } from '../../graph/route.js';
import { NewCredentials } from '../credentials/new-credentials.js';
import { deleteRoute } from '../deleted-items/delete-route.js';
import { isOwningClient, WRITE_APPLICATIONS } from '../ownership/owning-clients.js';
import { referenceRoutes } from '../references/reference.routes.js';
import { credentialRoutes } from './credential.routes.js';
import { storedInfo } from './info.js';
import {
  Register,
  UpdateRegistration,
  type RegisteredType,
  type RegistrationInput,
} from './registration.commands.js';

export type ApplicationBody = Changes<typeof APPLICATION_PROPERTIES>;

/** An application or a service principal as a request gives it, under the stored names. */
export type RegistrationBody = Changes<typeof SERVICE_PRINCIPAL_PROPERTIES> &
  Omit<ApplicationBody, 'api' | 'web' | 'spa' | 'publicClient' | 'identifierUris'> &
  OAuthProperties &
  Pick<ApplicationSamlSettings, 'replyUrlIndexes'> &
  NonNullable<ApplicationBody['api']>;

export function ownOriginsIn({ url, directoryUrl, stsUrl, loginUrl }: Settings): string[] {
  return [url, directoryUrl, stsUrl, loginUrl];
}

export function ownOriginsOf(call: Call): string[] {
  return ownOriginsIn(call.services.settings);
}

export function inputOf(
  call: Call,
  type: RegisteredType,
  id: string,
  body: RegistrationBody,
): [RegistrationInput, NewCredentials] {
  const {
    appId,
    keyCredentials,
    passwordCredentials,
    info,
    'owners@odata.bind': owners,
    ...rest
  } = body;
  const credentials = new NewCredentials(call, id);
  const properties = {
    ...rest,
    ...storedInfo(info),
    keyCredentials: keyCredentials?.map((key) => credentials.keyOrKept(key)),
    passwordCredentials: passwordCredentials?.map((password) => credentials.password(password)),
  };
  return [{ type, id, properties, owners, ownOrigins: ownOriginsOf(call) }, credentials];
}

export async function register(
  call: Call,
  type: RegisteredType,
  body: RegistrationBody,
): Promise<object> {
  const [input, credentials] = inputOf(call, type, call.idOfNewObject(randomUUID()), body);
  const creatorId = isOwningClient(call) ? call.caller.actor : undefined;
  const appId = body.appId ?? randomUUID();
  const object = await call.execute(Register, { ...input, appId, creatorId });
  return { ...(await created(call, object)), ...credentials.revealedIn(object) };
}

/** Returns no body, for a 204, unless the update generated a key, which has to be shown. */
export async function amendRegistration(
  call: Call,
  type: RegisteredType,
  id: string,
  body: RegistrationBody,
): Promise<object | undefined> {
  const [input, credentials] = inputOf(call, type, id, body);
  const object = await call.execute(UpdateRegistration, input);
  if (!credentials.madeAnyIn(object)) return undefined;
  return { ...(await entity(call, object)), ...credentials.revealedIn(object) };
}

/** The routes that applications and service principals both have. */
export function registrationRoutes(resource: ResourceNames<RegisteredType>): GraphRoute[] {
  return [
    deleteRoute(resource),
    ...credentialRoutes(resource, WRITE_APPLICATIONS),
    ...referenceRoutes(resource, 'owner', WRITE_APPLICATIONS),
  ];
}
