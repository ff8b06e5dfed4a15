import { live } from '#domain';
import type { Moment } from './moment.js';

/** The shortest chain from one of a user's own groups up to this one. */
export interface Chain {
  readonly id: string;
  readonly displayName: string;
  readonly length: number;
  readonly below: Chain | undefined;
}

/** The live groups that a question has met, and which of them is in which. */
export class Nesting {
  private readonly names = new Map<string, string>();
  private readonly parents = new Map<string, string[]>();

  private constructor(private readonly moment: Moment) {}

  /** These groups, and all that are in them. */
  static async below(moment: Moment, groupIds: readonly string[]): Promise<Nesting> {
    const nesting = new Nesting(moment);
    await nesting.walk(await nesting.meet(groupIds), async (level) => {
      const found: string[] = [];
      for (const parent of level) {
        for (const id of await moment.groupsIn(parent)) {
          nesting.link(id, parent);
          found.push(id);
        }
      }
      return found;
    });
    return nesting;
  }

  /** The groups that a user is in, directly or not. */
  static async above(moment: Moment, userId: string): Promise<Nesting> {
    const nesting = new Nesting(moment);
    await nesting.walk([userId], async (level) => {
      const links = await moment.membershipsOf(level);
      for (const { from, to } of links) nesting.link(to, from);
      return links.map(({ from }) => from);
    });
    return nesting;
  }

  get groupIds(): string[] {
    return [...this.names.keys()];
  }

  parentsOf(id: string): readonly string[] {
    return this.parents.get(id) ?? [];
  }

  /** A chain for each group that a member of these is in. Of two equally short, ids decide. */
  chainsFrom(ownIds: readonly string[]): Map<string, Chain> {
    const chains = new Map<string, Chain>();
    const climb = (ids: readonly string[], below?: Chain): void => {
      for (const id of ids.toSorted()) {
        const displayName = this.names.get(id);
        if (displayName === undefined || chains.has(id)) continue;
        chains.set(id, { id, displayName, length: (below?.length ?? 0) + 1, below });
      }
    };
    climb(ownIds);
    // A map's iterator also visits what is added meanwhile, which makes this breadth first.
    for (const chain of chains.values()) climb(this.parentsOf(chain.id), chain);
    return chains;
  }

  private link(id: string, parent: string): void {
    if (!this.parents.get(id)?.push(parent)) this.parents.set(id, [parent]);
  }

  private async walk(
    start: readonly string[],
    step: (level: readonly string[]) => Promise<string[]>,
  ): Promise<void> {
    for (let level = start, depth = 1; level.length > 0; depth++) {
      this.moment.meter.follow(level.length, depth);
      level = await this.meet(await step(level));
    }
  }

  /** Returns those of the ids that are of live groups which had not been met. */
  private meet(ids: readonly string[]): Promise<string[]> {
    const unmet = ids.filter((id) => !this.names.has(id));
    return this.moment.state.pickFrom(unmet, (object) => {
      const group = live(object, 'group');
      if (group) this.names.set(group.id, group.displayName);
      return group?.id;
    });
  }
}
