import type { Dice } from '../../../cluster/faults/dice.js';
import type { createScene } from '../../provisioning/scene.js';

export type Scene = Awaited<ReturnType<typeof createScene>>;

const USERS = 8;
const GROUPS = 4;

/** Changes a few users and groups at random, so that changes to one object often follow closely. */
export class RandomChanges {
  /** The ids that are assigned to the application, each with the function that unassigns it. */
  readonly assigned = new Map<string, () => Promise<unknown>>();
  private readonly users: string[] = [];
  private readonly groups: string[] = [];
  private readonly deleted = new Set<string>();
  private names = 0;

  constructor(
    private readonly scene: Scene,
    private readonly dice: Dice,
  ) {}

  async furnish() {
    while (this.users.length < USERS) this.users.push(await this.newUser());
    while (this.groups.length < GROUPS) this.groups.push(await this.newGroup());
    for (const id of [...this.groups.slice(0, 2), ...this.users.slice(0, 3)]) await this.assign(id);
    for (const id of this.users) await this.regroup(id);
  }

  /** It is certain to lead to a POST. */
  async addAssignedUser() {
    await this.assign(await this.newUser());
  }

  /** Returns a description, for the message of a failure. */
  async makeOne() {
    const { dice } = this;
    const { graph, upn } = this.scene;
    const isUser = dice.below(4) > 0;
    const [ids, collection] = isUser ? [this.users, 'users'] : [this.groups, 'groups'];
    const id = dice.pick(ids);
    const path = `/${collection}/${id}`;
    const ofBoth = {
      assign: () => this.assign(id),
      regroup: () => this.regroup(id),
      regroupAgain: () => this.regroup(id),
      rename: () =>
        graph.patch(
          path,
          isUser ? { userPrincipalName: upn(this.newName()) } : { displayName: this.newName() },
        ),
      delete: () => graph.delete(path).then(() => this.deleted.add(id)),
    };
    const ofUser = {
      disable: () => graph.patch(path, { accountEnabled: false }),
      enable: () => graph.patch(path, { accountEnabled: true }),
      enableAgain: () => graph.patch(path, { accountEnabled: true }),
      retitle: () => graph.patch(path, { jobTitle: dice.pick([null, this.newName()]) }),
      manage: () => this.manage(id),
    };
    const ofDeleted = {
      restore: () => graph.post(`/directory/deletedItems/${id}/restore`),
      purge: async () => {
        await graph.delete(`/directory/deletedItems/${id}`);
        this.assigned.delete(id);
        ids[ids.indexOf(id)] = await (isUser ? this.newUser() : this.newGroup());
      },
    };
    const choices = this.deleted.delete(id) ? ofDeleted : { ...ofBoth, ...(isUser && ofUser) };
    const [name, change] = dice.pick(Object.entries(choices));
    await change();
    return `${name} ${path}`;
  }

  private newName = () => `name${this.names++}`;
  private newUser = async () => (await this.scene.user(this.newName())).id as string;
  private newGroup = async () => (await this.scene.group(this.newName())).id as string;

  private anyLive(ids: string[]) {
    const id = ids[this.dice.below(ids.length || 1)];
    return id === undefined || this.deleted.has(id) ? undefined : { id };
  }

  private async assign(id: string) {
    const unassign = this.assigned.get(id);
    if (!unassign) return void this.assigned.set(id, await this.scene.job.assign({ id }));
    this.assigned.delete(id);
    await unassign();
  }

  /** A group only joins one that comes before it, so that no loop forms. */
  private async regroup(id: string) {
    const { graph, join, leave } = this.scene;
    const place = this.groups.indexOf(id);
    const group = this.anyLive(place < 0 ? this.groups : this.groups.slice(0, place));
    if (!group) return;
    const members = await graph.list(`/groups/${group.id}/members`);
    await (members.some((member) => member.id === id) ? leave : join)(group, { id });
  }

  private async manage(id: string) {
    const manager = this.anyLive(this.users.slice(0, this.users.indexOf(id)));
    if (manager) await this.scene.setManager({ id }, manager);
  }
}
