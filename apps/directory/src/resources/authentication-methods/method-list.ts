import { Query, QueryHandler } from '@nestjs/cqrs';
import { Clock, type User } from '#domain';
import { isoTime } from '#lag';
import type { MethodResponse } from '#schema';
import { MethodUses } from '#sign-in';
import { methodView, passwordView } from './method.view.js';

export class ListMethods extends Query<MethodResponse[]> {
  constructor(readonly user: User) {
    super();
  }
}

@QueryHandler(ListMethods)
export class ListMethodsHandler {
  constructor(
    private readonly uses: MethodUses,
    private readonly clock: Clock,
  ) {}

  async execute({ user }: ListMethods): Promise<MethodResponse[]> {
    const others = (user.authenticationMethods ?? []).map(async (method) => {
      const view = methodView(method, this.clock.now());
      if (method.kind !== 'totp' && method.kind !== 'passkey') return view;
      const use = await this.uses.last(method.id);
      return { ...view, lastUsedDateTime: use ? isoTime(use.at) : null };
    });
    return [passwordView(user) ?? [], await Promise.all(others)].flat();
  }
}
