import { described } from '../input/fields.js';
import { schema } from '../json-schema.js';
import { DIRECTORY_OBJECT } from './directory-object.js';
import { PERSON, PROVISIONING_ERRORS, SYNCED } from './person.js';

const { displayName, givenName, surname, mail, mailNickname, jobTitle, department, companyName } =
  PERSON;

const line = schema.orNull(schema.string);
const address = schema.object({
  street: line,
  city: line,
  state: line,
  postalCode: line,
  countryOrRegion: line,
  officeLocation: line,
});
const phone = schema.object({ number: schema.string, type: schema.string });

export const CONTACT_PROPERTIES = {
  ...DIRECTORY_OBJECT,
  displayName,
  givenName,
  surname,
  mail,
  mailNickname,
  jobTitle,
  department,
  companyName,
  ...SYNCED,
  ...PROVISIONING_ERRORS,
  addresses: described(schema.array(address)),
  phones: described(schema.array(phone)),
};
