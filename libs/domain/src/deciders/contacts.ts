import { event, type NewEvent } from '../events/event.js';
import type { Patch } from '../model/objects.js';
import type { Contact, Person, Synced } from '../model/people.js';
import { differences, updated } from './differences.js';

export type ContactProperties = Patch<Person & Synced>;

export function decideCreateContact(id: string, properties: ContactProperties): NewEvent[] {
  return [event('ContactCreated', { objectType: 'contact', id }, differences({}, properties))];
}

export function decideUpdateContact(contact: Contact, properties: ContactProperties): NewEvent[] {
  return updated('ContactUpdated', contact, properties);
}
