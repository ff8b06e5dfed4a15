import { Refusal, type User, type UserProperties } from '#domain';
import { languageTag, text, USER_PROPERTIES, type Field } from '#schema';
import type { Values } from '../protocol/attribute.js';
import { textOf } from '../protocol/values.js';
import { at, inList, ofType, preferred, type Place } from './places.js';
import { ENTERPRISE } from './user.schema.js';

export type Properties = Partial<Pick<User, keyof UserProperties & keyof User>>;

/** Ties a place in a SCIM user to a property of the directory's user. */
export interface Mapping {
  readonly place: Place;
  /** Returns what the property should be for this resource, or refuses the resource's value. */
  wanted(resource: Values): string | undefined;
  get(user: Properties): string | undefined;
  set(user: Properties, value: string | undefined): Properties;
}

type TextProperty = {
  [Name in keyof Properties]-?: string extends Properties[Name] ? Name : never;
}[keyof Properties];

function reader(place: Place, field: Field<string>): Pick<Mapping, 'place' | 'wanted'> {
  const wanted = (resource: Values): string | undefined => {
    const value = textOf(place.get(resource));
    return value && field.read(value, place.name);
  };
  return { place, wanted };
}

function stored(place: Place, name: TextProperty, field: Field<string>): Mapping {
  return { ...reader(place, field), get: (user) => user[name], set: (_, to) => ({ [name]: to }) };
}

/** The value must pass the same check as in Graph. */
function mapped(place: Place, name: TextProperty & keyof typeof USER_PROPERTIES): Mapping {
  return stored(place, name, USER_PROPERTIES[name]);
}

function orgData(name: 'costCenter' | 'division'): Mapping {
  return {
    ...reader(at(ENTERPRISE, name), text(64)),
    get: (user) => user.employeeOrgData?.[name],
    set(user, to) {
      const data = Object.entries({ ...user.employeeOrgData, [name]: to }).filter(([, is]) => is);
      return { employeeOrgData: data.length > 0 ? Object.fromEntries(data) : undefined };
    },
  };
}

/** SCIM allows a whole Accept-Language header, and Okta writes `en_US`. The first tag is taken. */
function languageOf({ preferredLanguage }: Values): string | undefined {
  const first = textOf(preferredLanguage)?.split(/[,;]/)[0]?.trim().replaceAll('_', '-');
  try {
    return first ? languageTag.read(first, 'preferredLanguage') : undefined;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

const WORK = { type: 'work', primary: true };
const phone = (type: string): Place => inList('phoneNumbers', ofType(type), { type });
const address = (member: string): Place => inList('addresses', preferred, WORK, member);

export const EXTERNAL_ID = text(256);

export const USER_MAPPINGS: readonly Mapping[] = [
  stored(at('externalId'), 'scimExternalId', EXTERNAL_ID),
  mapped(at('displayName'), 'displayName'),
  mapped(at('name', 'givenName'), 'givenName'),
  mapped(at('name', 'familyName'), 'surname'),
  mapped(at('title'), 'jobTitle'),
  mapped(at('userType'), 'employeeType'),
  { ...mapped(at('preferredLanguage'), 'preferredLanguage'), wanted: languageOf },
  mapped(inList('emails', preferred, WORK), 'mail'),
  {
    ...reader(phone('work'), text(64)),
    get: (user) => user.businessPhones?.[0],
    set: (user, to) => ({
      businessPhones: to ? [to, ...(user.businessPhones?.slice(1) ?? [])] : [],
    }),
  },
  mapped(phone('mobile'), 'mobilePhone'),
  mapped(phone('fax'), 'faxNumber'),
  mapped(address('streetAddress'), 'streetAddress'),
  mapped(address('locality'), 'city'),
  mapped(address('region'), 'state'),
  mapped(address('postalCode'), 'postalCode'),
  mapped(address('country'), 'country'),
  mapped(at(ENTERPRISE, 'employeeNumber'), 'employeeId'),
  mapped(at(ENTERPRISE, 'organization'), 'companyName'),
  mapped(at(ENTERPRISE, 'department'), 'department'),
  orgData('costCenter'),
  orgData('division'),
];
