import { createHash } from 'node:crypto';

/** Choices that follow from a seed. Each user has a stream of its own, so timing can't shift them. */
export class Dice {
  private throws = 0;

  constructor(private readonly seed: string) {}

  below(limit: number) {
    const digest = createHash('sha256').update(`${this.seed}/${this.throws++}`).digest();
    return digest.readUInt32BE() % limit;
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)]!;
  }

  shuffle<Item>(items: readonly Item[]) {
    const left = [...items];
    return items.map(() => left.splice(this.below(left.length), 1)[0]!);
  }
}
