import { setTimeout as sleep } from 'node:timers/promises';
import type { DirectoryEvent } from '#domain';
import { read } from '../../support/http.js';
import type { TestTenant } from '../../support/tenant.js';
import { recovers, type ClusterDeployment } from '../cluster-deployment.js';
import { Dice } from './dice.js';

interface Command {
  method: string;
  path: string;
  body?: object;
  /** What `traceOf` makes of the one event that the command causes. No two commands share one. */
  trace: string;
}

export interface Attempt extends Command {
  tenant: string;
  outcome: 'acknowledged' | 'refused' | 'unknown';
  status?: number;
  requestId?: string | null;
}

const MARK = /mark-\d+-\d+/;
const WRITERS_PER_TENANT = 3;
/** This many commands in a row, from all of a tenant's writers, want the same unique name. */
const COMMANDS_PER_NAME = 15;
const PATIENCE_MS = 20_000;

export function traceOf({ type, subject, data }: DirectoryEvent) {
  if (type.endsWith('Deleted')) return `delete ${subject}`;
  if (type === 'MemberAdded') return `join ${subject} ${data.id}`;
  return MARK.exec(JSON.stringify(data))?.[0];
}

/** Changes only what it made itself, but competes with its tenant's other writers for names. */
class Writer {
  private readonly own = { users: [], groups: [], servicePrincipals: [] } as Record<
    string,
    string[]
  >;
  private readonly traces = new Set<string>();

  constructor(
    private readonly number: number,
    private readonly tenant: TestTenant,
    private readonly dice: Dice,
  ) {}

  next(contested: string): Command {
    const mark = `mark-${this.number}-${this.traces.size}`;
    const name = this.dice.pick([contested, contested.toUpperCase()]);
    const kind = this.dice.pick([
      'create',
      'create',
      'update',
      'update',
      'join',
      'delete',
    ] as const);
    const collection = this.dice.pick(Object.keys(this.own));
    const wanted = kind === 'create' ? undefined : this[kind](collection, mark);
    const command =
      wanted && !this.traces.has(wanted.trace) ? wanted : this.create(collection, mark, name);
    this.traces.add(command.trace);
    return command;
  }

  created(path: string, id: string) {
    this.own[path.slice(1)]!.push(id);
  }

  private any(collection: string) {
    const ids = this.own[collection]!;
    return ids[this.dice.below(ids.length || 1)];
  }

  private create(collection: string, mark: string, name: string): Command {
    const bodies: Record<string, object> = {
      users: this.tenant.newUser({ userPrincipalName: `${name}@${this.tenant.domain}` }),
      groups: { mailNickname: mark, mailEnabled: false, securityEnabled: true },
      servicePrincipals: { servicePrincipalNames: [`urn:${name}:${this.tenant.domain}`] },
    };
    const body = { ...bodies[collection], displayName: mark };
    return { method: 'POST', path: `/${collection}`, body, trace: mark };
  }

  private update(collection: string, mark: string): Command | undefined {
    const id = this.any(collection);
    if (!id) return undefined;
    return {
      method: 'PATCH',
      path: `/${collection}/${id}`,
      body: { displayName: mark },
      trace: mark,
    };
  }

  private join(): Command | undefined {
    const [group, user] = [this.any('groups'), this.any('users')];
    if (!group || !user) return undefined;
    const body = { '@odata.id': `${this.tenant.graph.base}/directoryObjects/${user}` };
    const path = `/groups/${group}/members/$ref`;
    return { method: 'POST', path, body, trace: `join ${group} ${user}` };
  }

  private delete(collection: string): Command | undefined {
    if (this.own[collection]!.length < 3) return undefined;
    const id = this.own[collection]!.shift();
    return { method: 'DELETE', path: `/${collection}/${id}`, trace: `delete ${id}` };
  }
}

/** Concurrent writers, each of which sends every command once, to either directory. */
export class Writers {
  readonly attempts: Attempt[] = [];
  private readonly running: Promise<void>[] = [];
  private stopped = false;

  constructor(
    private readonly deployment: ClusterDeployment,
    private readonly tenants: TestTenant[],
    seed: string,
  ) {
    for (const tenant of tenants) {
      const shared = { commands: 0 };
      for (let each = 0; each < WRITERS_PER_TENANT; each++) {
        const number = this.running.length;
        const dice = new Dice(`${seed}/writer-${number}`);
        this.running.push(this.run(new Writer(number, tenant, dice), tenant, dice, shared));
      }
    }
  }

  /** Waits until every tenant has had this many more writes acknowledged. */
  async progress(count = 10) {
    const start = this.attempts.length;
    await recovers(() => {
      const done = this.attempts.slice(start).filter(({ outcome }) => outcome === 'acknowledged');
      const stuck = this.tenants.find(
        ({ id }) => done.filter((a) => a.tenant === id).length < count,
      );
      if (stuck) throw new Error(`Writes to ${stuck.id} are not getting through.`);
    });
  }

  async stop() {
    this.stopped = true;
    await Promise.all(this.running);
  }

  private async run(writer: Writer, tenant: TestTenant, dice: Dice, shared: { commands: number }) {
    while (!this.stopped) {
      const command = writer.next(`name${Math.floor(shared.commands++ / COMMANDS_PER_NAME)}`);
      const { url } = dice.pick(this.deployment.cluster.of('directory'));
      const answer = await this.send(url, tenant, command).catch(() => undefined);
      const status = answer?.status;
      const outcome =
        !status || status >= 500 ? 'unknown' : status < 300 ? 'acknowledged' : 'refused';
      const requestId = answer?.headers.get('request-id');
      this.attempts.push({ ...command, tenant: tenant.id, outcome, status, requestId });
      if (status === 201) writer.created(command.path, answer!.body.id);
      // Leaves two cores some time for the rest of the cluster.
      await sleep(dice.below(300));
    }
  }

  private async send(url: string, tenant: TestTenant, { method, path, body }: Command) {
    const headers = {
      ...this.deployment.ops.headers,
      'tenantry-tenant': tenant.id,
      'content-type': 'application/json',
    };
    const request = { method, headers, body: body && JSON.stringify(body) };
    const signal = AbortSignal.timeout(PATIENCE_MS);
    return read(await fetch(`${url}/v1.0${path}`, { ...request, signal }));
  }
}
