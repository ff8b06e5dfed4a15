import type { Command } from 'commander';
import type { RestoreOptions, Summary, Totals } from '#backup';
import type { Flags, SettingValues } from '#settings';
import { note, plural, report, type OutputOptions } from '#terminal';
import { withExamples } from '../invocation/help.js';
import { confirm, yesOption } from '../invocation/prompts.js';
import { SCOPES, warnOfNeedless } from '../invocation/scopes.js';
import { storeSettings, withStoreFlags } from './store-flags.js';

/** Only the flag names a tenant. TENANTRY_TENANT would turn a nightly backup into a partial one. */
type TenantFlags = Flags & OutputOptions & { readonly tenant?: string };

function inWords({ tenants, events, domain }: Totals & Pick<Summary, 'domain'>): string {
  if (domain) return `the tenant ${domain}, with ${events} events`;
  return `${plural(tenants, 'tenant')} and ${events} events`;
}

function reportBackup(flags: TenantFlags, result: { readonly file: string }, text: string): void {
  // The backup itself may be on standard output.
  if (result.file === '-') note(flags.json ? JSON.stringify(result) : text);
  else report(flags, result, () => text);
}

async function runBackup(file: string, flags: TenantFlags): Promise<void> {
  const settings = storeSettings(flags);
  if (flags.tenant !== undefined) {
    const totals = await (await import('#backup')).backUpTenant(file, settings, flags.tenant);
    const what = inWords({ ...totals, domain: flags.tenant });
    const text = `Backed up ${what}. It can be restored into this installation only.`;
    return reportBackup(flags, { file, ...totals }, text);
  }
  const { keysChecked, ...totals } = await (await import('#backup')).backUp(file, settings);
  const text = `Backed up ${inWords(totals)}. A restore needs the master key, which is not in it.`;
  if (!keysChecked) {
    note(
      'warning: without the master key, the signing keys could not be tested. Run `tenantry restore --check`.',
    );
  }
  reportBackup(flags, { file, ...totals }, text);
}

function replacementInWords(
  { mongoUrl, namespace, dataDir }: SettingValues,
  backup: Summary,
): string {
  const where = mongoUrl ? `the MongoDB namespace ${namespace}` : dataDir;
  if (backup.domain) {
    return `This puts the tenant ${backup.domain} in ${where} back to ${backup.createdAt}. Its later changes are lost, with their history.`;
  }
  return `This removes every tenant in ${where}, and loads ${inWords(backup)} as of ${backup.createdAt}.`;
}

async function runRestore(
  file: string,
  flags: TenantFlags & Omit<RestoreOptions, 'confirm'> & { readonly yes?: boolean },
): Promise<void> {
  const settings = storeSettings(flags);
  const { check, replace, tenant } = flags;
  if (check && replace) warnOfNeedless('replace', '--check changes nothing');
  // In a script, --replace is itself the confirmation.
  const yes = flags.yes ?? !process.stdin.isTTY;
  const { restore } = await import('#backup');
  const contents = await restore(file, settings, {
    tenant,
    check,
    replace,
    confirm: (backup) => confirm({ yes }, replacementInWords(settings, backup)),
  });
  const what = `${inWords(contents)}, as of ${contents.createdAt}`;
  const next = contents.tenantId
    ? 'Its users must sign in again, once SYNC has caught up.'
    : 'Start with the same master key.';
  report(flags, { restored: !check, ...contents }, () =>
    check ? `The backup is whole: ${what}.` : `Restored ${what}. ${next}`,
  );
  if (check || !contents.operatorTokens?.length) return;
  note(
    `warning: these operator tokens work now, even if they were revoked after the backup: ${contents.operatorTokens.join(', ')}. End one with \`tenantry operator-token revoke\`.`,
  );
}

export function addBackup(program: Command): void {
  const backup = withStoreFlags(program.command('backup'), SCOPES.storesOrTenant)
    .description('Write all tenants and the sealed keys to one file, or with --tenant one tenant')
    .argument('<file>', 'where to write, or - for standard output')
    .action(runBackup);
  withExamples(
    backup,
    'backup tenantry.backup',
    'backup - > tenantry.backup',
    'backup contoso.backup --tenant contoso.example',
  );

  const restore = withStoreFlags(program.command('restore'), SCOPES.storesOrTenant)
    .description('Load a backup into stopped stores, or put one tenant back while the server runs')
    .argument('<file>', 'the backup, or - for standard input')
    .option(
      '--replace',
      'remove all tenants that are there, or the one being restored; a terminal asks first',
    )
    .addOption(yesOption())
    .option('--check', 'only check the file and the master key')
    .action(runRestore);
  withExamples(
    restore,
    'restore tenantry.backup --check',
    'restore tenantry.backup --replace',
    'restore tenantry.backup --tenant contoso.example --replace',
    'restore tenantry.backup --mongo-url mongodb://db.example/?replicaSet=rs0',
  );
}
