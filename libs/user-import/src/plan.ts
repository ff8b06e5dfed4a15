import { fold, invalid, Refusal } from '#domain';
import { FileProblem } from '#files';
import { textOf, type ListedUser } from '#sheets';
import { problemWithColumns } from './columns.js';
import type { Directory } from './directory.js';
import { People, type Person } from './people.js';
import {
  cellsIn,
  newUser,
  propertiesIn,
  userNameIn,
  type Cells,
  type NewUser,
  type PlanOptions,
} from './plan-row.js';
import type { RowError, Sheet } from './sheet.js';
import { addressIn, cleaned, dateOrderIn, DATES, quoted } from './values.js';

/** What one row does. With an id it changes that user, and without one it creates the user. */
export interface Change extends Person, NewUser {
  readonly row: number;
  /** Set only if the manager is to change. */
  readonly manager?: Person;
  /** The deleted user whom a new one would duplicate. */
  readonly deleted?: Person;
}

export interface Plan {
  readonly changes: readonly Change[];
  readonly unchanged: number;
  readonly errors: readonly RowError[];
}

interface Planned {
  readonly change: Change;
  readonly cells: Cells;
  readonly held?: ListedUser;
}

function personOf({ id, userPrincipalName }: ListedUser): Person {
  return { id, name: textOf(userPrincipalName) };
}

/** A row that has only an address is about the user who has that address, under whatever name. */
function finderOf({ users }: Directory): (name: string, cells: Cells) => ListedUser | undefined {
  const byName = new Map(users.map((user) => [fold(personOf(user).name), user]));
  const byMail = new Map<string, ListedUser | 'several'>();
  for (const user of users) {
    const mail = fold(textOf(user.mail));
    byMail.set(mail, byMail.has(mail) ? 'several' : user);
  }
  return (name, { userPrincipalName, mail = '' }) => {
    const found =
      byName.get(fold(name)) ?? (userPrincipalName ? undefined : byMail.get(fold(addressIn(mail))));
    if (found === 'several')
      throw invalid(`Several users have the address ${mail}. Give a user name.`);
    return found;
  };
}

/** Matches a row as `finderOf` does. Of several deleted users, it finds the last to be deleted. */
function deletedFinderOf({
  deleted,
}: Directory): (name: string, cells: Cells) => Person | undefined {
  const timeOf = (user: ListedUser): number => Date.parse(textOf(user.deletedDateTime));
  const users = [...deleted].sort((a, b) => timeOf(a) - timeOf(b));
  const by = (property: string): Map<string, Person> =>
    new Map(users.map((user) => [fold(textOf(user[property])), personOf(user)]));
  const [byName, byMail] = [by('userPrincipalName'), by('mail')];
  return (name, { userPrincipalName, mail = '' }) =>
    byName.get(fold(name)) ?? (userPrincipalName ? undefined : byMail.get(fold(addressIn(mail))));
}

function managerOf({ change, cells, held }: Planned, people: People): Person | undefined {
  if (!cells.manager) return undefined;
  const found = people.named(addressIn(cells.manager));
  if (found.some(({ id }) => id !== undefined && id === held?.manager?.id)) return undefined;
  const [manager, another] = found;
  const refusal = (cause: string): Error =>
    invalid(`The manager ${quoted(cells.manager ?? '')} is left out: ${cause}`);
  if (!manager) throw refusal('no user has that name, nor does a row that can be imported.');
  if (another) throw refusal('several people have that name. Give an e-mail address.');
  if (fold(manager.name) === fold(change.name)) throw refusal('that is the user.');
  return manager;
}

/**
 * Compares a sheet with the directory, and writes nothing. A row with an error is left out, except
 * that a manager who cannot be found costs only the link. An empty cell changes nothing.
 */
export function planImport(
  sheet: Pick<Sheet, 'columns' | 'rows'>,
  directory: Directory,
  given: PlanOptions = {},
): Plan {
  const { columns, rows } = sheet;
  const problem = problemWithColumns(columns);
  if (problem) throw new FileProblem(problem);
  const dates = columns.flatMap(({ target }, at) =>
    target && DATES.includes(target) ? rows.map(({ cells }) => cleaned(cells?.[at] ?? '')) : [],
  );
  const options = { ...given, dateOrder: given.dateOrder ?? dateOrderIn(dates) };
  const errors: RowError[] = [];
  const attempt = <Value>(row: number, work: () => Value): Value | undefined => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return void errors.push({ row, message: error.message });
    }
  };

  const find = finderOf(directory);
  const findDeleted = deletedFinderOf(directory);
  const people = new People();
  for (const user of directory.users) people.add(personOf(user), user);
  const rowOf = new Map<string, number>();
  const planned = rows.flatMap(
    (each) =>
      attempt(each.line, (): Planned => {
        const [row, cells] = [each.line, cellsIn(each, columns)];
        const name = userNameIn(cells, directory, options);
        const held = find(name, cells);
        const person = held ? personOf(held) : { name };
        const earlier = rowOf.get(fold(person.name));
        if (earlier) throw invalid(`${person.name} is in row ${earlier} already.`);
        rowOf.set(fold(person.name), row);
        const user = held
          ? { body: propertiesIn(cells, held, options) }
          : { ...newUser(name, cells, directory, options), deleted: findDeleted(name, cells) };
        if (held?.onPremisesSyncEnabled && Object.keys(user.body).length > 0) {
          throw invalid(`DirSync manages ${person.name}. Make the change in its source.`);
        }
        people.add(person, { ...held, ...user.body, nameInSheet: cells.userPrincipalName });
        return { change: { row, ...person, ...user }, cells, held };
      }) ?? [],
  );

  // Managers are looked up once every row is known, so the order of the rows does not matter.
  const changes = planned
    .map((each) => ({
      ...each.change,
      manager: attempt(each.change.row, () => managerOf(each, people)),
    }))
    .filter(({ body, manager }) => manager ?? Object.keys(body).length > 0);
  return {
    changes,
    unchanged: planned.length - changes.length,
    errors: errors.sort((a, b) => a.row - b.row),
  };
}
