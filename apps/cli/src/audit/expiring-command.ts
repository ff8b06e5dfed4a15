import { Option, type Command } from 'commander';
import { query } from '#client';
import { CREDENTIAL_WORDS, USUAL_NOTICE_DAYS } from '#domain';
import type { ExpiringCredentialResponse, ExpiringCredentialsResponse } from '#schema';
import { note, UsageError, type Columns } from '#terminal';
import { defineCommand, HEADINGS } from '../invocation/define.js';
import { wholeNumber } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';

const MOST_LISTED = 999;

interface ExpiringOptions {
  readonly days: number;
  readonly all?: boolean;
}

const COLUMNS: Columns<ExpiringCredentialResponse> = {
  expires: ({ endDateTime }) => endDateTime.replace(/\.\d+/, ''),
  tenant: 'tenantDomain',
  holder: 'holderDisplayName',
  kind: ({ kind }) => CREDENTIAL_WORDS[kind],
  name: 'displayName',
  id: 'id',
  replaced: 'isReplaced',
};

async function expiring(call: Invocation<ExpiringOptions>): Promise<void> {
  const { days, all, tenant } = call.options;
  if (all && tenant !== undefined) throw new UsageError('Give --all or --tenant, not both.');
  const [api, path] = all
    ? [call.ops, '/expiring-credentials']
    : [await call.graph(), '/tenantry/expiringCredentials'];
  const { value, '@odata.count': count } = await api.get<ExpiringCredentialsResponse>(
    path + query({ days, $top: MOST_LISTED }),
  );
  call.list(value, COLUMNS, 'No secret or certificate expires in that time.');
  if (count > value.length) note(`warning: these are the first ${value.length} of ${count}.`);
}

export function addExpiring(program: Command): void {
  defineCommand(
    program,
    {
      usage: 'expiring',
      about: 'List the secrets and certificates that expire soon, or just have',
      heading: HEADINGS.operating,
      options: [
        wholeNumber('--days <count>', 'how far to look ahead').default(USUAL_NOTICE_DAYS),
        new Option('--all', 'in every tenant'),
      ],
      examples: ['expiring --all', 'expiring --tenant corp.example --days 90'],
    },
    expiring,
  );
}
