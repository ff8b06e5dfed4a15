import { Option, type Command } from 'commander';
import { query } from '#client';
import { INACTIVITIES, INACTIVITY_WORDS, USUAL_INACTIVE_DAYS, type Inactivity } from '#domain';
import type { InactiveUserResponse } from '#schema';
import type { Columns } from '#terminal';
import { defineCommand, HEADINGS } from '../invocation/define.js';
import { wholeNumber } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';

const PAGE = 999;

interface InactiveOptions {
  readonly days: number;
  readonly status?: Inactivity;
}

const COLUMNS: Columns<InactiveUserResponse> = {
  user: 'userPrincipalName',
  name: 'displayName',
  enabled: 'accountEnabled',
  created: ({ createdDateTime }) => createdDateTime.slice(0, 10),
  'last sign-in': ({ lastSuccessfulSignInDateTime: last }) => last?.slice(0, 10),
  status: ({ status }) => INACTIVITY_WORDS[status],
};

async function inactive(call: Invocation<InactiveOptions>): Promise<void> {
  const { days, status } = call.options;
  const graph = await call.graph();
  const path = `/tenantry/inactiveUsers${query({ days, status, $top: PAGE })}`;
  call.list(await graph.list<InactiveUserResponse>(path), COLUMNS, 'There is no such account.');
}

export function addInactive(program: Command): void {
  defineCommand(
    program,
    {
      usage: 'inactive',
      about: `List the accounts with no sign-in for ${USUAL_INACTIVE_DAYS} days`,
      heading: HEADINGS.operating,
      options: [
        wholeNumber('--days <count>', 'the length of the period').default(USUAL_INACTIVE_DAYS),
        new Option('--status <status>', 'only these; just "inactive" is certain').choices(
          INACTIVITIES,
        ),
      ],
      examples: ['inactive', 'inactive --days 180 --status inactive --csv'],
    },
    inactive,
  );
}
