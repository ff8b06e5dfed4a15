import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import {
  CONSOLE_APP_ID,
  lastingStampOf,
  methodsOf,
  type ApiSettings,
  type ClaimSettings,
  type TokenPolicy,
} from '#domain';
import { Keyring } from '#secrets';
import {
  authenticatedAt,
  consoleStampOf,
  isSecondFactor,
  type Authentication,
  type KeptProof,
  type ProofMethod,
  type Snapshot,
} from '#sign-in';
import type { Grant } from '../policy/decide.js';
import { mailFor, mappedClaimsFor, type MappedClaims, type Recipient } from './mapped-claims.js';

/** All that one application may be told about one user. Each token format renders a part of it. */
export interface Identity {
  readonly tenantId: string;
  readonly userId: string;
  /** The application that is told. */
  readonly appId: string;
  /** It is opaque and stable, and differs for each application. */
  readonly pairwiseId: string;
  readonly userPrincipalName: string;
  readonly displayName?: string;
  readonly givenName?: string;
  readonly surname?: string;
  readonly mail?: string;
  readonly isGuest: boolean;

  /** Absent if the user signed in without a browser. */
  readonly sid?: string;
  readonly authenticatedAt: number;
  readonly methods: readonly ProofMethod[];
  readonly isMultiFactor: boolean;
  /** The passkey that the user showed can be copied to their other devices. */
  readonly isPasskeySynced: boolean;
  /** The issuer of a federated user's own provider. */
  readonly upstreamIssuer?: string;

  readonly appRoles: readonly string[];
  readonly groupIds: readonly string[];
  readonly securityGroupIds: readonly string[];
  /** Those of the user and their groups that are assigned to the application. */
  readonly assigneeIds: readonly string[];
  /** Template ids. */
  readonly directoryRoles: readonly string[];

  /** How the application's principal wants its tokens. Its mappings have become `mapped`. */
  readonly policy: Omit<TokenPolicy, 'nameId' | 'claims'>;
  readonly mapped: MappedClaims;
  readonly jwtSettings: ClaimSettings & Pick<ApiSettings, 'requestedAccessTokenVersion'>;
  /** The user's id in the claims of 2012, if the policy asks for those. */
  readonly puid?: string;
  /** Only the console is told these two. */
  readonly consoleStamp?: string;
  readonly consoleProofs?: readonly KeptProof[];
  /** Present if the request asked for permissions. */
  readonly delegation?: Delegation;
}

/** A resource for which the client may have an access token. */
export interface DelegatedResource {
  /** Each way in which the request spells it. */
  readonly names: readonly string[];
  /** What the resource is told about the user. */
  readonly identity: Identity;
  /** The values of all the scopes that the client has on it. */
  readonly scopes: readonly string[];
}

/** What an OAuth client may do on a user's behalf. */
export interface Delegation {
  /** For a code, a refresh token or an access token to carry, so that each use can be checked. */
  readonly authentication: Authentication;
  /** What takes the place of its `sessionStamp` in the tokens of a confidential client. */
  readonly lastingStamp: string;
  /** Graph is the first. */
  readonly resources: readonly DelegatedResource[];
  readonly consentIds: readonly string[];
  /** Absent unless the client requires an assignment. */
  readonly assignmentIds?: readonly string[];
}

/** A token policy maps SAML's claims, and has no say in a JWT. */
const UNMAPPED: MappedClaims = { claims: {} };

function keptProofsOf({ proofs }: Authentication): KeptProof[] {
  return proofs.map(({ transactionId, ...kept }) => kept);
}

function authenticationOf({ signedIn, origin }: Grant): Authentication {
  const { tenant, user, session } = signedIn;
  return {
    tenantId: tenant.id,
    userId: user.id,
    sessionStamp: user.sessionStamp,
    federation: session.federation,
    sid: session.sid,
    proofs: keptProofsOf(session),
    origin,
  };
}

@Injectable()
export class Identities {
  /** A keyed digest costs a hundredth of a sign-in, and a signed-in user comes back for more tokens. */
  private readonly pairwiseIds = new LRUCache<string, string>({
    max: 10_000,
    memoMethod: (pair) => this.keyring.digest('name-id', pair).toString('base64url'),
  });

  constructor(private readonly keyring: Keyring) {}

  async of(snapshot: Snapshot, grant: Grant): Promise<Identity> {
    const { signedIn, app, entitlements, resources } = grant;
    if (!resources) return this.toldTo(snapshot, grant, await mappedClaimsFor(snapshot, grant));
    const delegated: DelegatedResource[] = [];
    for (const { names, resource, scopes, granted, entitlements } of resources) {
      delegated.push({
        names,
        identity: await this.toldTo(snapshot, { signedIn, app: resource, entitlements }, UNMAPPED),
        scopes: [...new Set([...granted, ...scopes.map(({ value }) => value)])],
      });
    }
    return this.toldTo(snapshot, grant, UNMAPPED, {
      authentication: authenticationOf(grant),
      lastingStamp: lastingStampOf(signedIn.user),
      resources: delegated,
      consentIds: resources.flatMap(({ consentIds }) => consentIds),
      assignmentIds: app.principal.appRoleAssignmentRequired
        ? entitlements.assignments.map(({ id }) => id)
        : undefined,
    });
  }

  pairwiseIdOf(tenantId: string, appId: string, userId: string): string {
    return this.pairwiseIds.memo(`${tenantId}/${appId}/${userId}`);
  }

  private async toldTo(
    snapshot: Snapshot,
    recipient: Recipient,
    mapped: MappedClaims,
    delegation?: Delegation,
  ): Promise<Identity> {
    const { signedIn, app, entitlements } = recipient;
    const { tenant, user, session, federation } = signedIn;
    const { appId, tokenPolicy: policy = {} } = app.principal;
    return {
      tenantId: tenant.id,
      userId: user.id,
      appId,
      pairwiseId: this.pairwiseIdOf(tenant.id, appId, user.id),
      userPrincipalName: user.userPrincipalName,
      displayName: user.displayName,
      givenName: user.givenName,
      surname: user.surname,
      mail: await mailFor(snapshot, recipient),
      isGuest: user.userType === 'Guest',
      sid: session.sid,
      authenticatedAt: authenticatedAt(session),
      methods: session.proofs.map(({ method }) => method),
      isMultiFactor: session.proofs.some(isSecondFactor),
      isPasskeySynced: methodsOf(user, 'passkey').some(
        ({ id, isSynced }) => isSynced && session.proofs.some(({ methodId }) => methodId === id),
      ),
      upstreamIssuer: federation?.issuerUri,
      appRoles: entitlements.appRoles,
      groupIds: entitlements.groupIds,
      securityGroupIds: entitlements.securityGroupIds,
      assigneeIds: entitlements.assignments.map(({ assigneeId }) => assigneeId),
      directoryRoles: entitlements.roleTemplateIds,
      policy,
      jwtSettings: app.home?.application ?? {},
      mapped,
      puid: policy.previewClaims ? this.puidOf(tenant.id, user.id) : undefined,
      consoleStamp: appId === CONSOLE_APP_ID ? consoleStampOf(user, federation) : undefined,
      consoleProofs: appId === CONSOLE_APP_ID ? keptProofsOf(session) : undefined,
      delegation,
    };
  }

  private puidOf(tenantId: string, userId: string): string {
    return this.keyring.digest('puid', `${tenantId}/${userId}`).toString('hex', 0, 8).toUpperCase();
  }
}
