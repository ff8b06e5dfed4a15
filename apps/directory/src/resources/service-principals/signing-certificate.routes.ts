import { randomUUID } from 'node:crypto';
import {
  badValue,
  NEW_SIGNING_CERTIFICATE,
  SigningCertificateResponse,
  type Creation,
  type TypeOf,
} from '#schema';
import { generateTokenSigningKey } from '#secrets';
import type { Call } from '../../graph/call.js';
import { idOf } from '../../graph/object-lookup.js';
import type { GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { keyView } from '../credentials/credential.views.js';
import { newPassword } from '../credentials/new-credentials.js';
import { WRITE_APPLICATIONS } from '../ownership/owning-clients.js';
import { SERVICE_PRINCIPALS } from './service-principal.resource.js';
import {
  AddSigningCertificate,
  type NewSigningCertificate,
} from './signing-certificate.commands.js';

const DEFAULT_NAME = 'CN=Tenantry token signing';
const LONGEST_YEARS = 3;
/** A caller that works out three years by its own clock may be a little ahead. */
const LEEWAY_MS = 86_400_000;

/** A certificate's dates are in whole seconds. */
function secondOf(time: string): number {
  return new Date(time).setUTCMilliseconds(0);
}

function endOf(wanted: string | null | undefined, now: number): number {
  const start = new Date(now);
  const latest = start.setUTCFullYear(start.getUTCFullYear() + LONGEST_YEARS);
  const end = wanted ? secondOf(wanted) : latest;
  if (end > now && end <= latest + LEEWAY_MS) return end;
  throw badValue('endDateTime', `it must be in the future, and within ${LONGEST_YEARS} years`);
}

/** Makes a certificate for the principal with this id, and stores nothing. */
export async function newSigningCertificate(
  call: Call,
  id: string,
  body: Creation<typeof NEW_SIGNING_CERTIFICATE>,
): Promise<{
  certificate: NewSigningCertificate;
  shown: TypeOf<typeof SigningCertificateResponse>;
}> {
  const now = secondOf(call.time);
  const end = endOf(body.endDateTime, now);
  const displayName = body.displayName ?? DEFAULT_NAME;
  const { sealedPrivateKey, certificate, thumbprint } = await generateTokenSigningKey(
    call.services.keyring,
    { tenantId: call.tenantId, principalId: id },
    { commonName: displayName.slice('CN='.length), now, end },
  );
  const shared = {
    keyId: randomUUID(),
    displayName,
    customKeyIdentifier: thumbprint,
    startDateTime: new Date(now).toISOString(),
    endDateTime: new Date(end).toISOString(),
  };
  const key = { ...shared, type: 'AsymmetricX509Cert', certificate, thumbprint } as const;
  const verify = { ...key, keyId: randomUUID(), usage: 'Verify' } as const;
  const made: NewSigningCertificate = {
    id,
    keys: [verify, { ...key, usage: 'Sign', sealedPrivateKey }],
    // Entra ID lists a password for the private key, and tools expect it. Nobody knows this one.
    password: { ...newPassword(shared, call.time).credential, hint: '' },
  };
  // As in Entra ID, the answer shows the public key under the id of the private one.
  const shown = { ...keyView(verify), keyId: key.keyId, key: certificate, thumbprint };
  return { certificate: made, shown };
}

export const ADD_SIGNING_CERTIFICATE: GraphRoute = actionRoute({
  path: 'servicePrincipals/{id}/addTokenSigningCertificate',
  permissions: WRITE_APPLICATIONS,
  summary: 'Make a certificate that signs its tokens once it is preferred',
  response: SigningCertificateResponse,
  parameters: NEW_SIGNING_CERTIFICATE,
  handle: async (call, body) => {
    const id = await idOf(call, SERVICE_PRINCIPALS);
    const { certificate, shown } = await newSigningCertificate(call, id, body);
    await call.execute(AddSigningCertificate, certificate);
    return call.inContext('microsoft.graph.selfSignedCertificate', shown);
  },
});
