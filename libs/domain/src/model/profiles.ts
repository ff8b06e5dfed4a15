export const EXTENSION_ATTRIBUTES: readonly string[] = Array.from(
  { length: 15 },
  (_, index) => `extensionAttribute${index + 1}`,
);

/**
 * The properties of a user that sign-in makes no use of, though a membership rule or a provisioning
 * job can read some of them. They are personal data, which a purge blanks.
 */
export interface UserProfile {
  readonly aboutMe?: string;
  readonly ageGroup?: 'Minor' | 'NotAdult' | 'Adult';
  readonly authorizationInfo?: { readonly certificateUserIds?: readonly string[] };
  readonly birthday?: string;
  readonly consentProvidedForMinor?: 'Granted' | 'Denied' | 'NotRequired';
  readonly deviceEnrollmentLimit?: number;
  readonly employeeHireDate?: string;
  readonly employeeLeaveDateTime?: string;
  readonly employeeOrgData?: { readonly costCenter?: string; readonly division?: string };
  readonly faxNumber?: string;
  readonly hireDate?: string;
  readonly interests?: readonly string[];
  readonly isResourceAccount?: boolean;
  readonly mySite?: string;
  readonly onPremisesExtensionAttributes?: Readonly<Record<string, string | null | undefined>>;
  readonly passwordPolicies?: string;
  readonly pastProjects?: readonly string[];
  readonly preferredDataLocation?: string;
  readonly preferredName?: string;
  readonly responsibilities?: readonly string[];
  readonly schools?: readonly string[];
  readonly showInAddressList?: boolean;
  readonly skills?: readonly string[];
}

/** What is stored of a group only to be read back. */
export interface GroupProfile {
  readonly allowExternalSenders?: boolean;
  readonly autoSubscribeNewMembers?: boolean;
  readonly classification?: string;
  readonly hideFromAddressLists?: boolean;
  readonly hideFromOutlookClients?: boolean;
  readonly isSubscribedByMail?: boolean;
  readonly preferredDataLocation?: string;
  readonly preferredLanguage?: string;
  readonly resourceBehaviorOptions?: readonly string[];
  readonly resourceProvisioningOptions?: readonly string[];
  readonly theme?: string;
  readonly unseenCount?: number;
}

const MINORS = {
  Granted: 'MinorWithParentalConsent',
  Denied: 'MinorWithoutParentalConsent',
  NotRequired: 'MinorNoParentalConsentRequired',
} as const;

export function legalAgeGroupOf({
  ageGroup,
  consentProvidedForMinor = 'Denied',
}: UserProfile): string | undefined {
  return ageGroup === 'Minor' ? MINORS[consentProvidedForMinor] : ageGroup;
}

/** Windows knows a cloud object by the bytes of its GUID, read as four little-endian numbers. */
export function securityIdentifierOf(id: string): string {
  const [first = '', second = '', third = '', ...rest] = id.split('-');
  const bytes = rest.join('').match(/../g) ?? [];
  const tail = [bytes.slice(0, 4), bytes.slice(4)].map((part) => part.reverse().join(''));
  const numbers = [first, third + second, ...tail].map((hex) => parseInt(hex, 16));
  return `S-1-12-1-${numbers.join('-')}`;
}
