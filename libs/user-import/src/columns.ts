import { USER_FIELDS } from '#sheets';

/** Entra's bulk template has a password and a block, which an export never has. */
const HEADINGS = {
  ...USER_FIELDS,
  password: ['Initial password', 'First password', 'Temporary password', 'passwordProfile'],
  blocked: ['Block sign-in', 'Blocked', 'Disabled'],
} as const;

/** What a column can be used for. */
export type Target = keyof typeof HEADINGS;

export const TARGETS = Object.keys(HEADINGS) as Target[];

export interface Column {
  readonly heading: string;
  /** Without one, the column is not used. */
  readonly target?: Target;
}

export function labelOf(target: Target): string {
  return HEADINGS[target][0];
}

function keyOf(heading: string): string {
  return heading
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

interface Match {
  readonly target: Target;
  /** Of two columns for one target, the lower rank is the surer. */
  readonly rank: number;
}

const KNOWN = new Map(
  TARGETS.flatMap((target) =>
    [target, ...HEADINGS[target]].map((name, rank): [string, Match] => [
      keyOf(name),
      { target, rank },
    ]),
  ),
);

const LONGEST_HEADING = 200;

function matchOf(heading: string): Match | undefined {
  if (heading.length > LONGEST_HEADING || heading.includes('@')) return undefined;
  // Entra's template heads this column [accountEnabled], and fills it with the opposite.
  if (/^block sign.?in/i.test(heading)) return { target: 'blocked', rank: 0 };
  const property = /\[([\w ]+)\]/.exec(heading)?.[1];
  const bare = heading.replace(/\[[\w ]+\].*|\((required|optional|work|[dmy/.-]+)\)/i, '');
  return KNOWN.get(keyOf(property ?? heading)) ?? KNOWN.get(keyOf(bare));
}

export function targetNamed(heading: string): Target | undefined {
  return matchOf(heading)?.target;
}

/** Of "Title" and "Job title" only the surer is used. Two that are equally sure are both kept. */
export function columnsOf(headings: readonly string[]): Column[] {
  const matches = headings.map(matchOf);
  const surest = new Map<Target, number>();
  for (const { target, rank } of matches.filter((match) => match !== undefined)) {
    surest.set(target, Math.min(rank, surest.get(target) ?? rank));
  }
  return headings.map((heading, at) => {
    const match = matches[at];
    return match && match.rank === surest.get(match.target)
      ? { heading, target: match.target }
      : { heading };
  });
}

/** Why nothing can be imported with these columns, as in "The file …". */
export function problemWithColumns(columns: readonly Column[]): string | undefined {
  const headingsOf = (target: Target): string[] =>
    columns.filter((column) => column.target === target).map(({ heading }) => `"${heading}"`);
  const twice = TARGETS.find((target) => headingsOf(target).length > 1);
  if (twice)
    return `has more than one column for ${labelOf(twice)}: ${headingsOf(twice).join(' and ')}.`;
  if (headingsOf('blocked').length + headingsOf('accountEnabled').length > 1) {
    return 'has a column for Enabled and one for Block sign-in.';
  }
  const names = [...headingsOf('userPrincipalName'), ...headingsOf('mail')];
  return names.length > 0 ? undefined : 'has no column of user names or of e-mail addresses.';
}
