import { randomUUID } from 'node:crypto';

const MOST_ACCOUNTS = 1000;
const MOST_CHANGES = 20;
const LONGEST_TEXT = 256;

export interface Account {
  readonly id: string;
  readonly userName: string;
  readonly displayName?: string;
  readonly title?: string;
  readonly active: boolean;
}

export interface Change {
  readonly at: Date;
  readonly userName: string;
  readonly what: 'Created' | 'Updated' | 'Disabled' | 'Enabled' | 'Deleted';
}

export class ScimError extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
    readonly scimType?: string,
  ) {
    super(message);
  }
}

function readText(value: unknown, name: string): string | undefined {
  if (value == null) return undefined;
  if (typeof value === 'string' && value.length <= LONGEST_TEXT) return value;
  throw new ScimError(400, `${name} must be at most ${LONGEST_TEXT} characters.`, 'invalidValue');
}

/** Takes the four attributes that the application has, and passes over any others. */
function readAccount(id: string, given: Readonly<Record<string, unknown>>): Account {
  const { active = true } = given;
  const userName = readText(given.userName, 'userName');
  if (!userName) throw new ScimError(400, 'An account needs a userName.', 'invalidValue');
  if (typeof active !== 'boolean') {
    throw new ScimError(400, 'active must be true or false.', 'invalidValue');
  }
  const displayName = readText(given.displayName, 'displayName');
  return { id, userName, displayName, title: readText(given.title, 'title'), active };
}

/** The application's own accounts, in memory. */
export class Accounts {
  /** The latest, newest first. */
  readonly changes: Change[] = [];
  private readonly byId = new Map<string, Account>();

  constructor(private readonly now: () => Date) {}

  all(): Account[] {
    return [...this.byId.values()];
  }

  named(userName: string): Account | undefined {
    return this.all().find((each) => each.userName.toLowerCase() === userName.toLowerCase());
  }

  require(id: string): Account {
    const account = this.byId.get(id);
    if (!account) throw new ScimError(404, 'There is no such account.');
    return account;
  }

  create(given: Readonly<Record<string, unknown>>): Account {
    if (this.byId.size >= MOST_ACCOUNTS) {
      throw new ScimError(400, `The sample holds at most ${MOST_ACCOUNTS} accounts.`);
    }
    return this.store(readAccount(randomUUID(), given), 'Created');
  }

  update(id: string, changed: Readonly<Record<string, unknown>>): Account {
    const before = this.require(id);
    const account = readAccount(id, { ...before, ...changed });
    if (account.active === before.active) return this.store(account, 'Updated');
    return this.store(account, account.active ? 'Enabled' : 'Disabled');
  }

  delete(id: string): void {
    this.note(this.require(id), 'Deleted');
    this.byId.delete(id);
  }

  private store(account: Account, what: Change['what']): Account {
    if ((this.named(account.userName) ?? account).id !== account.id) {
      throw new ScimError(409, 'Another account has this userName.', 'uniqueness');
    }
    this.byId.set(account.id, account);
    this.note(account, what);
    return account;
  }

  private note({ userName }: Account, what: Change['what']): void {
    this.changes.unshift({ at: this.now(), userName, what });
    this.changes.splice(MOST_CHANGES);
  }
}
