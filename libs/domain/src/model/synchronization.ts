import type { Stored } from './stored.js';

export const SECRET_KEYS = [
  'BaseAddress',
  'SecretToken',
  'SyncAll',
  'SyncNotificationSettings',
] as const;
export type SecretKey = (typeof SECRET_KEYS)[number];

/** What stands for the token wherever the settings are shown. */
export const HIDDEN_TOKEN = '*';

export interface TargetSetting {
  readonly key: SecretKey;
  readonly value: string;
}

/** The SCIM server of one application. Graph calls this the principal's synchronization secrets. */
export interface SynchronizationTarget extends Stored<'synchronizationTarget'> {
  readonly servicePrincipalId: string;
  /** They keep the order in which they were given. `SecretToken` is always `HIDDEN_TOKEN`. */
  readonly settings: readonly TargetSetting[];
  /** It is sealed for the principal and the address together, so it opens for no other address. */
  readonly sealedToken?: string;
}

export interface AttributeMapping {
  /** A SCIM path, such as `name.givenName`. */
  readonly target: string;
  /** An expression, such as `[givenName]`. */
  readonly source: string;
  readonly defaultValue?: string;
  /** Existing accounts are sought by the mappings that have this, from the lowest up. */
  readonly matchingPriority?: number;
  readonly onlyOnCreation?: true;
}

export const FLOW_TYPES = ['Add', 'Update', 'Delete'] as const;
export type FlowType = (typeof FLOW_TYPES)[number];

export interface ObjectMapping {
  readonly enabled: boolean;
  readonly flowTypes: readonly FlowType[];
  readonly attributes: readonly AttributeMapping[];
}

export type ProvisionedType = 'user' | 'group';
export type Mappings = Readonly<Record<ProvisionedType, ObjectMapping>>;

export const SCIM_DIALECTS = ['standard', 'entra'] as const;
export type ScimDialect = (typeof SCIM_DIALECTS)[number];

export const SCIM_TEMPLATE = 'scim';

/** Keeps the accounts at a principal's target equal to the people who are assigned to it. */
export interface SynchronizationJob extends Stored<'synchronizationJob'> {
  readonly servicePrincipalId: string;
  readonly templateId: string;
  /** A job is `Disabled` until its first start. */
  readonly state: 'Disabled' | 'Active' | 'Paused';
  readonly dialect?: ScimDialect;
  readonly removalLimit?: number;
  /** They are absent until they have been edited. */
  readonly mappings?: Mappings;
  readonly restartedDateTime?: string;
  readonly removalsApprovedDateTime?: string;
}

export const DEFAULT_REMOVAL_LIMIT = 50;

export function settingOf(
  target: Pick<SynchronizationTarget, 'settings'> | undefined,
  key: SecretKey,
): string | undefined {
  return target?.settings.find((each) => each.key === key)?.value;
}

export function syncsAll(target: Pick<SynchronizationTarget, 'settings'> | undefined): boolean {
  return settingOf(target, 'SyncAll')?.toLowerCase() === 'true';
}

/** Reads Entra's threshold from `SyncNotificationSettings`, and throws if that is not JSON. */
export function thresholdIn(notificationSettings = '{}'): number | undefined {
  const given = (JSON.parse(notificationSettings) ?? {}) as Record<string, unknown>;
  const threshold = Number(given.DeleteThresholdValue);
  const isEnabled = String(given.DeleteThresholdEnabled).toLowerCase() === 'true';
  return isEnabled && Number.isSafeInteger(threshold) && threshold > 0 ? threshold : undefined;
}

/** How many accounts and groups a job may disable or delete within an hour without asking. */
export function removalLimitOf(
  job: SynchronizationJob,
  target: SynchronizationTarget | undefined,
): number {
  const threshold = thresholdIn(settingOf(target, 'SyncNotificationSettings'));
  return job.removalLimit ?? threshold ?? DEFAULT_REMOVAL_LIMIT;
}
