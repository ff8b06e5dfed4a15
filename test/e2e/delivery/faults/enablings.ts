import type { ReceivedRequest, ScimTarget } from '../../../support/scim-target.js';

const ENABLES = /"active":true|"path":"active","value":true/;

/**
 * Notes each write that would enable a user who should not be. The first write after a user has
 * left is excused, because it may have been on its way. Any later one was decided afterwards.
 */
export class LateEnablings {
  /** For each change, the nicknames that were active after it. */
  private readonly active: Set<string>[] = [];
  private readonly writes: { nickname: string; enables: boolean; during: number }[] = [];
  private changes = -1;

  constructor(private readonly target: ScimTarget) {}

  async around(change: () => Promise<{ mailNickname: string }[]>) {
    this.changes++;
    this.active.push(new Set((await change()).map(({ mailNickname }) => mailNickname)));
  }

  note({ method, url, body }: ReceivedRequest) {
    const [, endpoint, id = ''] = url.split('/');
    const nickname = (method === 'POST' ? body : this.target.users.get(id))?.externalId;
    if (method === 'GET' || endpoint !== 'Users' || !nickname) return;
    const enables = ENABLES.test(JSON.stringify(body ?? {}));
    this.writes.push({ nickname, enables, during: this.changes });
  }

  get enablings() {
    return this.writes.filter(({ enables }) => enables).length;
  }

  found() {
    const isOut = (nickname: string, from: number, to: number) =>
      this.active.slice(Math.max(0, from - 1), to + 1).every((each) => !each.has(nickname));
    return this.writes.filter(({ nickname, enables, during }, index) => {
      const before = this.writes.slice(0, index).findLast((each) => each.nickname === nickname);
      return enables && before && isOut(nickname, before.during, during);
    });
  }
}
