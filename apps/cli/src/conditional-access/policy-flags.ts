import { InvalidArgumentError, Option } from 'commander';
import type { Api } from '#client';
import {
  CLIENT_APP_TYPES,
  FREQUENCY_FORMS,
  GRANTS,
  LIST_KINDS,
  parseFrequency,
  parseState,
  REGISTER_SECURITY_INFO,
  STATE_FORMS,
  type ClientAppType,
  type ListName,
  type PolicyOutline,
} from '#domain';
import { defined, repeatable } from '../invocation/flags.js';
import { entryNamed } from './names.js';

const LIST_FLAGS: readonly (readonly [ListName, flag: string, about: string])[] = [
  ['includeUsers', '--user', 'for this user, or All, or Guests'],
  ['includeGroups', '--group', "for this group's members"],
  ['includeRoles', '--role', "for this role's members"],
  ['excludeUsers', '--exclude-user', 'but not for this user, or Guests'],
  ['excludeGroups', '--exclude-group', "but not for this group's members"],
  ['excludeRoles', '--exclude-role', "but not for this role's members"],
  ['includeApplications', '--app', 'for this application; with none, for all'],
  ['excludeApplications', '--exclude-app', 'but not for this application'],
  ['includeLocations', '--location', 'from this named location, or AllTrusted'],
  ['excludeLocations', '--exclude-location', 'but not from this one, or AllTrusted'],
];

export interface PolicyOptions extends Partial<
  Pick<PolicyOutline, 'state' | 'grant' | 'description'>
> {
  readonly displayName?: string;
  readonly clientType?: ClientAppType[];
  readonly registration?: boolean;
  /** It is empty for `none`. */
  readonly signInFrequency?: string;
  readonly add?: boolean;
  readonly remove?: boolean;
}

function parsed<Value>(value: Value | undefined, forms: string): Value {
  if (value === undefined) throw new InvalidArgumentError(`It must be ${forms}.`);
  return value;
}

export function policyOptions(): Option[] {
  const clientTypes = CLIENT_APP_TYPES.join(', ');
  return [
    ...LIST_FLAGS.map(([, flag, about]) => repeatable(`${flag} <name>`, about)),
    new Option('--registration', 'for registering methods, in place of applications').conflicts([
      'app',
      'excludeApp',
    ]),
    new Option('--client-type <type>', `${clientTypes} (repeatable)`).argParser(
      (text, earlier: string[] = []) => [
        ...earlier,
        parsed(
          CLIENT_APP_TYPES.find((type) => type.toLowerCase() === text.toLowerCase()),
          `one of ${clientTypes}`,
        ),
      ],
    ),
    new Option('--grant <control>', 'require a second factor, or block').choices(GRANTS),
    new Option('--sign-in-frequency <period>', 'such as 8h, 30d, everyTime or none').argParser(
      (text) => (/^(none)?$/i.test(text) ? '' : parsed(parseFrequency(text), FREQUENCY_FORMS)),
    ),
    new Option('--state <state>', STATE_FORMS).argParser((text) =>
      parsed(parseState(text), STATE_FORMS),
    ),
    new Option('--description <text>', 'what it is for'),
  ];
}

/** The parts of a policy that the flags give. A list replaces the held one, but for `--add` or `--remove`. */
export async function partsIn(
  graph: Api,
  options: PolicyOptions,
  held: Partial<PolicyOutline>,
): Promise<Partial<PolicyOutline>> {
  const { displayName, description, state, grant, signInFrequency, add, remove } = options;
  const edited = (before: readonly string[] = [], given: readonly string[]): readonly string[] => {
    if (remove) return before.filter((entry) => !given.includes(entry));
    return add ? [...new Set([...before, ...given])] : given;
  };
  const lists: Record<string, readonly string[] | undefined> = {
    clientAppTypes: options.clientType && edited(held.clientAppTypes, options.clientType),
  };
  for (const [list, flag] of LIST_FLAGS) {
    const names = (options as Record<string, string[]>)[new Option(flag).attributeName()];
    const entries = names?.filter(Boolean).map((name) => entryNamed(graph, LIST_KINDS[list], name));
    if (entries) lists[list] = edited(held[list], await Promise.all(entries));
  }
  const registration = options.registration && {
    includeUserActions: [REGISTER_SECURITY_INFO],
    includeApplications: [],
    excludeApplications: [],
  };
  return defined({
    displayName,
    description,
    state,
    grant,
    signInFrequency: signInFrequency === '' ? null : signInFrequency,
    ...lists,
    ...(lists.includeApplications && { includeUserActions: [] }),
    ...registration,
  });
}
