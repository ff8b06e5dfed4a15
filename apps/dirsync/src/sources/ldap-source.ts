import { ResultCodeError, type Entry as LdapEntry } from 'ldapts';
import { isUntrusted } from '#client';
import { Failure } from '#terminal';
import { OBJECT_CLASSES } from '../objects/object-type.js';
import { attributeNamed, KNOWN_ATTRIBUTES, rangeOf } from '../entries/attributes.js';
import type { Source, Value } from '../entries/entry.js';
import { LdapConnection } from './ldap-connection.js';
import type { LdapSettings } from './ldap-settings.js';
import type { ReferralCheck } from './referrals.js';

const LIMITED = 'It gave only part of the entries: raise its limit for this account';

/** By LDAP result code. */
const CAUSES: Readonly<Record<number, string>> = {
  3: `${LIMITED} (time limit exceeded).`,
  4: `${LIMITED} (size limit exceeded).`,
  8: 'It wants TLS: use ldaps:// or --start-tls.',
  10: 'It answered with a referral: --base-dn is on another server.',
  11: `${LIMITED}, or lower --page-size (administrative limit exceeded).`,
  13: 'It wants TLS: use ldaps:// or --start-tls.',
  32: 'It has no such --base-dn, or hides it from this account.',
  49: 'It did not accept --bind-dn with that password.',
  50: 'It does not let this account search there.',
  51: 'It is busy.',
  52: 'It is unavailable, or is shutting down.',
};

function causeOf(error: NodeJS.ErrnoException): string {
  if (error instanceof ResultCodeError) return CAUSES[error.code] ?? error.message;
  if (error.code === 'ECONNREFUSED') return 'Nothing is listening there.';
  if (error.code === 'ERR_TLS_CERT_ALTNAME_INVALID') return `${error.message}.`;
  if (!isUntrusted(error)) return `${error.message || error.code}.`;
  return `Its certificate is not trusted (${error.message}). Name its authority with --ldap-ca.`;
}

function valuesOf(entry: LdapEntry): Map<string, Value[]> {
  const values = new Map<string, Value[]>();
  for (const [spelling, given] of Object.entries<Value | Value[]>(entry)) {
    const list = Array.isArray(given) ? given : [given];
    const attribute = list.length > 0 && attributeNamed(spelling);
    if (attribute) values.set(attribute, list);
  }
  return values;
}

function lastMemberIn(values: ReadonlyMap<string, unknown>): number | undefined {
  return [...values.keys()].map(rangeOf).find(Boolean)?.last;
}

/** Active Directory gives 1,500 members at a time. */
async function addOtherRanges(
  connection: LdapConnection,
  dn: string,
  values: Map<string, Value[]>,
): Promise<void> {
  for (let last = lastMemberIn(values) ?? Infinity; last !== Infinity;) {
    const attributes = [`member;range=${last + 1}-*`];
    const { searchEntries } = await connection.search(dn, { scope: 'base', attributes });
    const part = valuesOf(searchEntries[0] ?? { dn });
    const next = lastMemberIn(part) ?? last;
    if (next <= last) throw new Error(`It gave only the first ${last + 1} members of ${dn}`);
    for (const [name, members] of part) values.set(name, members);
    last = next;
  }
}

export async function* readLdap(settings: LdapSettings, checkReferral: ReferralCheck): Source {
  const classes = OBJECT_CLASSES.map((name) => `(objectClass=${name})`).join('');
  const search = {
    filter: `(&(|${classes})${settings.filter})`,
    attributes: KNOWN_ATTRIBUTES,
    explicitBufferAttributes: ['objectGUID', 'GUID'],
  };
  const connection = new LdapConnection(settings);
  try {
    await connection.open();
    for (const base of settings.bases) {
      for await (const { searchEntries, searchReferences } of connection.pages(base, search)) {
        for (const url of searchReferences) checkReferral(url);
        for (const entry of searchEntries) {
          const values = valuesOf(entry);
          await addOtherRanges(connection, entry.dn, values);
          yield { where: entry.dn, values, exhaustive: true };
        }
      }
    }
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure(`${settings.url.href} could not be read. ${causeOf(error as Error)}`);
  } finally {
    await connection.close();
  }
}
