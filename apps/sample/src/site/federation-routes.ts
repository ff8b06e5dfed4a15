import { ACTION, readParameters, type Metadata, type SignIn } from '#relying-party';
import type { Sessions } from './sessions.js';
import { REPLY_PATH, type Site } from './site.js';

export interface Federation<S extends SignIn> {
  validate(form: unknown): Promise<S>;
  signOutUrl(signIn: S): Promise<string>;
  metadata(): Promise<Metadata>;
}

// A token service shows the answer to a clean-up request as an image.
const TICK =
  '<svg xmlns="http://www.w3.org/2000/svg" width="16" height="16">' +
  '<path d="M2 9l4 4 8-10" fill="none" stroke="#2a9d57" stroke-width="2"/></svg>';

function sameOrigin(a: string, b: string): boolean {
  return URL.canParse(a) && new URL(a).origin === new URL(b).origin;
}

/** Receiving a token and signing out. Anyone may call these; each acts on the caller's cookies. */
export function addFederationRoutes<S extends SignIn>(
  { server }: Site,
  sessions: Sessions<S>,
  federation: Federation<S>,
): void {
  server.post(REPLY_PATH, async (request, reply) => {
    const ticket = sessions.park(await federation.validate(request.body));
    return reply.redirect(`/signed-in/${ticket}`, 303);
  });

  server.get<{ Params: { ticket: string } }>('/signed-in/:ticket', (request, reply) => {
    sessions.complete(request, reply, request.params.ticket);
    return reply.redirect('/', 303);
  });

  server.post('/sign-out', async (request, reply) => {
    const signIn = sessions.current(request);
    if (!signIn) return reply.redirect('/', 303);
    sessions.end(request, reply);
    return reply.redirect(await federation.signOutUrl(signIn), 303);
  });

  server.get(REPLY_PATH, async (request, reply) => {
    const { wa, wreply } = readParameters(request.query);
    if (wa !== ACTION.signOutCleanup) return reply.redirect('/', 303);
    sessions.end(request, reply);
    reply.header('cache-control', 'no-store');
    // Some token services visit each application by redirect, and ask for the browser back.
    if (wreply && sameOrigin(wreply, (await federation.metadata()).passiveEndpoint)) {
      return reply.redirect(new URL(wreply).href, 303);
    }
    return reply.type('image/svg+xml').send(TICK);
  });
}
