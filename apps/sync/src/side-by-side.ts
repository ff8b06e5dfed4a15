const WIDTH = 16;

/** Works on several logs at once. One that fails doesn't keep the others from their turn. */
export async function sideBySide<Item>(
  items: Iterable<Item>,
  work: (item: Item) => Promise<unknown>,
): Promise<void> {
  const queue = [...items].values();
  const failures: unknown[] = [];
  const lane = async (): Promise<void> => {
    for (const item of queue) await work(item).catch((error: unknown) => failures.push(error));
  };
  await Promise.all(Array.from({ length: WIDTH }, lane));
  if (failures.length > 0) throw failures[0];
}
