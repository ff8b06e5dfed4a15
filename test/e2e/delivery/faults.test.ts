import { afterAll, expect, test } from 'vitest';
import { Dice } from '../../cluster/faults/dice.js';
import { Deployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import type { Fault } from '../../support/scim-target.js';
import { ALLOWED, createScene } from '../provisioning/scene.js';
import { RandomChanges } from './faults/changes.js';
import { LateEnablings } from './faults/enablings.js';
import { expectTargetToEqual, readScope } from './faults/scope.js';
import { startWithVictims } from './faults/victim.js';

// The seed fixes the changes and the sequence of faults, but not which request meets which fault.
const SEED = process.env.FAULT_SEED || '1';
const ROUNDS = 3 * Number(process.env.FAULT_ROUNDS || 1);
const CHANGES = 40;
const PATIENCE_MS = 120_000;

const FAULTS: Fault[] = [
  ...([{ status: 500 }, { status: 503 }, { status: 400 }] as const),
  ...(['hang', 'drop', 'lose', 'lose', 'lose'] as const),
];

const deployment = new Deployment();
afterAll(() => deployment.dispose());

test(
  'the target ends up equal to the scope, though it fails and delivery is killed',
  { timeout: 2 * ROUNDS * PATIENCE_MS },
  async () => {
    const findVictim = await startWithVictims(deployment, ALLOWED);
    const scene = await createScene(deployment, { removalLimit: 10_000 });
    const { tenant, target, job } = scene;
    target.refusesDuplicates = false;
    const changes = new RandomChanges(scene, new Dice(`${SEED}/changes`));
    const [dice, enablings] = [new Dice(`${SEED}/faults`), new LateEnablings(target)];
    const [story, faults] = [[] as unknown[], new Set<Fault>()];
    const change = (make: () => Promise<unknown>) =>
      enablings.around(async () => {
        story.push(await make());
        return (await readScope(scene, changes.assigned)).active;
      });
    const answerWith = (choose: typeof target.fault) => {
      target.fault = (request) => (enablings.note(request), choose(request));
    };
    // Only a wait that a failure has caused is cut short.
    const hurry = () => tenant.ops.post(`/delivery/${job.id}/resume`, {});
    await change(() => changes.furnish());
    await job.api.post('/start');

    for (let round = 1; round <= ROUNDS; round++) {
      answerWith(({ method }) => {
        if (dice.below(method === 'GET' ? 10 : 3) > 0) return undefined;
        const fault = dice.pick(FAULTS);
        faults.add(fault);
        return fault;
      });
      for (let count = 0; count < CHANGES; count++) await change(() => changes.makeOne());

      // The target carries out a write whose sender has died, and so never hears of it.
      await job.api.post('/pause');
      await change(() => changes.addAssignedUser());
      const victim = await eventually(findVictim, PATIENCE_MS);
      await hurry();
      let death: Promise<unknown> | undefined;
      answerWith(({ method, url }) => {
        if (method === 'POST' && url === '/Users') death ??= victim.kill();
        return undefined;
      });
      const start = () => job.api.post('/start');
      await start().catch(() => undefined);
      await eventually(() => expect(death).toBeDefined(), PATIENCE_MS);
      await death;
      await victim.revive();
      // In the embedded mode, the first start may have died with the server.
      await start();
      await hurry();

      const context = `Seed ${SEED}, round ${round}, after:\n${story.join('\n')}`;
      await eventually(async () => {
        const [feed] = (await tenant.ops.get('/delivery')).value;
        expect(feed.state, `${feed.lastError}. ${context}`).toBe('current');
      }, PATIENCE_MS);
      expectTargetToEqual(scene, await readScope(scene, changes.assigned));
      expect(enablings.found(), context).toEqual([]);
    }
    expect(faults.size).toBeGreaterThan(2);
    expect(enablings.enablings).toBeGreaterThan(ROUNDS);
  },
);
