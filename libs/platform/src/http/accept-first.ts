import type { FastifyInstance } from 'fastify';

/** More than the one that each new connection brings, so that the line gets shorter. */
const REQUESTS_PER_TURN = 2;

/**
 * Node accepts one connection in each turn of the event loop, and serves every open one in the same
 * turn. Behind a few hundred busy connections, a new one would wait for many seconds. So for as long
 * as connections keep arriving, requests start a few at a time, in order, which keeps turns short.
 */
export function acceptConnectionsFirst(server: FastifyInstance): void {
  const line: (() => void)[] = [];
  let acceptedThisTurn = false;
  let pacing = false;
  const endTurn = (): void => {
    pacing = acceptedThisTurn;
    acceptedThisTurn = false;
    if (pacing) setImmediate(endTurn);
    for (const start of line.splice(0, pacing ? REQUESTS_PER_TURN : line.length)) start();
  };

  server.server.on('connection', () => {
    if (!pacing) setImmediate(endTurn);
    pacing = acceptedThisTurn = true;
  });
  server.addHook('preHandler', (_request, _reply, done) => {
    if (pacing) line.push(done);
    else done();
  });
}
