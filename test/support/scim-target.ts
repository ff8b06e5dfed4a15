import { randomUUID } from 'node:crypto';
import express, { type Request, type Response } from 'express';
import { SCIMMY, SCIMMYRouters } from 'scimmy-routers';
import { serveOnLoopback } from './loopback-server.js';

export interface ReceivedRequest {
  method: string;
  /** It begins with the endpoint, and is decoded: `/Users?filter=userName eq "ada"`. */
  url: string;
  body: any;
  authorization: string | undefined;
}

export type Fault =
  /** Answers so, and changes nothing. */
  | { status: number; headers?: Record<string, string>; body?: unknown }
  /** Neither answers nor changes anything. */
  | 'hang'
  /** Closes the connection, and changes nothing. */
  | 'drop'
  /** Makes the change, and closes the connection without an answer. */
  | 'lose'
  /** Closes the connection, and makes the change only at the next `release`. */
  | 'late';

type Records = Map<string, any>;

function serve(Resource: any, recordsOf: (target: ScimTarget) => Records, unique?: string) {
  const notFound = (id: string) => new SCIMMY.Types.Error(404, null!, `Resource ${id} not found`);
  return Resource.ingress((resource: any, instance: object, target: ScimTarget) => {
    const records = recordsOf(target);
    if (resource.id && !records.has(resource.id)) throw notFound(resource.id);
    const record = { ...JSON.parse(JSON.stringify(instance)), id: resource.id ?? randomUUID() };
    const clashes = (other: any) =>
      other.id !== record.id && other[unique!].toLowerCase() === record[unique!].toLowerCase();
    if (unique && target.refusesDuplicates && [...records.values()].some(clashes)) {
      throw new SCIMMY.Types.Error(409, 'uniqueness', `The ${unique} is taken`);
    }
    records.set(record.id, record);
    return record;
  })
    .egress((resource: any, target: ScimTarget) => {
      const records = recordsOf(target);
      if (resource.id && !records.has(resource.id)) throw notFound(resource.id);
      if (resource.id) return records.get(resource.id);
      return resource.filter?.match([...records.values()]) ?? [...records.values()];
    })
    .degress((resource: any, target: ScimTarget) => {
      if (!recordsOf(target).delete(resource.id)) throw notFound(resource.id);
    });
}

// SCIMMY's resource types are global, so each request names its target as its context.
if (!SCIMMY.Resources.declared(SCIMMY.Resources.User)) {
  const User = SCIMMY.Resources.User.extend(SCIMMY.Schemas.EnterpriseUser, false);
  SCIMMY.Resources.declare(serve(User, ({ users }) => users, 'userName'));
  SCIMMY.Resources.declare(serve(SCIMMY.Resources.Group, ({ groups }) => groups));
}

/** SCIMMY keeps to the standard, so what Entra sends by default is rewritten for it. */
function inStandardForm({ op, path, value }: any, held: any): object[] {
  if (op === 'Remove' && value) {
    return value.map((each: any) => ({ op, path: `${path}[value eq "${each.value}"]` }));
  }
  if (path === 'active') return [{ op, path, value: value === 'True' }];
  if (value && path.endsWith(':manager')) return [{ op, path, value: { value } }];
  const [, list, type, name] = /^(\w+)\[type eq "(\w+)"\]\.(\w+)$/.exec(path) ?? [];
  const isThere = !list || held?.[list]?.some((entry: any) => entry.type === type);
  return [isThere ? { op, path, value } : { op, path: list, value: [{ type, [name!]: value }] }];
}

/** Somebody else's SCIM server, SCIMMY, on loopback and in memory. It can be made to misbehave. */
export class ScimTarget {
  /** By their ids at the target. A test may change them, as an administrator there would. */
  readonly users: Records = new Map();
  readonly groups: Records = new Map();
  readonly requests: ReceivedRequest[] = [];
  token = `token-${randomUUID()}`;
  /** Without this, a second POST of one userName makes a second account. */
  refusesDuplicates = true;
  /** With this, it takes the PATCH requests of a job whose dialect is `entra`, and no others. */
  expectsEntra = false;
  /** Is asked about each request. */
  fault: (request: ReceivedRequest) => Fault | undefined | false = () => undefined;
  url = '';
  private readonly late: (() => Promise<void>)[] = [];
  private server!: Awaited<ReturnType<typeof serveOnLoopback>>;

  static async start(): Promise<ScimTarget> {
    const target = new ScimTarget();
    const routers = new SCIMMYRouters({
      type: 'bearer',
      handler: (request: Request) => {
        if (request.headers.authorization === `Bearer ${target.token}`) return 'provisioner';
        throw new Error('The token is not known');
      },
      context: () => target,
    });
    const app = express().use(express.json({ type: '*/*', limit: '10mb' }));
    app.use('/scim', (request, response, next) => target.receive(request, response, next), routers);
    target.server = await serveOnLoopback(app);
    target.url = `${target.server.url}/scim`;
    return target;
  }

  /** The body of a PUT of a principal's `synchronization/secrets`. */
  secrets(others: Record<string, string> = {}) {
    const all = { BaseAddress: this.url, SecretToken: this.token, ...others };
    return { value: Object.entries(all).map(([key, value]) => ({ key, value })) };
  }

  /** Gives the fault to the next request that passes the test, and to no other. */
  failOnce(fault: Fault, test: (request: ReceivedRequest) => boolean) {
    this.fault = (request) => {
      if (!test(request)) return undefined;
      this.fault = () => undefined;
      return fault;
    };
  }

  /** Carries out the `late` requests. */
  async release() {
    for (const carryOut of this.late.splice(0)) await carryOut();
  }

  get writes() {
    return this.requests.filter(({ method }) => method !== 'GET');
  }

  add(kind: 'users' | 'groups', record: object) {
    const id = randomUUID();
    return this[kind].set(id, { ...record, id }).get(id);
  }

  user(userName: string) {
    return [...this.users.values()].find((user) => user.userName === userName);
  }

  group(displayName: string) {
    return [...this.groups.values()].find((group) => group.displayName === displayName);
  }

  /** The userNames of a group's members, in order. */
  membersOf(displayName: string): string[] | undefined {
    const group = this.group(displayName);
    const nameOf = ({ value }: any) => this.users.get(value)?.userName ?? value;
    return group && (group.members ?? []).map(nameOf).sort();
  }

  close() {
    return this.server.close();
  }

  private receive(request: Request, response: Response, next: () => void) {
    const { method, body, headers, socket } = request;
    const received = {
      method,
      url: decodeURIComponent(request.url),
      body,
      authorization: headers.authorization,
    };
    this.requests.push(received);
    if (this.expectsEntra && method === 'PATCH') {
      const held = this.users.get(request.path.split('/')[2]!);
      const Operations = body.Operations.flatMap((each: object) => inStandardForm(each, held));
      request.body = { ...body, Operations };
    }
    // SCIMMY's routers change the query, which Express 5 would parse anew at each read.
    Object.defineProperty(request, 'query', { value: request.query });
    const fault = this.fault(received);
    if (!fault) return next();
    if (fault === 'hang') return;
    if (typeof fault === 'object') {
      return void response
        .status(fault.status)
        .set(fault.headers ?? {})
        .send(fault.body);
    }
    const unanswered = () =>
      new Promise<void>((resolve) => {
        response.end = (() => resolve()) as never;
        next();
      });
    if (fault === 'lose') return void unanswered().then(() => socket.destroy());
    if (fault === 'late') this.late.push(unanswered);
    socket.destroy();
  }
}
