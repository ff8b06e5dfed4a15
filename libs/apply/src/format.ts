import {
  GRAPH_ROLES,
  invalid,
  MOST_FEDERATED_CREDENTIALS,
  MOST_SCIM_TOKENS,
  parseSyncDelay,
  problemWithImage,
  ROLE_TEMPLATES,
  SYNC_DELAY_FORMS,
} from '#domain';
import {
  ACCESS_PASS_PROPERTIES,
  APPLICATION_PROPERTIES,
  base64,
  BRANDING_PROPERTIES,
  CREDENTIAL,
  domainName,
  FEDERATED_CREDENTIAL_PROPERTIES,
  FEDERATION_PROPERTIES,
  fixedSecret,
  flag,
  GROUP_PROPERTIES,
  guid,
  integer,
  keyCredential,
  list,
  notNull,
  oneOf,
  ORGANIZATION_PROPERTIES,
  partial,
  password,
  record,
  refine,
  replyUrls,
  required,
  scopeValue,
  SERVICE_PRINCIPAL_PROPERTIES,
  simulation,
  text,
  USER_PROPERTIES,
  withoutSpaces,
  type Changes,
  type Field,
  type Shape,
} from '#schema';
import { LOCATION_FORMAT, POLICY_FORMAT } from './access-format.js';
import { PROVISIONING_FORMAT } from './provisioning-format.js';
import { SUBSCRIPTION_FORMAT } from './subscription-format.js';

// The file's properties are the directory's own, checked by the same code before anything is sent.

const MOST_LISTED = 100_000;

/**
 * Graph's writable properties, less those that it does not store. None is required, since the file
 * gives defaults or only updates.
 */
function writable<S extends Shape>(shape: S): S {
  const fields = Object.entries(shape)
    .filter(([, { access }]) => access !== 'readOnly' && access !== 'writeOnly')
    .filter(([, { inert }]) => !inert || inert === 'noEffect')
    .map(([name, { required, ...field }]) => [name, field]);
  return Object.fromEntries(fields) as S;
}

const id = notNull(guid);
const roles = list(oneOf(...ROLE_TEMPLATES.map(({ displayName }) => displayName)), 100);
const names = list(text(1024), MOST_LISTED);

const assignee = record({ to: required(text(1024)), role: text(256) });
/** A name alone stands for `{to: name}`. */
const assignment: typeof assignee = {
  schema: assignee.schema,
  read: (value, property) =>
    assignee.read(typeof value === 'string' ? { to: value } : value, property),
};

const scopes = list(scopeValue, 400);
/** Without it, the API is the directory's. */
const api = text(1024);

const CREDENTIALS = {
  passwordCredentials: list(record({ ...CREDENTIAL, keyId: guid, secretText: fixedSecret }), 100),
  keyCredentials: list(keyCredential, 100),
};

const { required: _, ...audiences } = FEDERATED_CREDENTIAL_PROPERTIES.audiences;
const federatedCredential = record({ ...FEDERATED_CREDENTIAL_PROPERTIES, audiences });

const { displayName: _name, ...organization } = writable(ORGANIZATION_PROPERTIES);

const sku = record({
  skuId: required(guid),
  skuPartNumber: required(withoutSpaces(128)),
  seats: required(integer(0, 100_000_000)),
  servicePlans: list(
    record({ servicePlanId: required(guid), servicePlanName: required(withoutSpaces(128)) }),
    200,
  ),
});

const logoBytes = base64(2 ** 20);
/** `{file: path}` has become base64 by the time that this reads it. */
const logo: Field<Buffer> = {
  schema: logoBytes.schema,
  read(value, property) {
    const bytes = logoBytes.read(value, property);
    const problem = problemWithImage(bytes);
    if (problem) throw invalid(`The image ${problem}`);
    return bytes;
  },
};

/** Its entries are read one by one, so that each reports its own problems. */
const entries: Field<unknown[]> = {
  schema: { type: 'array' },
  read: (value, property) =>
    list({ schema: {}, read: (item) => item }, MOST_LISTED).read(value, property),
};

export const FORMAT = {
  file: { tenants: required(entries) },
  tenant: {
    domain: required(domainName),
    id,
    displayName: notNull(text(256)),
    syncDelay: refine(text(64), SYNC_DELAY_FORMS, (value) =>
      parseSyncDelay(value) ? value.trim() : undefined,
    ),
    simulate: simulation,
    userConsent: notNull(flag),
    branding: notNull(partial({ ...writable(BRANDING_PROPERTIES), bannerLogo: logo })),
    passwordReset: notNull(flag),
    scimTokens: list(text(256), MOST_SCIM_TOKENS),
    organization: notNull(partial(organization)),
    skus: list(sku, 1000),
    domains: list(domainName, 1000),
    defaultDomain: notNull(domainName),
    federations: entries,
    users: entries,
    groups: entries,
    applications: entries,
    servicePrincipals: entries,
    securityDefaults: notNull(flag),
    namedLocations: entries,
    conditionalAccessPolicies: entries,
    subscriptions: entries,
  },
  location: LOCATION_FORMAT,
  policy: POLICY_FORMAT,
  subscription: SUBSCRIPTION_FORMAT,
  federation: {
    ...writable(FEDERATION_PROPERTIES),
    domain: required(domainName),
    clientSecret: notNull(text(1024)),
    metadata: notNull(text(2 ** 20)),
  },
  user: {
    ...writable(USER_PROPERTIES),
    id,
    userPrincipalName: USER_PROPERTIES.userPrincipalName,
    password: notNull(password),
    mustChangePassword: notNull(flag),
    accessPass: notNull(record(ACCESS_PASS_PROPERTIES)),
    manager: text(1024),
    licenses: list(record({ skuId: required(guid), disabledPlans: list(guid, 200) }), 100),
    roles,
  },
  group: {
    ...writable(GROUP_PROPERTIES),
    id,
    displayName: GROUP_PROPERTIES.displayName,
    members: names,
    owners: names,
    roles,
  },
  application: {
    ...writable(APPLICATION_PROPERTIES),
    id,
    ...CREDENTIALS,
    displayName: APPLICATION_PROPERTIES.displayName,
    apiPermissions: list(record({ api, delegated: scopes, appOnly: list(text(256), 400) }), 50),
    preAuthorizedClients: list(
      record({ client: required(text(1024)), scopes: required(scopes) }),
      100,
    ),
    owners: names,
    logo: notNull(logo),
    samlMetadata: notNull(text(2 ** 20)),
    knownClients: list(text(1024), 100),
    federatedIdentityCredentials: list(federatedCredential, MOST_FEDERATED_CREDENTIALS),
  },
  servicePrincipal: {
    ...writable(SERVICE_PRINCIPAL_PROPERTIES),
    id,
    ...CREDENTIALS,
    replyUrls,
    signingCertificate: notNull(flag),
    owners: names,
    roles,
    permissions: list(oneOf(...GRAPH_ROLES), GRAPH_ROLES.length),
    assignments: list(assignment, MOST_LISTED),
    consents: list(record({ api, scopes: required(scopes), user: text(1024) }), MOST_LISTED),
    provisioning: PROVISIONING_FORMAT,
  },
};

export type Format = typeof FORMAT;
export type Given<Name extends keyof Format> = Changes<Format[Name]>;
