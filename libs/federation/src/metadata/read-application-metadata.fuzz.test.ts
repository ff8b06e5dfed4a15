import fc from 'fast-check';
import { expect, test } from 'vitest';
import { awkwardText, edited, FUZZ_TIMEOUT, fuzzing } from '../../../../test/support/fuzzing.js';
import {
  applicationSettingsOf,
  isSecureUrl,
  MetadataError,
  readApplicationMetadata,
} from '../index.js';
import { MARKUP } from '../testing/forgeries.js';
import { createSigningKey } from '../testing/signing-key.js';

const SAML = 'urn:oasis:names:tc:SAML:2.0';
const { certificate } = await createSigningKey();
const now = Date.parse(certificate.validFrom) + 1;
const key = (use = '', more = '') =>
  `<KeyDescriptor ${use}><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><X509Data><X509Certificate>${certificate.raw.toString('base64')}</X509Certificate></X509Data></KeyInfo>${more}</KeyDescriptor>`;
const service = (index: number | string, more = '', binding = 'HTTP-POST') =>
  `<AssertionConsumerService Binding="${SAML}:bindings:${binding}" Location="https://sp.test/${index}" index="${index}" ${more}/>`;
const entity = (content = service(1), attributes = '', id = 'urn:sp', role = 'SPSSODescriptor') =>
  `<EntityDescriptor xmlns="${SAML}:metadata" entityID="${id}"><${role} protocolSupportEnumeration="${SAML}:protocol" ${attributes}>${content}</${role}></EntityDescriptor>`;
const list = (...entities: string[]) =>
  `<EntitiesDescriptor xmlns="${SAML}:metadata">${entities.join('')}</EntitiesDescriptor>`;
const settingsOf = (xml: string | Buffer, at = now): any =>
  applicationSettingsOf(readApplicationMetadata(xml), at);

const ISSUER = entity('', '', 'urn:idp', 'IDPSSODescriptor');
const WHOLE = entity(
  key() + service(1) + service(2, 'isDefault="1"'),
  'AuthnRequestsSigned="true"',
);

test.each([
  [service(1) + service(2, 'isDefault="true"'), 2],
  [service(1, 'isDefault="false"') + service(2), 2],
  [service(1, 'isDefault="false"') + service(2, 'isDefault="0"'), 1],
  [service(1, 'isDefault="true"', 'HTTP-Artifact') + service(2), 2],
])('the default reply URL follows the standard (%#)', (services, index) => {
  expect(settingsOf(entity(services)).properties.defaultRedirectUri).toBe(
    `https://sp.test/${index}`,
  );
});

test('a key is registered only for what the metadata asks', () => {
  const usages = (xml: string) =>
    settingsOf(xml).properties.keyCredentials.map((k: any) => k.usage);
  expect(usages(WHOLE)).toEqual(['Verify', 'Encrypt']);
  expect(usages(entity(key('use="signing"') + service(1)))).toEqual([]);
  const cbc = '<EncryptionMethod Algorithm="http://www.w3.org/2001/04/xmlenc#aes128-cbc"/>';
  const old = entity(key('use="encryption"', cbc) + service(1));
  expect(usages(old)).toEqual([]);
  expect(settingsOf(old).warnings).toEqual([expect.stringContaining('not encrypted')]);
  expect(() => settingsOf(WHOLE, Date.parse(certificate.validTo))).toThrow('valid today');
});

test.each([
  Buffer.from(`\ufeff${WHOLE}`),
  Buffer.from(`\ufeff<?xml version="1.0" encoding="utf-8"?>${WHOLE}`, 'utf16le'),
  `\r\n${WHOLE.replaceAll('><', '>\r\n  <')}\r\n`,
  list(ISSUER, list(WHOLE)),
])('another way to save it gives the same settings (%#)', (saved) => {
  expect(settingsOf(saved)).toEqual(settingsOf(WHOLE));
});

test('one of several service providers has to be chosen', () => {
  const both = list(entity(), entity(service(2), '', 'urn:other'));
  expect(() => readApplicationMetadata(both)).toThrow('"urn:sp" or "urn:other"');
  expect(() => readApplicationMetadata(both, 'urn:none')).toThrow('no service provider "urn:none"');
  expect(readApplicationMetadata(both, 'urn:other').defaultReplyUrl).toBe('https://sp.test/2');
});

test.each([
  [ISSUER, "is an identity provider's"],
  ['<!doctype html><html></html>', 'web page'],
  [certificate.toString(), 'is PEM'],
  [`<!DOCTYPE a [<!ENTITY b "c">]>${WHOLE}`, 'DOCTYPE'],
  ['<Response/>', 'starts with "Response"'],
  [entity(service(1, '', 'HTTP-Artifact')), 'HTTP-POST'],
  [entity(service('one')), 'must be a number'],
  [entity().replace('https:', 'http:'), 'must be https'],
  [entity(service(1), 'AuthnRequestsSigned="true"'), 'calls for signed requests'],
])('the wrong document is refused by its cause (%#)', (xml, cause) => {
  expect(() => settingsOf(xml)).toThrow(cause);
});

test('altered metadata is refused, or has only secure reply URLs', FUZZ_TIMEOUT, () => {
  const outcomes = new Set<string>();
  const texts = edited(list(ISSUER, WHOLE), fc.oneof(MARKUP, awkwardText));
  const property = fc.property(texts, (text) => {
    try {
      expect(settingsOf(text).properties.web.redirectUris.every(isSecureUrl)).toBe(true);
      outcomes.add('accepted');
    } catch (error) {
      if (!(error instanceof MetadataError)) throw error;
      outcomes.add(error.reason);
    }
  });
  fc.assert(property, fuzzing(600));
  expect([...outcomes]).toEqual(expect.arrayContaining(['accepted', 'malformed']));
});
