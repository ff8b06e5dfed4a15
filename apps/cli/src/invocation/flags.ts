import { InvalidArgumentError, Option } from 'commander';
import type { Properties } from '#client';
import { parseDuration, withoutAge } from '#domain';
import { flagOf } from '#settings';
import { readDate, UsageError } from '#terminal';

/** A flag that may be given several times. */
export function repeatable(flags: string, about: string): Option {
  return new Option(flags, `${about} (repeatable)`).argParser(
    (value: string, earlier: string[] = []) => [...earlier, value],
  );
}

export function wholeNumber(flags: string, about: string, least = 1, most = Infinity): Option {
  const range = most === Infinity ? `from ${least} up` : `from ${least} to ${most}`;
  return new Option(flags, about).argParser((text) => {
    const number = Number(text);
    if (/^\d{1,15}$/.test(text) && number >= least && number <= most) return number;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  });
}

/** Its value is in ISO 8601 and UTC. */
export function dateOption(flag: string, about: string): Option {
  return new Option(`${flag} <date>`, about).argParser((text) => readDate(text, flag));
}

/** In milliseconds. A bare number is seconds. */
export function duration(flags: string, about: string): Option {
  return new Option(flags, about).argParser((text) => {
    const milliseconds = parseDuration(/^\d+$/.test(text) ? `${text}s` : text);
    if (milliseconds !== undefined) return milliseconds;
    throw new InvalidArgumentError('It must be a duration, such as 30s or 5m.');
  });
}

export interface AsOfOptions {
  readonly asOf?: string;
}

/** A moment in the log. `about` is completed by the forms that it can have. */
export function pointOption(flags: string, about: string): Option {
  const forms = 'a log position, an ISO time, or an age such as 30m';
  return new Option(flags, `${about}: ${forms}`).argParser((text) => withoutAge(text, Date.now()));
}

export function asOfOption(): Option {
  return pointOption('--as-of <point>', 'as it was then');
}

/** `--on` and `--off`, of which a command line may have one. */
export function eitherOf(on: Option, off: Option): Option[] {
  return [on.conflicts(off.attributeName()), off];
}

export function switched(on: boolean | undefined, off: boolean | undefined): boolean | undefined {
  return on ?? (off ? false : undefined);
}

function assignment(text: string, earlier: Properties = {}): Properties {
  const [, name, value = ''] = /^([\w@.]+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('It must be name=value.');
  if (!/^(true$|false$|null$|[[{"])/.test(value)) return { ...earlier, [name]: value || null };
  try {
    return { ...earlier, [name]: JSON.parse(value) as unknown };
  } catch {
    throw new InvalidArgumentError('A value that starts with [, { or " must be JSON.');
  }
}

/** A flag for each of some text properties, and `--set` for all others. */
export class PropertyFlags {
  /** Graph's name of each property, and its help. */
  constructor(private readonly about: Readonly<Record<string, string>>) {}

  options(): Option[] {
    return [
      ...Object.entries(this.about).map(
        ([name, about]) => new Option(`${flagOf(name)} <text>`, about),
      ),
      new Option(
        '--set <name=value>',
        'any other property, as text or JSON (repeatable)',
      ).argParser(assignment),
    ];
  }

  /** What the flags say. An empty value clears its property. */
  read(options: object): Properties {
    const given = options as Properties;
    const named = Object.keys(this.about).filter((name) => given[name] !== undefined);
    const twice = named.find((name) => Object.hasOwn(given.set ?? {}, name));
    if (twice) throw new UsageError(`Give ${flagOf(twice)} or --set ${twice}, not both.`);
    return {
      ...Object.fromEntries(named.map((name) => [name, given[name] || null])),
      ...(given.set as Properties | undefined),
    };
  }
}

export function defined(properties: Properties): Properties {
  return Object.fromEntries(Object.entries(properties).filter(([, value]) => value !== undefined));
}

/** The body of a PATCH, which must not be empty. */
export function someChanges(properties: Properties): Properties {
  const changes = defined(properties);
  if (Object.keys(changes).length > 0) return changes;
  throw new UsageError('Say what to change. --help lists the flags.');
}
