import { route, waitForTenant, type Connection, type WaitOptions } from '#client';
import { SYSTEM_LOG } from '#domain';
import { Failure, plural, printable } from '#terminal';
import { inParallel, PHASES, type Phase, type Secret, type Step } from './steps.js';

/** In the others, order decides who gets a name first, or which administrator goes last. */
const CONCURRENT: readonly Phase[] = ['users', 'links'];

export type OnDone = (step: Step, secrets: readonly Secret[]) => void;

/** Tells of each step as it finishes, so that no secret is lost if a later one fails. */
export async function runEach(steps: readonly Step[], onDone: OnDone): Promise<void> {
  const run = async (step: Step): Promise<void> => {
    const secrets = await step.run().catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      const where = printable(`${String(step.place)}: cannot ${step.action} ${step.what}`);
      throw Object.assign(new Failure(`${where}. ${error.message}`), { cause: error });
    });
    onDone(step, secrets ?? []);
  };
  for (const phase of PHASES) {
    const due = steps.filter((step) => step.phase === phase);
    await inParallel(due, run, CONCURRENT.includes(phase) ? undefined : 1);
  }
}

/** As `runEach`, but a failure also says how far the run has got. */
export async function runSteps(steps: readonly Step[], onDone: OnDone): Promise<void> {
  let done = 0;
  try {
    await runEach(steps, (step, secrets) => {
      done++;
      onDone(step, secrets);
    });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const state = `${done} of ${plural(steps.length, 'change')} made. Another run makes the rest.`;
    throw new Failure(`${error.message}\n${state}`);
  }
}

/** Until sign-in knows of all that these tenants hold. */
export async function waitForTenants(
  connection: Connection,
  tenants: readonly string[],
  { timeout, quiet }: WaitOptions,
): Promise<void> {
  const options = { timeout, quiet, startedAt: performance.now() };
  for (const log of [...tenants, ...(connection.isOperator ? [SYSTEM_LOG] : [])]) {
    await waitForTenant(connection, log, options);
  }
}

export async function flushTenants(
  connection: Connection,
  tenants: readonly string[],
): Promise<void> {
  for (const tenant of tenants) await connection.ops.post(route`/tenants/${tenant}/sync/flush`);
}
