import { InvalidArgumentError, Option, type Command } from 'commander';
import { parseDuration } from '#domain';
import type { GlobalOptions } from '../connection/index.js';
import { withExamples } from '../terminal/help.js';
import { OBJECT_TYPES, type ObjectType } from './objects/object-type.js';
import type { Policy } from './run/run.js';
import type { LdapFlags } from './sources/ldap-settings.js';

export interface DirSyncOptions extends GlobalOptions, LdapFlags, Omit<Policy, 'isWhole'> {
  readonly file?: readonly string[];
  readonly encoding?: string;
  readonly ldapUrl?: string;
  readonly ignoreReferrals?: boolean;
  /** In milliseconds. */
  readonly interval?: number;
  readonly verbose?: boolean;
}

const WEEK_MS = 7 * 86_400_000;

function expected(what: string): never {
  throw new InvalidArgumentError(`Expected ${what}.`);
}

function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function wholeNumber(least: number): (text: string) => number {
  return (text) =>
    /^\d{1,9}$/.test(text) && Number(text) >= least
      ? Number(text)
      : expected(`a whole number, ${least} or more`);
}

function interval(text: string): number {
  const milliseconds = parseDuration(text) ?? 0;
  const fits = milliseconds >= 1000 && milliseconds <= WEEK_MS;
  return fits ? milliseconds : expected('a duration from 1s to 7d, such as 30m');
}

function objectTypes(text: string): ObjectType[] {
  const names = text.split(',').map((name) => name.trim().toLowerCase().replace(/s$/, ''));
  return names.map(
    (name) =>
      OBJECT_TYPES.find((type) => type === name) ?? expected('some of users,groups,contacts'),
  );
}

function domain(text: string): string {
  return /^[a-z\d.-]+$/i.test(text) ? text : expected('a domain, such as corp.example');
}

function ldapOptions(): Option[] {
  const options = [
    new Option('--ldap-url <url>', 'ldaps://host or ldap://host, with a port if need be'),
    new Option('--base-dn <dn>', 'where to search; may be repeated').argParser(repeated),
    new Option('--bind-dn <dn>', 'who to bind as, with TENANTRY_LDAP_PASSWORD or its _FILE'),
    new Option('--start-tls', 'turn ldap:// into TLS before the bind'),
    new Option('--ldap-ca <file>', "PEM file of the authority of the LDAP server's certificate"),
    new Option('--allow-plaintext', 'use ldap:// without TLS, though it is not on loopback'),
    new Option('--filter <filter>', 'mirror only the entries that match this LDAP filter'),
    new Option('--page-size <count>', 'entries a page').argParser(wholeNumber(1)).default(500),
  ];
  return options.map((option) => option.conflicts(['file', 'encoding']));
}

export function addDirSync(program: Command): void {
  const command = program
    .command('dirsync')
    .description('Mirror users, groups and contacts from LDAP, LDIF or CSV')
    .option('--file <file>', 'LDIF or CSV, or - for standard input; may be repeated', repeated)
    .option('--encoding <name>', "the files' code page, if it is not Windows-1252");
  for (const option of ldapOptions()) command.addOption(option);
  command
    .option('--ignore-referrals', 'leave out what the directory keeps on other servers')
    .option('--only <types>', 'some of users,groups,contacts', objectTypes)
    .option('--upn-domain <domain>', "put every user's name in this domain", domain)
    .option('--max-deletions <count>', 'allow this many deletions in a run', wholeNumber(0))
    .addOption(new Option('--no-delete', 'keep what the source lacks').conflicts('maxDeletions'))
    .option('--interval <duration>', 'run again after each pause of this length', interval)
    .option('--dry-run', 'list the changes, and write nothing')
    .option('--verbose', 'list the changes as they are made');
  withExamples(
    command,
    'dirsync --file export.ldif --dry-run',
    'dirsync --file users.csv --file groups.csv',
    'dirsync --ldap-url ldaps://dc.corp.example --base-dn DC=corp,DC=example --bind-dn sync@corp.example --interval 30m',
  );
  command.action(async (options: DirSyncOptions) => {
    await (await import('./dirsync.js')).dirsync(options);
  });
}
