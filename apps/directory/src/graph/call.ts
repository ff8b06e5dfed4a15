import { forbidden, type ObjectType, type Permission } from '#domain';
import type { Filter } from '#odata';
import { FIXED_ID_HEADER, guid } from '#schema';
import { allows, type Caller } from '../core/callers/caller.js';
import type { Relationship, UserAccess } from '../core/callers/delegation.js';
import type { CommandType } from '../core/commits/command.js';
import { joinedSpan, type EventCheck, type Span } from '../core/commits/unit-of-work.js';
import type { PastReader } from '../core/past/past-reader.js';
import { PastState } from '../core/past/past-state.js';
import { StateReader } from '../core/state/state-reader.js';
import { CAST_KEY, type Key } from './key.js';
import type { QueryOptions } from './query-options.js';
import type { RequestBudget } from './request-budget.js';
import type { ResourceSet } from './resource-set.js';
import type { GraphServices } from './services.js';

export type GraphVersion = 'v1.0' | 'beta';

/** A request to the directory API: over HTTP, or one part of a batch. */
export interface GraphRequest {
  readonly method: string;
  /** It decides only how the links in the answer begin. */
  readonly version: GraphVersion;
  /** The part of the URL after the version, still percent-encoded, with its query string. */
  readonly url: string;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  /** Parses the body. It is a function so that nothing is parsed until the caller is authorised. */
  readonly body: () => unknown;
  /** The same body as bytes, for a route that takes an image. */
  readonly bytes: () => Buffer;
  /** The inflated size of the HTTP request's body: for a part of a batch, the whole batch's. */
  readonly bodyBytes: number;
  readonly correlationId: string;
  readonly budget: RequestBudget;
  /** Says who the caller is by now, and what they may still do. */
  readonly authenticate: () => Promise<Caller>;
}

/** One authorised request, as a handler sees it. */
export class Call {
  /** Reads the caller's tenant, which is the only one that a handler may read. */
  state: StateReader;
  /** The moment that the call asks about, unless that is now. */
  past: PastReader | undefined;
  /** What the request's commands wrote, once one has run. */
  written: readonly Span[] | undefined;
  /** What the user of a delegated call is to the object at `{id}`, where the route asks. */
  relationship: Relationship | undefined;
  /** A further check on each event that the request's commands record. */
  checkEvent: EventCheck | undefined;
  /** A filter that is added to the caller's own, so that a collection leaves some objects out. */
  narrowing: Filter | undefined;
  readonly responseHeaders: Record<string, string> = {};
  /** A fixed id, until the command that creates its object has checked it. */
  private uncheckedId: string | undefined;

  constructor(
    readonly services: GraphServices,
    readonly resources: ResourceSet,
    readonly caller: Caller,
    readonly request: GraphRequest,
    private readonly keys: Readonly<Record<string, Key>>,
    public options: QueryOptions,
  ) {
    this.state = new StateReader(services.store, caller.tenantId);
  }

  get tenantId(): string {
    return this.caller.tenantId;
  }

  get budget(): RequestBudget {
    return this.request.budget;
  }

  get body(): unknown {
    return this.request.body();
  }

  get time(): string {
    return new Date(this.services.clock.now()).toISOString();
  }

  /** From here on, `state` finds objects as they were. */
  lookBack(past: PastReader): void {
    this.past = past;
    this.state = new PastState(past);
  }

  /** The value of `{name}` in the route's path. */
  key(name = 'id'): Key {
    const key = this.keys[name];
    if (!key) throw new Error(`The route has no {${name}}.`);
    return key;
  }

  get hasCast(): boolean {
    return CAST_KEY in this.keys;
  }

  /** Those of the types that the cast in the path leaves, on a route that takes one. */
  afterCast<Type extends ObjectType>(types: readonly Type[]): readonly Type[] {
    const cast = this.keys[CAST_KEY]?.value;
    const isNamed = (type: Type): boolean =>
      this.resources.of(type).graphType.toLowerCase() === cast;
    return cast ? types.filter(isNamed) : types;
  }

  link(path: string): string {
    return `${this.services.settings.directoryUrl}/${this.request.version}/${path}`;
  }

  /** Adds the `@odata.context` that Graph's responses begin with. */
  inContext<Body extends object>(fragment: string, body: Body): Body {
    return { '@odata.context': this.link(`$metadata#${fragment}`), ...body };
  }

  /** `forUsers` may speak of the object at `{id}` only if the demand is about that object. */
  demand(anyOf: readonly Permission[], forUsers?: UserAccess): void {
    if (!allows(this.caller, anyOf, forUsers, this.relationship)) throw forbidden();
  }

  /** The id for the object that this call creates. The operator may fix it, with a header. */
  idOfNewObject(generated: string): string {
    const given = this.request.headers[FIXED_ID_HEADER];
    if (given === undefined) return generated;
    if (this.caller.kind !== 'operator') throw forbidden();
    return (this.uncheckedId = guid.read(given, FIXED_ID_HEADER));
  }

  async execute<Input, Result>(
    Command: CommandType<Input, Result>,
    input: NoInfer<Input>,
  ): Promise<Result> {
    const { caller, checkEvent, uncheckedId: fixedId } = this;
    const { correlationId, authenticate } = this.request;
    const origin = { caller, correlationId, checkEvent, fixedId, authenticate };
    this.uncheckedId = undefined;
    const { result, spans } = await this.services.commands.execute(new Command(origin, input));
    // A request may run several commands, and `Prefer: wait` covers what all of them wrote.
    this.written = spans.map((span) => {
      const earlier = this.written?.find(({ log, from, to }) => log === span.log && from <= to);
      return joinedSpan(earlier, span);
    });
    return result;
  }
}
