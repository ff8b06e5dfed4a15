import type { Graph } from './directory.js';
import type { FirstPassword } from './passwords.js';
import type { Person } from './people.js';
import type { Change, Plan } from './plan.js';
import type { RowError } from './sheet.js';

const BATCH = 8;

/** These are about one row. After any other failure, the next rows would fare no better. */
const ROW_STATUSES: readonly unknown[] = [400, 404, 409];

export interface RunOptions {
  /** Called before their users are created, so that none is lost. If it throws, the run stops. */
  readonly keep?: (passwords: readonly FirstPassword[]) => void;
  readonly onProgress?: (done: number, total: number) => void;
  /** Asked between batches. */
  readonly shouldStop?: () => boolean;
}

/** The changes that were really made. */
export interface Outcome extends Plan {
  /** Why the run did not reach its end. Another run does the rest. */
  readonly stopped?: string;
}

function isAboutRow(error: unknown, { id }: Change): boolean {
  const { status } = error as { status?: number };
  // A caller may be refused one administrator, and still change everyone else.
  return ROW_STATUSES.includes(status) || (status === 403 && id !== undefined);
}

/** Creates and changes the users, and then links them to their managers. */
export async function runImport(
  plan: Plan,
  graph: Graph,
  options: RunOptions = {},
): Promise<Outcome> {
  const errors: RowError[] = [...plan.errors];
  const made = new Map<Change, Change>();
  const created = new Map<string, string>();
  const idOf = ({ id, name }: Person): string | undefined => id ?? created.get(name);

  const write = async (change: Change): Promise<void> => {
    const { id, name, body } = change;
    if (id) await graph.write('PATCH', `/users/${id}`, body);
    else created.set(name, (await graph.write<{ id: string }>('POST', '/users', body)).id);
    made.set(change, { ...change, manager: undefined });
  };
  const link = async (change: Change): Promise<void> => {
    const [id, manager] = [idOf(change), change.manager && idOf(change.manager)];
    if (!id) return;
    if (!manager)
      return void errors.push({
        row: change.row,
        message: `The manager ${change.manager?.name} was not created.`,
      });
    await graph.write('PUT', `/users/${id}/manager/$ref`, { '@odata.id': `/users/${manager}` });
    made.set(change, { ...change, body: made.get(change)?.body ?? {} });
  };

  const writes = plan.changes.filter(({ body }) => Object.keys(body).length > 0);
  const links = plan.changes.filter(({ manager }) => manager);
  let done = 0;
  let stopped: string | undefined;
  for (const [changes, step] of [
    [writes, write],
    [links, link],
  ] as const) {
    for (let at = 0; at < changes.length && !stopped; at += BATCH) {
      if (options.shouldStop?.()) {
        stopped = 'It was interrupted.';
        break;
      }
      const batch = changes.slice(at, at + BATCH);
      try {
        if (step === write) options.keep?.(passwordsOf(batch));
      } catch (error) {
        stopped = (error as Error).message;
        break;
      }
      await Promise.all(
        batch.map((change) =>
          step(change).catch((error: Error) => {
            if (isAboutRow(error, change)) errors.push({ row: change.row, message: error.message });
            else stopped = error.message;
          }),
        ),
      );
      options.onProgress?.((done += batch.length), writes.length + links.length);
    }
  }
  return {
    changes: plan.changes.flatMap((change) => made.get(change) ?? []),
    unchanged: plan.unchanged,
    errors: errors.sort((a, b) => a.row - b.row),
    stopped,
  };
}

export function passwordsOf(changes: readonly Change[]): FirstPassword[] {
  return changes.flatMap(({ name, generated }) => (generated ? [[name, generated] as const] : []));
}
