import { InvalidArgumentError } from 'commander';
import { parseSyncDelay, SYNC_DELAY_FORMS } from '#domain';

/** A tenant as the operator API shows it. */
export interface Tenant {
  readonly id: string;
  readonly displayName: string;
  readonly domain: string;
  readonly syncDelay: string | null;
  readonly createdDateTime: string;
}

/** The client that every tenant comes with. */
export const FIRST_CLIENT = 'Tenantry management client';

export interface CreatedTenant extends Tenant {
  readonly admin: { readonly userPrincipalName: string; readonly password: string };
  readonly client: { readonly clientId: string; readonly clientSecret: string };
}

export function checkSyncDelay(text: string): string {
  if (text === 'default' || parseSyncDelay(text)) return text;
  throw new InvalidArgumentError(`It must be ${SYNC_DELAY_FORMS}.`);
}
