import { guid, oneOf, PREVIEW_PROTOCOLS, TokenPreviewResponse } from '#schema';
import { unavailable } from '#platform';
import { sealPreviewRequest, TOKEN_PREVIEW_PATH, type PreviewRequest } from '#sign-in';
import type { Call } from '../../graph/call.js';
import { objectAt } from '../../graph/object-lookup.js';
import { typedRoute } from '../../graph/route.js';
import { SERVICE_PRINCIPALS } from '../../resources/service-principals/service-principal.resource.js';

const FOR_ROLES = { needsRole: true } as const;

/** Only the STS builds claims, and it may be another process. */
async function askSts({ services }: Call, request: PreviewRequest): Promise<TokenPreviewResponse> {
  const { connectToSts, UnreachableError } = await import('#client');
  const { url, transport } = connectToSts(services.settings, '');
  const ticket = sealPreviewRequest(services.keyring, request, services.clock.now());
  const { status, body } = await transport
    .send(
      'POST',
      new URL(`${url}/${request.tenantId}/${TOKEN_PREVIEW_PATH}`),
      { 'content-type': 'application/x-www-form-urlencoded', connection: 'close' },
      new URLSearchParams({ ticket }).toString(),
    )
    .catch((error: unknown) => {
      if (!(error instanceof UnreachableError)) throw error;
      throw unavailable(`The directory cannot reach the STS at ${url}.`);
    });
  const { preview } = (body ?? {}) as { preview?: TokenPreviewResponse | null };
  if (preview) return preview;
  throw unavailable(`The STS answered ${status}, and gave no preview.`);
}

export const TOKEN_PREVIEW_ROUTE = typedRoute({
  method: 'GET',
  path: 'servicePrincipals/{id}/tokenPreview',
  permissions: ['Directory.Read.All', ...SERVICE_PRINCIPALS.read],
  forUsers: FOR_ROLES,
  summary:
    'The claims that a user would get, or why they would be refused. The caller must also be able to read users',
  response: TokenPreviewResponse,
  options: ['forUser', 'protocol'],
  handle: async (call) => {
    const { appId } = await objectAt(call, SERVICE_PRINCIPALS);
    call.demand(['User.Read.All'], FOR_ROLES);
    const userId = guid.read(call.options.get('forUser') ?? '', 'forUser');
    const protocol = oneOf(...PREVIEW_PROTOCOLS).read(
      call.options.get('protocol') ?? 'saml',
      'protocol',
    );
    await call.state.require(userId, 'user');
    return askSts(call, { tenantId: call.tenantId, appId, userId, protocol });
  },
});
