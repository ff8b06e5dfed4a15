import path from 'node:path';
import type { Variables } from '#client';
import { fold } from '#domain';
import type { Changes, Shape } from '#schema';
import { note, printable, readTextFile } from '#terminal';
import { checkApplication, checkRegistration } from './check-registrations.js';
import { FORMAT, type Given } from './format.js';
import { withSamlMetadata } from './plan-saml.js';
import { attempt, readEntry, type Surroundings } from './read-entry.js';
import { Source, type Place } from './source.js';
import { checkUnique, checkUniqueWithout, withTwins } from './unique-values.js';
import type { DirectoryFile, Wanted, WantedTenant } from './wanted.js';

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
