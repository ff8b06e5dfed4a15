import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import {
  CLAIM_SOURCES,
  Clock,
  CONSOLE_APP_ID,
  domainOf,
  issuerOf,
  type TokenPolicy,
  type User,
} from '#domain';
import {
  CLAIM,
  NAME_ID_FORMAT,
  PASSWORD_METHOD,
  type ClaimsToIssue,
  type TokenContent,
} from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { Keyring } from '#secrets';
import { CONSOLE_STAMP_CLAIM, consoleStampOf, SignInError, type SignedInUser } from '#sign-in';
import type { RegisteredApp } from '../applications/registered-app.js';
import type { Entitlements } from './entitlements.js';

const MOST_GROUPS = 150;
const UNSPECIFIED_METHOD =
  'http://schemas.microsoft.com/ws/2008/06/identity/authenticationmethod/unspecified';

/** Relying parties tell tenants, users and administrators apart by these. */
const PROTECTED = new Set<string>([
  CLAIM.tenantId,
  CLAIM.objectId,
  CLAIM.identityProvider,
  CLAIM.acsIdentityProvider,
  CLAIM.directoryRoles,
]);

// .NET compares claim types without regard to case.
function isProtected(uri: string): boolean {
  return PROTECTED.has(uri.trim().toUpperCase().toLowerCase().replace(/\/$/, ''));
}

function valuesOf(user: User, property: string): readonly string[] {
  const source = CLAIM_SOURCES.find((name) => name === property);
  return [(source && user[source]) ?? []].flat().filter(Boolean);
}

export function policyClaims(user: User, { claims = {} }: TokenPolicy): ClaimsToIssue {
  const allowed = Object.entries(claims).filter(([uri]) => !isProtected(uri));
  return Object.fromEntries(allowed.map(([uri, property]) => [uri, valuesOf(user, property)]));
}

function nameIdFrom(user: User, property: string): Pick<TokenContent, 'nameId' | 'nameIdFormat'> {
  const [nameId, ...others] = valuesOf(user, property);
  if (nameId === undefined || others.length > 0) {
    throw new SignInError({
      code: 'ACS50000',
      status: 400,
      message: `This application identifies users by ${property}, and your account has ${nameId === undefined ? 'no value' : 'several values'} for it.`,
      advice: `Ask your administrator to set ${property} on your account, or to change the application's tokenPolicy.nameId.`,
    });
  }
  const isAddress = property === 'mail' || property === 'userPrincipalName';
  return { nameId, nameIdFormat: NAME_ID_FORMAT[isAddress ? 'emailAddress' : 'unspecified'] };
}

/** Decides what a SAML token says about a user. */
@Injectable()
export class UserTokens {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  content(
    signedIn: SignedInUser,
    { principal }: RegisteredApp,
    entitlements: Entitlements,
    { audience, authenticatedAt }: { audience: string; authenticatedAt: number },
  ): TokenContent {
    const { tenant, user, federation } = signedIn;
    const policy = principal.tokenPolicy ?? {};
    const issuer = issuerOf(tenant.id);
    const pairwise = `${tenant.id}/${principal.appId}/${user.id}`;
    return {
      tokenType: policy.tokenType,
      lifetimeMinutes: policy.lifetimeMinutes,
      id: randomUUID(),
      issuer,
      audience,
      issuedAt: new Date(this.clock.now()),
      ...(policy.nameId
        ? nameIdFrom(user, policy.nameId)
        : { nameId: this.keyring.digest('name-id', pairwise).toString('base64url') }),
      authenticatedAt: new Date(authenticatedAt),
      authenticationMethod: federation ? 'unspecified' : 'password',
      claims: {
        [CLAIM.tenantId]: tenant.id,
        [CLAIM.objectId]: user.id,
        [CLAIM.name]: user.userPrincipalName,
        [CLAIM.givenName]: user.givenName,
        [CLAIM.surname]: user.surname,
        [CLAIM.displayName]: user.displayName,
        [CLAIM.emailAddress]: user.mail,
        [CLAIM.identityProvider]: issuer,
        [CLAIM.acsIdentityProvider]: federation?.issuerUri ?? issuer,
        [CLAIM.authenticationMethods]: federation ? UNSPECIFIED_METHOD : PASSWORD_METHOD,
        [CLAIM.role]: entitlements.appRoles,
        [CLAIM.directoryRoles]: entitlements.roleTemplateIds,
        ...(policy.groupClaims && this.groupClaims(user, entitlements)),
        ...(policy.previewClaims && this.previewClaims(signedIn)),
        ...policyClaims(user, policy),
        ...(principal.appId === CONSOLE_APP_ID && {
          [CONSOLE_STAMP_CLAIM]: consoleStampOf(user, federation),
        }),
      },
    };
  }

  private groupClaims(user: User, { groupIds }: Entitlements): ClaimsToIssue {
    if (groupIds.length <= MOST_GROUPS) return { [CLAIM.groups]: groupIds };
    const link = `${this.settings.directoryUrl}/v1.0/users/${user.id}/getMemberGroups`;
    return { [CLAIM.groupsLink]: link };
  }

  private previewClaims({ tenant, user, federation }: SignedInUser): ClaimsToIssue {
    const puid = this.keyring.digest('puid', `${tenant.id}/${user.id}`);
    return {
      [CLAIM.previewDomain]: domainOf(user.userPrincipalName),
      [CLAIM.previewEmailAddress]: user.mail ?? user.userPrincipalName,
      [CLAIM.previewFirstName]: user.givenName,
      [CLAIM.previewLastName]: user.surname,
      [CLAIM.previewPuid]: puid.toString('hex', 0, 8).toUpperCase(),
      [CLAIM.previewManaged]: federation ? 'FALSE' : 'TRUE',
    };
  }
}
