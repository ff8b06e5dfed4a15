import { Query, QueryHandler } from '@nestjs/cqrs';
import {
  SECURITY_DEFAULTS_ID,
  uniqueName,
  type DirectoryObject,
  type ServicePrincipal,
  type User,
} from '#domain';
import { isoTime } from '#lag';
import type { SignInResponse } from '#schema';
import { DirectoryStore, SignInLog, type SignInRange } from '#storage';
import { StateReader } from '../../core/state/state-reader.js';
import { SECURITY_DEFAULTS_NAME } from '../conditional-access/security-defaults.routes.js';

export interface SignInPage {
  readonly value: SignInResponse[];
  /** Says where the next page starts. The last page has none. */
  readonly next?: SignInRange['before'];
}

function userNamesOf(
  object: DirectoryObject,
): Pick<User, 'id' | 'displayName' | 'userPrincipalName'> | undefined {
  if (object.objectType !== 'user') return undefined;
  const { id, displayName, userPrincipalName } = object;
  return { id, displayName, userPrincipalName };
}

function principalNamesOf(
  object: DirectoryObject,
): Pick<ServicePrincipal, 'id' | 'displayName' | 'appId'> | undefined {
  if (object.objectType !== 'servicePrincipal') return undefined;
  const { id, displayName, appId } = object;
  return { id, displayName, appId };
}

function policyNameOf(object: DirectoryObject): [id: string, name: string] | undefined {
  const isPolicy = object.objectType === 'conditionalAccessPolicy';
  return isPolicy ? [object.id, object.displayName] : undefined;
}

/**
 * Sign-in records hold no names. The names are looked up now, so a purged user has none, and their
 * address is left out too.
 */
export class ListSignIns extends Query<SignInPage> {
  constructor(
    readonly tenantId: string,
    readonly range: SignInRange,
  ) {
    super();
  }
}

@QueryHandler(ListSignIns)
export class ListSignInsHandler {
  constructor(
    private readonly directory: DirectoryStore,
    private readonly signIns: SignInLog,
  ) {}

  async execute({ tenantId, range }: ListSignIns): Promise<SignInPage> {
    const found = await this.signIns.recent(tenantId, { ...range, limit: range.limit + 1 });
    const records = found.slice(0, range.limit);
    const distinct = (name: 'userId' | 'appId'): string[] => [
      ...new Set(records.flatMap((record) => record[name] ?? [])),
    ];
    const state = new StateReader(this.directory, tenantId);
    const principalIds = await Promise.all(
      distinct('appId').map((appId) => state.claimant(uniqueName.principal(appId))),
    );
    const [users, principals] = await Promise.all([
      state.pickFrom(distinct('userId'), userNamesOf),
      state.pickFrom(
        principalIds.filter((id) => id !== undefined),
        principalNamesOf,
      ),
    ]);
    const policyIds = records.flatMap(({ policies = [] }) => policies.map(({ id }) => id));
    const policyNames = new Map(await state.pickFrom(policyIds, policyNameOf));
    policyNames.set(SECURITY_DEFAULTS_ID, SECURITY_DEFAULTS_NAME);
    const value = records.map((record) => {
      const { id, at, protocol, outcome, code, traceId, userId, appId } = record;
      const user = users.find((each) => each.id === userId);
      const principal = principals.find((each) => each.appId === appId);
      return {
        id,
        createdDateTime: isoTime(at),
        protocol,
        outcome,
        code: code ?? null,
        traceId,
        ipAddress: userId && !user ? null : (record.ipAddress ?? null),
        userId: userId ?? null,
        userDisplayName: user?.displayName ?? null,
        userPrincipalName: user?.userPrincipalName ?? null,
        appId: appId ?? null,
        appDisplayName: principal?.displayName ?? null,
        servicePrincipalId: principal?.id ?? null,
        authenticationMethods: record.methods ?? [],
        appliedConditionalAccessPolicies: (record.policies ?? []).map((policy) => ({
          ...policy,
          displayName: policyNames.get(policy.id) ?? null,
        })),
      };
    });
    const last = found.length > records.length ? records.at(-1) : undefined;
    return { value, next: last && { at: last.at, id: last.id } };
  }
}
