import { randomUUID } from 'node:crypto';
import type { Workloads } from '../contender.js';
import { closedLoop, forCount } from '../load/loops.js';
import { timeRevocations, type Revocations } from '../studies/revocations.js';
import { createTenant, TenantryScene } from './tenantry-scene.js';
import { Tenantry } from './tenantry.js';

export const LARGE = { tenants: 10_000, users: 100_000 };
const BATCH = 500;

export async function importUsers(scene: TenantryScene, count: number): Promise<void> {
  await closedLoop(2, forCount(count / BATCH), async () => {
    const changes = Array.from({ length: BATCH }, () => randomUUID()).map((name) => ({
      action: 'upsert',
      type: 'user',
      onPremisesImmutableId: name,
      properties: scene.newUser(name),
    }));
    const { value } = await scene.client.json<{ value: { id?: string }[] }>(
      '/v1.0/tenantry/dirsync',
      { json: { changes }, headers: scene.headers },
    );
    for (const result of value) {
      if (!result.id) throw new Error(`A user was not imported: ${JSON.stringify(result)}`);
      scene.users.push(`/v1.0/users/${result.id}`);
    }
  });
  await scene.settle();
}

/** The embedded mode again, with many tenants and many users in the one that is measured. */
export class LargeTenantry extends Tenantry {
  override readonly name = 'Tenantry, large';
  /** Another tenant's revocations, while the users were imported. */
  revocations: Revocations | undefined;

  override get workloads(): Workloads {
    return { ...super.workloads, createUser: () => this.scene.writing() };
  }

  override async start(): Promise<void> {
    await super.start();
    const { client, operatorToken } = this;
    // Only while filling up: these administrators never sign in.
    await this.restart(['--hash-passes', '1']);
    await closedLoop(8, forCount(LARGE.tenants), () => createTenant(client, operatorToken));
    await this.restart();
    const bystander = await TenantryScene.set(client, operatorToken);
    this.revocations = await timeRevocations(bystander, importUsers(this.scene, LARGE.users));
  }
}
