import { CommandHandler } from '@nestjs/cqrs';
import {
  decideLink,
  decideUnlink,
  fold,
  live,
  notFound,
  uniqueName,
  unlinked,
  type DirectoryObject,
  type LinkCommand,
  type ObjectType,
} from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';

export interface LinkInput extends LinkCommand {
  readonly from: { readonly type: ObjectType; readonly id: string };
  /** Each target is named by its id, or by its user principal name. */
  readonly to: readonly string[];
}

async function target(work: UnitOfWork, key: string): Promise<DirectoryObject> {
  const id = key.includes('@') ? await work.tenant.claimant(uniqueName.upn(key)) : fold(key);
  const object = id === undefined ? undefined : await work.tenant.object(id);
  if (!object || !live(object, object.objectType)) throw notFound(key);
  return object;
}

async function change(
  work: UnitOfWork,
  input: LinkInput,
  decide: typeof decideLink,
): Promise<void> {
  const from = await work.tenant.require(input.from.id, input.from.type);
  for (const key of input.to) {
    const to = await target(work, key);
    const exists = await work.tenant.isLinked({
      relation: input.relation,
      from: from.id,
      to: to.id,
    });
    await work.record(decide({ from, to, exists }, input));
  }
}

/** Adds a link to each target. If one is refused, the whole command is. */
export function addLinks(work: UnitOfWork, input: LinkInput): Promise<void> {
  return change(work, input, decideLink);
}

export function removeLinks(work: UnitOfWork, input: LinkInput): Promise<void> {
  return change(work, input, decideUnlink);
}

export class AddLinks extends DirectoryCommand<LinkInput, void> {}

@CommandHandler(AddLinks)
export class AddLinksHandler extends QueuedHandler<AddLinks> {
  protected run(work: UnitOfWork, input: LinkInput): Promise<void> {
    return addLinks(work, input);
  }
}

export class RemoveLinks extends DirectoryCommand<LinkInput, void> {}

@CommandHandler(RemoveLinks)
export class RemoveLinksHandler extends QueuedHandler<RemoveLinks> {
  protected run(work: UnitOfWork, input: LinkInput): Promise<void> {
    return removeLinks(work, input);
  }
}

interface ManagerInput {
  readonly id: string;
  readonly manager?: string;
}

/** Sets a user's manager, or removes the present one if none is given. */
export async function setManager(work: UnitOfWork, input: ManagerInput): Promise<void> {
  const user = await work.tenant.require(input.id, 'user');
  const [link] = await work.tenant.links({ relation: 'manager', from: user.id });
  // A deleted manager who had very many reports is still linked to some of them.
  const present = link && (await work.tenant.object(link.to));
  const wanted = input.manager === undefined ? undefined : await target(work, input.manager);
  if (!wanted && !live(present, 'user', 'contact')) throw notFound('manager');
  if (wanted?.id === present?.id) return;
  if (present) await work.record([unlinked('manager', user, present)]);
  const from = { type: 'user', id: user.id } as const;
  if (wanted) await addLinks(work, { relation: 'manager', from, to: [wanted.id] });
}

export class SetManager extends DirectoryCommand<ManagerInput, void> {}

@CommandHandler(SetManager)
export class SetManagerHandler extends QueuedHandler<SetManager> {
  protected run(work: UnitOfWork, input: ManagerInput): Promise<void> {
    return setManager(work, input);
  }
}
