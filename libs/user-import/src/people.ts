import { fold } from '#domain';
import { textOf } from '#sheets';

/** Someone whom the sheet or the directory has. One whom the run is to create has no id yet. */
export interface Person {
  readonly name: string;
  readonly id?: string;
}

/** The ways to name a manager, from the surest to the least sure. */
function namesOf(user: Readonly<Record<string, unknown>>): string[][] {
  const [given, surname] = [textOf(user.givenName), textOf(user.surname)];
  const full = given && surname ? [`${given} ${surname}`, `${surname}, ${given}`] : [];
  const name = textOf(user.userPrincipalName);
  return [
    [name, textOf(user.id)],
    [textOf(user.mail), textOf(user.nameInSheet)],
    [textOf(user.employeeId)],
    [textOf(user.displayName), ...full],
    name.split('@', 1),
  ];
}

/** Finds people by any of their names. */
export class People {
  private readonly levels: Map<string, Map<string, Person>>[] = [];

  add(person: Person, user: Readonly<Record<string, unknown>>): void {
    for (const [level, names] of namesOf(user).entries()) {
      const index = (this.levels[level] ??= new Map<string, Map<string, Person>>());
      for (const name of names.filter(Boolean).map(fold)) {
        index.set(
          name,
          (index.get(name) ?? new Map<string, Person>()).set(fold(person.name), person),
        );
      }
    }
  }

  named(name: string): Person[] {
    return [
      ...(this.levels
        .find((index) => index.has(fold(name)))
        ?.get(fold(name))
        ?.values() ?? []),
    ];
  }
}
