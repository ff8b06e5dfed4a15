import type { FastifyInstance } from 'fastify';

/** So that requests are served even if connections never stop arriving. */
const MOST_TURNS_HELD = 256;

/**
 * Node accepts one connection in each turn of the event loop, and serves every open one in the same
 * turn. Behind a few hundred busy connections, a new one would wait for many seconds. So requests
 * are held, which keeps the turns short, until a turn brings no new connection. Then they all start:
 * a few in each turn would cap the rate, and clients that wait open yet more connections.
 */
export function acceptConnectionsFirst(server: FastifyInstance): void {
  let held: (() => void)[] | undefined;
  let acceptedThisTurn = false;
  const endTurn = (turns: number): void => {
    if (acceptedThisTurn && turns < MOST_TURNS_HELD) {
      acceptedThisTurn = false;
      setImmediate(endTurn, turns + 1);
      return;
    }
    const waiting = held ?? [];
    held = undefined;
    for (const start of waiting) start();
  };

  server.server.on('connection', () => {
    acceptedThisTurn = true;
    if (held) return;
    held = [];
    setImmediate(endTurn, 1);
  });
  server.addHook('preHandler', (_request, _reply, done) => {
    if (held) held.push(done);
    else done();
  });
}
