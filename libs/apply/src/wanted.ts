import type { Given } from './format.js';
import type { Place, Source } from './source.js';

/** An entry of the file, as it was read, and where it stands. */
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
