import { randomUUID } from 'node:crypto';
import {
  matchesOf,
  nameOf,
  nounsOf,
  pathOf,
  USER,
  type Api,
  type Connection,
  type Entry,
  type Kind,
  type Properties,
} from '#client';
import { differences, fold } from '#domain';
import { FIXED_ID_HEADER, type Shape } from '#schema';
import { comparable } from './comparable.js';
import type { Place } from './source.js';
import type { Action, Phase, Secret, Step } from './steps.js';

/** An object that exists, or that an earlier step will have created by the time it is needed. */
export class Handle {
  private readonly placeholder = randomUUID();

  constructor(
    readonly kind: Kind,
    readonly name: string,
    public entry?: Entry,
  ) {}

  get id(): string {
    if (!this.entry) throw new Error(`${this.name} is used before it is created.`);
    return this.entry.id;
  }

  /** Tells it from any other object, also one of the same name that does not exist yet. */
  get key(): string {
    return this.entry?.id ?? this.placeholder;
  }

  get path(): string {
    return pathOf(this.kind, this);
  }
}

export interface Upsert {
  readonly phase: Phase;
  readonly shape: Shape;
  readonly place: Place;
  readonly properties: Properties;
  /** What a new one is given besides, and the secrets among that. */
  readonly creation?: () => Promise<{ defaults: object; secrets?: Secret[] }>;
}

/** The steps for one tenant, and the objects that they concern. */
export class TenantPlan {
  readonly steps: Step[] = [];
  private readonly declared = new Map<string, Set<Handle>>();

  constructor(
    readonly connection: Connection,
    readonly domain: string,
    private readonly api: Api,
    private readonly exists: boolean,
  ) {}

  /** For reading. A tenant that is yet to be created has nothing to read. */
  get graph(): Api | undefined {
    return this.exists ? this.api : undefined;
  }

  step(
    phase: Phase,
    action: Action,
    what: string,
    place: Place,
    run: (graph: Api) => Promise<readonly Secret[] | void>,
  ): void {
    this.steps.push({ tenant: this.domain, phase, action, what, place, run: () => run(this.api) });
  }

  /** Lets the rest of the file refer to it by any of these names. */
  declare(handle: Handle, ...names: (string | null | undefined)[]): Handle {
    for (const name of names) {
      if (!name) continue;
      this.declared.set(fold(name), (this.declared.get(fold(name)) ?? new Set()).add(handle));
    }
    return handle;
  }

  declaredAs(kinds: readonly Kind[], name: string): Handle[] {
    return [...(this.declared.get(fold(name)) ?? [])].filter(({ kind }) => kinds.includes(kind));
  }

  /** What the file declares by that name, or else what the directory has. */
  async resolve(kinds: readonly Kind[], name: string, place: Place): Promise<Handle | undefined> {
    let handles = this.declaredAs(kinds, name);
    if (handles.length === 0 && this.graph) {
      const matches = await matchesOf(this.graph, kinds, name);
      handles = matches.map(({ kind, entry }) => new Handle(kind, nameOf(entry), entry));
    }
    if (handles.length > 1) return place.problem(`"${name}" names more than one object.`);
    const hint = kinds.includes(USER) && !name.includes('@') ? ' Name a user in full, with @.' : '';
    return handles[0] ?? place.problem(`There is no ${nounsOf(kinds)} "${name}".${hint}`);
  }

  /** Creates the object, or changes those of the given properties that differ. */
  upsert(handle: Handle, { phase, shape, place, properties: given, creation }: Upsert): void {
    const { id, ...properties } = given;
    const { kind, name, entry } = handle;
    if (typeof id === 'string') this.declare(handle, id);
    if (!entry) {
      return this.step(phase, 'create', `${kind.noun} ${name}`, place, async (graph) => {
        const { defaults, secrets } = (await creation?.()) ?? {};
        const api = typeof id === 'string' ? graph.with({ [FIXED_ID_HEADER]: id }) : graph;
        handle.entry = await api.post<Entry>(`/${kind.collection}`, {
          ...defaults,
          ...properties,
        });
        return secrets;
      });
    }
    const changed = Object.keys(differences(comparable(entry), comparable(properties))).filter(
      (property) => !(properties[property] === false && entry[property] === null),
    );
    for (const property of changed.filter((each) => shape[each]?.access === 'createOnly')) {
      place.at(property).problem(`${name} exists, and ${property} can be set only on creation.`);
    }
    if (changed.length === 0) return;
    const body = Object.fromEntries(changed.map((property) => [property, properties[property]]));
    this.step(phase, 'update', `${kind.noun} ${name}: ${changed.join(', ')}`, place, (graph) =>
      graph.patch(handle.path, body),
    );
  }
}
