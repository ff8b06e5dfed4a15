import { field } from '#sign-in';
import { ACCOUNT_HOME_PATH as ROOT } from '../../flow/login-request.js';

export const ACCOUNT_PATH = {
  applications: ROOT,
  methods: `${ROOT}/methods`,
  password: `${ROOT}/password`,
  authenticator: `${ROOT}/methods/authenticator`,
  passkey: `${ROOT}/methods/passkey`,
  recoveryCodes: `${ROOT}/methods/recovery-codes`,
  removeMethod: `${ROOT}/methods/remove`,
  sessions: `${ROOT}/sessions`,
  endSessions: `${ROOT}/sessions/end`,
  consents: `${ROOT}/consents`,
  signIns: `${ROOT}/sign-ins`,
} as const;

/** The page that asks whether to do something to the thing with this id. */
export function pathWithId(path: string, id: string): string {
  return `${path}?id=${encodeURIComponent(id)}`;
}

/** The field `id` of a form or a query, cut so that it fits in a ticket. */
export function idIn(fields: unknown): string {
  return (field(fields, 'id') ?? '').replace(/[^\w-]/g, '_').slice(0, 64);
}
