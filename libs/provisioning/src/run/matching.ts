import { isGuid, same } from '#domain';
import type { Wanted } from '../mappings/compiled.js';
import { parsePath, propertyOf, textOf } from '../paths/path.js';
import type { Account } from '../scim/client.js';
import { filterFor, isMatch } from '../scim/requests.js';
import { objectFailure } from '../scim/target-error.js';
import type { Run } from './run.js';
import type { Subject } from './subjects.js';

/** A path, and the value that an account is sought by. */
export type Name = readonly [path: string, value: string];

const PURPOSE = 'provisioned-names';
const MOST_NAMES = 8;

export function namesIn(wanted: readonly Wanted[]): Name[] {
  return wanted
    .filter(({ matchingPriority, value }) => matchingPriority && value !== undefined)
    .sort((a, b) => (a.matchingPriority ?? 0) - (b.matchingPriority ?? 0))
    .map(({ path, value }) => [path.text, String(value)]);
}

/** The names under which an unanswered POST may have created the account. */
function postedNames({ keyring }: Run, { link }: Subject): Name[] {
  return (link?.sealedNames && keyring.unpack<Name[]>(PURPOSE, link.sealedNames)) || [];
}

function distinct(names: readonly Name[]): Name[] {
  return [...new Map(names.map((name) => [JSON.stringify(name), name])).values()];
}

export function sealNames(run: Run, subject: Subject, wanted: readonly Wanted[]): string {
  const names = distinct([...namesIn(wanted), ...postedNames(run, subject)]);
  return run.keyring.pack(PURPOSE, names.slice(0, MOST_NAMES));
}

const externalIdOf = ({ resource }: Account): string =>
  textOf(propertyOf(resource, 'externalId')) ?? '';

async function otherHolder(
  run: Run,
  subject: Subject,
  account: Account,
): Promise<string | undefined> {
  const holder = await run.links.holderOf(subject.type, account.id);
  if (holder) return holder === subject.id ? undefined : holder;
  // Groups may share a name, and another one's POST may have made this one without an answer.
  const maker = externalIdOf(account);
  return isGuid(maker) && maker !== subject.id && (await run.links.of(maker)) ? maker : undefined;
}

export function takenBy(holder: string): Error {
  const message = `The account with this name belongs to the directory object ${holder}. Rename one of the two, or purge the other.`;
  return objectFailure('AccountTaken', message);
}

/**
 * Any owner of an assigned group can nest one that is named like the target's administrators. So a
 * group that no administrator has put in scope takes only what was made for it.
 */
async function mayAdopt(run: Run, subject: Subject, account: Account): Promise<boolean> {
  if (subject.type === 'user' || externalIdOf(account) === subject.id) return true;
  return run.newScope().includesDirectly(subject.id);
}

function notAdopted(path: string): Error {
  const message = `The target already has a group with this ${path}, and a group that is in scope only by nesting does not adopt one. If its members are meant to join that group, assign it to the application directly. Otherwise rename it.`;
  return objectFailure('GroupNotAssigned', message);
}

async function seek(
  run: Run,
  subject: Subject,
  [path, value]: Name,
): Promise<[Account[], string?]> {
  const sought = { path: parsePath(path), value };
  const answered = await run.client.search(subject.type, filterFor(sought));
  const matches = answered.filter(({ resource }) => isMatch(resource, sought));
  if (matches.length === 0 && answered.length > 0) {
    throw objectFailure('FilterIgnored', `The target answered a search by ${path} with others.`);
  }
  const free: Account[] = [];
  let taker: string | undefined;
  for (const account of matches.slice(0, 100)) {
    const holder = await otherHolder(run, subject, account);
    if (holder) taker = holder;
    else free.push(account);
  }
  const own = free.find((account) => externalIdOf(account) === subject.id);
  return [own ? [own] : free, taker];
}

/** Seeks the account of an object that has no link to one. It never takes another object's. */
export async function findMatch(
  run: Run,
  subject: Subject,
  wanted: readonly Wanted[],
): Promise<Account | undefined> {
  const current = namesIn(wanted);
  const isDue = subject.standing === 'active';
  if (isDue && current.length === 0) {
    throw objectFailure('NothingToMatch', 'It has no value for any attribute that is matched on.');
  }
  let blocker: string | undefined;
  let refusal: Error | undefined;
  for (const name of distinct([...postedNames(run, subject), ...current])) {
    const [[match, second], taker] = await seek(run, subject, name);
    if (match && !(await mayAdopt(run, subject, match))) {
      if (current.some((each) => same(each, name))) refusal ??= notAdopted(name[0]);
      continue;
    }
    if (second)
      throw objectFailure('SeveralMatches', `The target has several with this ${name[0]}.`);
    if (match) return match;
    if (current.includes(name)) blocker ??= taker;
  }
  if (refusal && isDue) throw refusal;
  // A second group of one name is another group, but a second user of one name would be a double.
  if (blocker && isDue && subject.type === 'user') throw takenBy(blocker);
  return undefined;
}
