import path from 'node:path';
import { FIRST_CLIENT, type Variables } from '#client';
import {
  BUILT_IN_PRINCIPALS,
  checkFederatedCredential,
  checkLists,
  checkOAuthSettings,
  fold,
  RESERVED_APP_IDS,
  type Lists,
} from '#domain';
import type { Changes, Shape } from '#schema';
import { note, printable, readTextFile } from '#terminal';
import { checkCredentials } from './credentials.js';
import { FORMAT, type Given } from './format.js';
import { withSamlMetadata } from './plan-saml.js';
import { attempt, readEntry, type Surroundings } from './read-entry.js';
import { Source, type Place } from './source.js';

const TAKEN_NAMES = [FIRST_CLIENT, ...BUILT_IN_PRINCIPALS.map(({ displayName }) => displayName)];

export interface Wanted<Entry> {
  readonly given: Entry;
  readonly place: Place;
  /** Another entry has its name, so it is known by its id alone. */
  readonly sharesName?: boolean;
}

export interface WantedTenant extends Wanted<Given<'tenant'>> {
  readonly domain: string;
  readonly federations: readonly Wanted<Given<'federation'>>[];
  readonly users: readonly Wanted<Given<'user'>>[];
  readonly groups: readonly Wanted<Given<'group'>>[];
  readonly applications: readonly Wanted<Given<'application'>>[];
  readonly principals: readonly Wanted<Given<'servicePrincipal'>>[];
  readonly locations: readonly Wanted<Given<'location'>>[];
  readonly policies: readonly Wanted<Given<'policy'>>[];
  readonly subscriptions: readonly Wanted<Given<'subscription'>>[];
}

export interface DirectoryFile {
  readonly source: Source;
  readonly tenants: readonly WantedTenant[];
}

/** Each of these properties, or each item of it, may have a value only once among the entries. */
function checkUnique(entries: readonly Wanted<object>[], ...properties: string[]): void {
  const seen = new Map<string, Place>();
  for (const { given, place } of entries) {
    for (const property of properties) {
      const values = [(given as Record<string, string | string[] | undefined>)[property] ?? []];
      for (const value of values.flat()) {
        const key = property === 'onPremisesImmutableId' ? value : fold(value);
        const earlier = seen.get(key);
        if (earlier) place.at(property).problem(`${value} is ${earlier.where} already.`);
        else seen.set(key, place.at(property));
      }
    }
  }
}

/** Marks the groups whose name or nickname another has too, which is allowed if all have fixed ids. */
function withTwins(groups: readonly Wanted<Given<'group'>>[]): Wanted<Given<'group'>>[] {
  const keysOf = ({ displayName = '', mailNickname }: Given<'group'>): string[] =>
    [`name ${displayName}`, ...(mailNickname ? [`nickname ${mailNickname}`] : [])].map(fold);
  const counts = new Map<string, number>();
  for (const key of groups.flatMap(({ given }) => keysOf(given)))
    counts.set(key, (counts.get(key) ?? 0) + 1);
  return groups.map((group) => ({
    ...group,
    sharesName: keysOf(group.given).some((key) => counts.get(key) !== 1),
  }));
}

/** Entries may share a value only if each of them has the id that tells it from the others. */
function checkUniqueWithout(
  id: string,
  entries: readonly Wanted<object>[],
  property: string,
): void {
  const valueOf = ({ given }: Wanted<object>): string =>
    fold((given as Record<string, string | undefined>)[property] ?? '');
  const bare = new Set(entries.filter(({ given }) => !(id in given)).map(valueOf));
  checkUnique(
    entries.filter((entry) => bare.has(valueOf(entry))),
    property,
  );
}

async function checkRegistration({
  given,
  place,
}: Wanted<Given<'application'> & Given<'servicePrincipal'>>): Promise<void> {
  const { appId = '', displayName, identifierUris, servicePrincipalNames, appRoles } = given;
  if (!('appId' in given) && !('displayName' in given)) {
    place.problem('A service principal needs displayName or appId.');
  }
  const isTaken = TAKEN_NAMES.some((name) => fold(name) === fold(displayName ?? ''));
  if (appId ? RESERVED_APP_IDS.includes(appId) : isTaken) {
    place.problem(`${displayName ?? appId} comes with the tenant, and a file cannot describe it.`);
  }
  const lists: Record<string, Lists> = {
    servicePrincipalNames: { servicePrincipalNames },
    identifierUris: { servicePrincipalNames: identifierUris },
    replyUrls: { replyUrls: given.replyUrls },
    web: { replyUrls: given.web?.redirectUris },
    appRoles: { appRoles },
  };
  for (const [name, list] of Object.entries(lists)) {
    await attempt(place.at(name), () => checkLists(list, appId, []));
  }
  checkCredentials(given, place);
}

/** The file's names for what Graph takes by id, each with the property that it stands for. */
function twinsIn(given: Given<'application'>): [keyof Given<'application'>, string, unknown][] {
  return [
    ['apiPermissions', 'requiredResourceAccess', given.requiredResourceAccess],
    ['preAuthorizedClients', 'api.preAuthorizedApplications', given.api?.preAuthorizedApplications],
    ['knownClients', 'api.knownClientApplications', given.api?.knownClientApplications],
  ];
}

