import { EXTENSION_ATTRIBUTES, fold, type Group, type ProvisionedType, type User } from '#domain';

type Reader<Source> = (source: Source) => string | undefined;
type TextProperty<Source> = {
  [Name in keyof Source]-?: Source[Name] extends string | undefined ? Name : never;
}[keyof Source];

function properties<Source>(...names: TextProperty<Source>[]): Record<string, Reader<Source>> {
  const readerOf = (name: keyof Source): Reader<Source> => {
    return (source) => source[name] as string | undefined;
  };
  return Object.fromEntries(names.map((name) => [name, readerOf(name)]));
}

/** Entra's expressions know only text, and write a flag in this way. */
export function flagText(flag: boolean): string {
  return flag ? 'True' : 'False';
}

/** A mapping can read nothing but these, so no password hash or sign-in method can be sent. */
const USER: Record<string, Reader<User>> = {
  ...properties<User>('userPrincipalName', 'displayName', 'givenName', 'surname', 'userType'),
  ...properties<User>('mail', 'mailNickname', 'jobTitle', 'department', 'companyName'),
  ...properties<User>('streetAddress', 'city', 'state', 'postalCode', 'country'),
  ...properties<User>('employeeId', 'employeeType', 'employeeHireDate', 'employeeLeaveDateTime'),
  ...properties<User>('preferredLanguage', 'usageLocation', 'officeLocation'),
  ...properties<User>('onPremisesSamAccountName', 'onPremisesImmutableId'),
  objectId: (user) => user.id,
  accountEnabled: (user) => flagText(user.accountEnabled),
  IsSoftDeleted: (user) => flagText(!user.accountEnabled),
  telephoneNumber: (user) => user.businessPhones?.[0],
  mobile: (user) => user.mobilePhone,
  facsimileTelephoneNumber: (user) => user.faxNumber,
  physicalDeliveryOfficeName: (user) => user.officeLocation,
  costCenter: (user) => user.employeeOrgData?.costCenter,
  division: (user) => user.employeeOrgData?.division,
  ...Object.fromEntries(
    EXTENSION_ATTRIBUTES.map((name): [string, Reader<User>] => [
      name,
      (user) => user.onPremisesExtensionAttributes?.[name] ?? undefined,
    ]),
  ),
};

const GROUP: Record<string, Reader<Group>> = {
  ...properties<Group>('displayName', 'description', 'mail', 'mailNickname'),
  ...properties<Group>('onPremisesSamAccountName'),
  objectId: (group) => group.id,
};

export const SOURCE_ATTRIBUTES: Record<ProvisionedType, readonly string[]> = {
  user: Object.keys(USER),
  group: Object.keys(GROUP),
};

const byFoldedName = <Source>(
  readers: Record<string, Reader<Source>>,
): Map<string, Reader<Source>> =>
  new Map(Object.entries(readers).map(([name, reader]) => [fold(name), reader]));
const [OF_USER, OF_GROUP] = [byFoldedName(USER), byFoldedName(GROUP)];

export function attributeOf(source: User | Group, name: string): string | undefined {
  return source.objectType === 'user'
    ? OF_USER.get(fold(name))?.(source)
    : OF_GROUP.get(fold(name))?.(source);
}
