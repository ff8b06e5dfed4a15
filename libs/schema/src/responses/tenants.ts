import { schema, type TypeOf } from '../json-schema.js';

const { string, guid, time, integer, number, boolean, array, object, optional, orNull, note } =
  schema;

const simulate = orNull(
  object({
    strict: optional(boolean),
    readLag: optional(string),
    throttle: optional(number),
    errors: optional(number),
    seed: optional(integer),
  }),
);

export const SimulationResponse = object({ simulate });
export type SimulationResponse = TypeOf<typeof SimulationResponse>;

const TENANT = {
  id: guid,
  displayName: string,
  domain: string,
  syncDelay: orNull(string),
  simulate,
  createdDateTime: time,
};

export const TenantResponse = object(TENANT);
export type TenantResponse = TypeOf<typeof TenantResponse>;

/** The only response that shows the first administrator's password and the first client's secret. */
export const NewTenantResponse = object({
  ...TENANT,
  admin: object({ userPrincipalName: string, password: string }),
  client: object({ clientId: guid, clientSecret: string }),
});
export type NewTenantResponse = TypeOf<typeof NewTenantResponse>;

/** Another tenant, with the names of this tenant's applications for which it has a principal. */
export const DependentResponse = object({ ...TENANT, applications: array(string) });
export type DependentResponse = TypeOf<typeof DependentResponse>;

export const DependentsResponse = object({
  count: integer,
  value: note(array(DependentResponse), 'The first hundred.'),
});
export type DependentsResponse = TypeOf<typeof DependentsResponse>;

export const ExportResponse = object({
  text: note(string, 'The file for `apply`, in YAML.'),
  omissions: note(array(string), 'What the tenant has that the file does not.'),
});
export type ExportResponse = TypeOf<typeof ExportResponse>;

export const VerifiedDomainResponse = object({
  id: string,
  isVerified: boolean,
  isDefault: boolean,
  isInitial: boolean,
});
export type VerifiedDomainResponse = TypeOf<typeof VerifiedDomainResponse>;