async function checkApplication({ given, place }: Wanted<Given<'application'>>): Promise<void> {
  for (const [name, twin, value] of twinsIn(given)) {
    if (given[name] && value) place.at(name).problem(`Give ${name} or ${twin}, not both.`);
  }
  const { web, spa, publicClient, api } = given;
  const uris = {
    replyUrls: web?.redirectUris && [...new Set(web.redirectUris)],
    spaRedirectUris: spa?.redirectUris,
    publicClientRedirectUris: publicClient?.redirectUris,
  };
  // Where the file lists no scopes, only the directory knows which there are.
  const settings = api?.oauth2PermissionScopes ? api : { ...api, preAuthorizedApplications: [] };
  await attempt(place, () => checkOAuthSettings(uris));
  await attempt(place.at('api'), () => checkOAuthSettings(settings));
  const { federatedIdentityCredentials: federated = [] } = given;
  for (const [index, credential] of federated.entries()) {
    await attempt(place.at('federatedIdentityCredentials', index), () =>
      checkFederatedCredential(credential, federated.slice(0, index)),
    );
  }
}

async function readTenant(
  value: unknown,
  place: Place,
  around: Surroundings,
): Promise<WantedTenant | undefined> {
  const given = await readEntry(FORMAT.tenant, 'A tenant', value, place, around);
  if (!given?.domain) return undefined;
  const readAll = async <S extends Shape>(
    name:
      | 'federations'
      | 'users'
      | 'groups'
      | 'applications'
      | 'servicePrincipals'
      | 'namedLocations'
      | 'subscriptions'
      | 'conditionalAccessPolicies',
    shape: S,
    noun: string,
  ): Promise<Wanted<Changes<S>>[]> => {
    const key = Object.keys(value as object).find((each) => fold(each) === fold(name)) ?? name;
    const entries: Wanted<Changes<S>>[] = [];
    for (const [index, item] of (given[name] ?? []).entries()) {
      const entry = await readEntry(shape, noun, item, place.at(key, index), around);
      if (entry) entries.push({ given: entry, place: place.at(key, index) });
    }
    return entries;
  };
  const federations = await readAll('federations', FORMAT.federation, 'A federation');
  checkUnique(federations, 'domain');
  const users = await readAll('users', FORMAT.user, 'A user');
  const groups = withTwins(await readAll('groups', FORMAT.group, 'A group'));
  const applications: Wanted<Given<'application'>>[] = [];
  for (const entry of await readAll('applications', FORMAT.application, 'An application')) {
    const whole = await attempt(entry.place.at('samlMetadata'), () =>
      withSamlMetadata(entry.given),
    );
    applications.push({ ...entry, given: whole ?? entry.given });
  }
  const principals = await readAll(
    'servicePrincipals',
    FORMAT.servicePrincipal,
    'A service principal',
  );
  const locations = await readAll('namedLocations', FORMAT.location, 'A named location');
  const policies = await readAll('conditionalAccessPolicies', FORMAT.policy, 'A policy');
  for (const entries of [locations, policies]) checkUnique(entries, 'displayName');
  checkUnique(users, 'userPrincipalName');
  checkUnique(users, 'onPremisesImmutableId');
  for (const name of ['mailNickname', 'displayName']) checkUniqueWithout('id', groups, name);
  checkUnique([{ given, place }, ...users, ...groups, ...applications, ...principals], 'id');
  for (const entries of [applications, principals]) {
    checkUniqueWithout('appId', entries, 'displayName');
    checkUnique(entries, 'appId');
  }
  checkUnique([...applications, ...principals], 'identifierUris', 'servicePrincipalNames');
  for (const entry of [...applications, ...principals]) await checkRegistration(entry);
  for (const entry of applications) await checkApplication(entry);
  return {
    given,
    place,
    domain: given.domain,
    federations,
    users,
    groups,
    applications,
    principals,
    locations,
    policies,
    subscriptions: await readAll('subscriptions', FORMAT.subscription, 'A subscription'),
  };
}

/** Checks all that can be checked without a server. The problems are left in `source`. */
export async function parseDirectoryFile(
  source: Source,
  around: Surroundings,
): Promise<DirectoryFile> {
  const { root, value } = source;
  const file = await readEntry(FORMAT.file, 'The file', value, root, around);
  const tenants: WantedTenant[] = [];
  for (const [index, item] of (file?.tenants ?? []).entries()) {
    const tenant = await readTenant(item, root.at('tenants', index), around);
    if (tenant) tenants.push(tenant);
  }
  checkUnique(tenants, 'domain', 'domains', 'id');
  checkUnique(
    tenants.flatMap(({ applications }) => applications),
    'appId',
  );
  return { source, tenants };
}

export interface FileOptions {
  readonly encoding?: string;
}

/** Throws every problem that the file has by itself. `-` is standard input. */
export async function readDirectoryFile(
  file: string,
  { encoding }: FileOptions = {},
  variables: Variables = process.env,
): Promise<DirectoryFile> {
  const name = file === '-' ? 'stdin' : file;
  const onGuess = (guess: string): void =>
    note(`warning: ${printable(name)} is not UTF-8, so it is read as ${guess}.`);
  const text = await readTextFile(file, { encoding, onGuess });
  const parsed = await parseDirectoryFile(new Source(name, text), {
    folder: path.dirname(file),
    variables,
  });
  parsed.source.check();
  return parsed;
}
