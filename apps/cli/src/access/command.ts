import type { Command } from 'commander';
import {
  findAny,
  matchesOf,
  nameOf,
  pathOf,
  query,
  RequestError,
  SERVICE_PRINCIPAL,
  USER,
  type Api,
  type Match,
} from '#client';
import { ACCESS_REASONS, isGuid, waysInWords, withoutBareDate } from '#domain';
import type { AccessResponse, ApplicationAccessResponse, UserAccessResponse } from '#schema';
import { Failure, note, printable, type Columns } from '#terminal';
import { defineCommand, HEADINGS } from '../invocation/define.js';
import { pointOption, wholeNumber, type AsOfOptions } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';

const KINDS = [USER, SERVICE_PRINCIPAL];
const LARGEST_PAGE = 999;

const VERDICT: Columns<AccessResponse> = {
  admitted: ({ isAdmitted }) => (isAdmitted ? 'yes' : 'no'),
  why: ({ reason }) => ACCESS_REASONS[reason],
  assignments: (access) => waysInWords(access).join('; '),
};

/** What a question about the past names may have been deleted since, or purged if it is no person. */
async function subjectNamed(graph: Api, name: string, isPast: boolean): Promise<Match> {
  if (!isPast || (await matchesOf(graph, KINDS, name)).length > 0)
    return findAny(graph, KINDS, name);
  const scope = { deleted: true };
  if ((await matchesOf(graph, KINDS, name, scope)).length > 0)
    return findAny(graph, KINDS, name, scope);
  return isGuid(name)
    ? { kind: SERVICE_PRINCIPAL, entry: { id: name } }
    : findAny(graph, KINDS, name);
}

async function showAccess(
  call: Invocation<AsOfOptions & { readonly limit?: number }>,
  name: string,
): Promise<void> {
  const { asOf: given, limit = Infinity } = call.options;
  const asOf = given && withoutBareDate(given, Date.now());
  if (asOf !== given) note(printable(`note: ${given} is read as ${asOf}.`));
  const graph = await call.graph();
  const { kind, entry } = await subjectNamed(graph, name, asOf !== undefined);
  const options = query({ asOf, $top: Math.min(limit, LARGEST_PAGE) });
  const read = <Row>(list: string): Promise<Row[]> =>
    graph.list<Row>(`${pathOf(kind, entry)}/${list}${options}`, limit).catch((error: unknown) => {
      if (asOf === undefined || !(error instanceof RequestError) || error.status !== 404)
        throw error;
      throw new Failure(printable(`At ${asOf}, ${nameOf(entry)} did not exist or was deleted.`));
    });
  const [can, when] = asOf === undefined ? ['can', ''] : ['could', ` at ${asOf}`];
  if (kind === USER) {
    const rows = await read<ApplicationAccessResponse>('applicationAccess');
    const none = `${nameOf(entry)} ${can} use no application${when}.`;
    call.list(rows, { application: 'displayName', ...VERDICT, id: 'id' }, none);
  } else {
    const rows = await read<UserAccessResponse>('userAccess');
    const none = `Nobody ${can} use ${nameOf(entry)}${when}.`;
    call.list(rows, { user: 'userPrincipalName', ...VERDICT }, none);
  }
}

export function addAccess(program: Command): void {
  defineCommand(
    program,
    {
      usage: 'access <user-or-application>',
      about: 'List who can use an application, or what a user can use',
      heading: HEADINGS.directory,
      options: [
        pointOption(
          '--at, --as-of <point>',
          'as it was at the end of a date in UTC, or at a point',
        ),
        wholeNumber('--limit <count>', 'at most this many'),
      ],
      examples: [
        'access Expenses',
        'access user1@corp.example',
        'access Expenses --at 2026-03-01',
        'access Expenses --at 2026-03-01T09:00:00Z --csv',
      ],
    },
    showAccess,
  );
}
