import { Option } from 'commander';
import { readCertificate, UsageError } from '#terminal';
import { dateOption } from '../invocation/flags.js';
import { readSecret } from '../invocation/prompts.js';

export interface CredentialOptions {
  readonly secret?: boolean;
  readonly symmetricKey?: boolean;
  readonly keyStdin?: boolean;
  readonly certificate?: string;
  readonly start?: string;
  readonly end?: string;
  readonly label?: string;
}

export interface NewCredentials {
  readonly passwordCredentials: object[];
  readonly keyCredentials: object[];
}

export function credentialOptions(): Option[] {
  return [
    new Option('--secret', 'generate a client secret, shown once'),
    new Option('--symmetric-key', 'generate a key for the 2012 grant, shown once'),
    new Option('--key-stdin', 'read that key, in base64, from standard input instead'),
    new Option('--certificate <file>', 'accept assertions signed for this PEM or DER certificate'),
    dateOption('--start', 'the credential is good from then, in UTC (default: now)'),
    dateOption('--end', 'and until then (default: two years on)'),
    new Option('--label <text>', 'a name for the credential'),
  ];
}

/** The credentials that the flags ask for. */
export async function newCredentials(options: CredentialOptions): Promise<NewCredentials> {
  const { secret, symmetricKey, keyStdin, certificate, start, end, label } = options;
  const shared = { displayName: label, startDateTime: start, endDateTime: end };
  const keys: object[] = [];
  if (symmetricKey ?? keyStdin) {
    keys.push({ type: 'Symmetric', key: keyStdin ? await readSecret('key') : undefined });
  }
  if (certificate) keys.push({ type: 'AsymmetricX509Cert', key: readCertificate(certificate) });
  if (!secret && keys.length === 0 && (start ?? end ?? label)) {
    throw new UsageError(
      '--start, --end and --label need --secret, --symmetric-key or --certificate.',
    );
  }
  return {
    passwordCredentials: secret ? [shared] : [],
    keyCredentials: keys.map((key) => ({ ...shared, ...key, usage: 'Verify' })),
  };
}
