import type { Contact } from '#domain';
import { CONTACT_PROPERTIES, type ContactResponse } from '#schema';
import { MEMBERSHIPS, REPORTING_LINES, type Resource } from '../../graph/resource.js';

function view(contact: Contact): Pick<ContactResponse, 'addresses' | 'phones'> {
  const address = {
    street: contact.streetAddress ?? null,
    city: contact.city ?? null,
    state: contact.state ?? null,
    postalCode: contact.postalCode ?? null,
    countryOrRegion: contact.country ?? null,
    officeLocation: contact.officeLocation ?? null,
  };
  const phones = (contact.businessPhones ?? []).map((number) => ({ number, type: 'business' }));
  if (contact.mobilePhone) phones.push({ number: contact.mobilePhone, type: 'mobile' });
  return { addresses: Object.values(address).some(Boolean) ? [address] : [], phones };
}

/** Contacts are read-only, as in Graph. DirSync writes them through its own route. */
export const CONTACTS = {
  type: 'contact',
  graphType: 'orgContact',
  collection: 'contacts',
  properties: CONTACT_PROPERTIES,
  read: ['OrgContact.Read.All'],
  navigations: {
    ...MEMBERSHIPS,
    ...REPORTING_LINES,
  },
  view,
} satisfies Resource<'contact'>;
