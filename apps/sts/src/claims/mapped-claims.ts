import {
  CLAIM_SOURCES,
  domainAndParents,
  globalNameId,
  type ChosenValues,
  type User,
} from '#domain';
import { SignInError, type Snapshot } from '#sign-in';
import {
  acceptsMappedClaims,
  isAnotherTenantsApplication,
  prefersOwnKey,
} from '../applications/registered-app.js';
import type { Grant } from '../policy/decide.js';
import { domainsNamedIn, mayMap } from './mapping-rules.js';

const MAIL_SOURCES: readonly string[] = ['mail', 'otherMails', 'proxyAddresses'];
/** Each domain costs a look-up. A value that names more than this is nobody's name, and is left out. */
const MOST_DOMAINS_IN_A_VALUE = 8;

/** A grant's own application, or one of its resources. */
export type Recipient = Pick<Grant, 'signedIn' | 'app' | 'entitlements'>;

/** What a principal's token policy puts in a token, once the rules on mapping have been applied. */
export interface MappedClaims {
  /** The user property that identifies the user to the application, and its value. */
  readonly nameId?: { readonly source: string; readonly value: string };
  /** Values by claim URI. */
  readonly claims: Readonly<Record<string, readonly string[]>>;
}

export function valuesOf(user: User, property: string): readonly string[] {
  const source = CLAIM_SOURCES.find((name) => name === property);
  return [(source && user[source]) ?? []].flat().filter(Boolean);
}

function chosenValuesOf(
  { value, groups = {}, roles = {} }: ChosenValues,
  { groupIds, appRoles }: Recipient['entitlements'],
): readonly string[] {
  const held = (choices: Readonly<Record<string, string>>, names: readonly string[]): string[] =>
    Object.entries(choices).flatMap(([name, chosen]) => (names.includes(name) ? chosen : []));
  return [...new Set([value ?? [], held(groups, groupIds), held(roles, appRoles)].flat())];
}

/** The tenant that has verified the domain, or else its nearest verified parent. */
async function ownerOf(snapshot: Snapshot, domain: string): Promise<string | undefined> {
  for (const name of domainAndParents(domain)) {
    const owner = await snapshot.holderOf(globalNameId.domain(name));
    if (owner !== undefined) return owner;
  }
  return undefined;
}

/**
 * A tenant may write anything in its users' properties. So a value must name nobody in another
 * tenant's domain, and another tenant's application gets only mail addresses in the user's own.
 */
async function mayAssert(
  snapshot: Snapshot,
  grant: Recipient,
  source: string,
  value: string,
): Promise<boolean> {
  const domains = domainsNamedIn(value);
  if (domains.length > MOST_DOMAINS_IN_A_VALUE) return false;
  const owners = await Promise.all(domains.map((domain) => ownerOf(snapshot, domain)));
  const isOwn = (owner: string | undefined): boolean => owner === grant.signedIn.tenant.id;
  return MAIL_SOURCES.includes(source) && isAnotherTenantsApplication(grant.app)
    ? owners.length > 0 && owners.every(isOwn)
    : owners.every((owner) => owner === undefined || isOwn(owner));
}

/**
 * A stand-alone appId has no home tenant, but another tenant may have used it first. A principal with
 * a key of its own may have a name that other tenants use too.
 */
async function mayServeOtherTenants(snapshot: Snapshot, { app }: Recipient): Promise<boolean> {
  if (prefersOwnKey(app)) return true;
  if (app.home) return isAnotherTenantsApplication(app);
  const first = await snapshot.holderOf(globalNameId.realm(app.principal.appId));
  return first !== undefined && first !== app.tenant.id;
}

/** The user's mail address, if this application may be told it. */
export async function mailFor(snapshot: Snapshot, grant: Recipient): Promise<string | undefined> {
  const { mail } = grant.signedIn.user;
  if (!mail || !(await mayServeOtherTenants(snapshot, grant))) return mail;
  return (await mayAssert(snapshot, grant, 'mail', mail)) ? mail : undefined;
}

function unusableNameId(source: string, problem: string): SignInError {
  return new SignInError({
    code: 'ACS50000',
    status: 400,
    message: `This application identifies users by ${source}, and your account has ${problem}.`,
    advice: `Ask your administrator to set ${source} on your account, or to change the application's tokenPolicy.nameId.`,
  });
}

async function nameIdFrom(
  snapshot: Snapshot,
  grant: Grant,
  source: string,
): Promise<MappedClaims['nameId']> {
  const [value, ...others] = valuesOf(grant.signedIn.user, source);
  if (value === undefined) throw unusableNameId(source, 'no value for it');
  if (others.length > 0) throw unusableNameId(source, 'several values for it');
  if (await mayAssert(snapshot, grant, source, value)) return { source, value };
  throw unusableNameId(
    source,
    'a value for it in a domain that your organisation has not verified',
  );
}

/** A mapping that the rules forbid is ignored, so the token has the claim's usual value. */
export async function mappedClaimsFor(snapshot: Snapshot, grant: Grant): Promise<MappedClaims> {
  const { nameId, claims: mappings = {} } = grant.app.principal.tokenPolicy ?? {};
  const trust = { acceptsMappedClaims: acceptsMappedClaims(grant.app) };
  const bySource = new Map<string, readonly string[]>();
  const claims: [uri: string, values: readonly string[]][] = [];
  for (const [uri, mapping] of Object.entries(mappings)) {
    if (!mayMap(uri, trust)) continue;
    const isProperty = typeof mapping === 'string';
    const source = isProperty ? mapping : `chosen for ${uri}`;
    const values = isProperty
      ? valuesOf(grant.signedIn.user, mapping)
      : chosenValuesOf(mapping, grant.entitlements);
    let allowed = bySource.get(source);
    if (!allowed) {
      const verdicts = await Promise.all(values.map((v) => mayAssert(snapshot, grant, source, v)));
      allowed = values.filter((_value, index) => verdicts[index]);
      bySource.set(source, allowed);
    }
    if (allowed.length > 0 || values.length === 0) claims.push([uri, allowed]);
  }
  return {
    nameId:
      nameId && trust.acceptsMappedClaims ? await nameIdFrom(snapshot, grant, nameId) : undefined,
    claims: Object.fromEntries(claims),
  };
}
