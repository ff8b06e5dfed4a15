import { describe, expect, test } from 'vitest';
import { CLAIM, issueAssertion, issueToken, verifyToken, writeMetadata } from '#federation';
import { createSigningKey, privateKeyPem } from '../../libs/federation/src/testing/signing-key.js';
import {
  AWKWARD_TEXTS,
  NOW,
  throughForm,
  TOKEN,
} from '../../libs/federation/src/testing/tokens.js';
import { file, run, useXmlTools, validate } from './xml-tools.js';

useXmlTools();

const [key, otherKey] = await Promise.all([createSigningKey(), createSigningKey('other.test')]);
const claims = { ...TOKEN.claims, [CLAIM.displayName]: AWKWARD_TEXTS, 'urn:oid:2.5.4.3': 'Ada' };
const IDS = [
  '--id-attr:ID',
  'Assertion',
  '--id-attr:AssertionID',
  'Assertion',
  '--id-attr:ID',
  'EntityDescriptor',
];

function xmlsecVerifies(xml: string, { certificate } = key) {
  // Limited to the named key, so that the certificate inside the document plays no part.
  const pinned = [
    '--enabled-key-data',
    'key-name',
    '--pubkey-cert-pem:pinned',
    file('cert.pem', certificate.toString()),
  ];
  const named = xml.replace(
    /<KeyInfo>.*?<\/KeyInfo>/,
    '<KeyInfo><KeyName>pinned</KeyName></KeyInfo>',
  );
  return run('xmlsec1', ['--verify', ...IDS, ...pinned, file('signed.xml', named)]).status === 0;
}

describe.each([
  ['saml20', 'saml-schema-assertion-2.0.xsd'],
  ['saml11', 'cs-sstc-schema-assertion-1.1.xsd'],
] as const)('%s', (tokenType, schema) => {
  const token = { ...TOKEN, tokenType, claims };

  test('xmlsec1 verifies a token, but not an altered one or with another key', async () => {
    const wresult = throughForm(await issueToken(token, key));
    expect(xmlsecVerifies(wresult)).toBe(true);
    expect(xmlsecVerifies(wresult.replace('ada@', 'eve@'))).toBe(false);
    expect(xmlsecVerifies(wresult, otherKey)).toBe(false);
  });

  test('assertions, with claims and without, are valid by the OASIS schema', async () => {
    const assertion = await issueAssertion(token, key);
    expect(validate(assertion, schema)).toMatch(/ validates\n$/);
    expect(validate(await issueAssertion({ ...token, claims: {} }, key), schema)).toMatch(
      / validates\n$/,
    );
    expect(validate(assertion.replace('IssueInstant', 'Other'), schema)).toMatch(
      /fails to validate/,
    );
  });

  test('an indented token that xmlsec1 signed with inclusive prefixes is accepted', async () => {
    const exclusive = 'http://www.w3.org/2001/10/xml-exc-c14n#';
    const template = (await issueToken(token, key))
      .replace('xmlns:t=', 'xmlns:xs="http://www.w3.org/2001/XMLSchema" $&')
      .replace(
        `<Transform Algorithm="${exclusive}">`,
        `$&<InclusiveNamespaces xmlns="${exclusive}" PrefixList="xs"/>`,
      )
      .replace(/(<(?:Digest|Signature)Value>)[^<]*/g, '$1')
      .replace(/<KeyInfo>.*<\/KeyInfo>/, '<KeyInfo><KeyName>other</KeyName></KeyInfo>')
      .replace(/><(?!\/)/g, '>\n  <');
    const signer = ['--privkey-pem:other', file('key.pem', privateKeyPem(otherKey))];
    const { stdout, stderr, status } = run('xmlsec1', [
      '--sign',
      ...IDS,
      ...signer,
      file('template.xml', template),
    ]);
    expect(status, stderr).toBe(0);
    const verified = verifyToken(throughForm(stdout), {
      ...TOKEN,
      certificates: [otherKey.certificate],
      now: NOW,
    });
    expect(verified.claims[CLAIM.displayName]).toEqual(AWKWARD_TEXTS);
  });
});

test('xmlsec1 verifies metadata with two keys, but not once it is altered', async () => {
  const signingCertificates = [key.certificate, otherKey.certificate];
  const metadata = await writeMetadata(
    { id: '1', entityId: 'urn:sts', passiveEndpoint: 'https://sts.test/?a&b', signingCertificates },
    key,
  );
  expect(xmlsecVerifies(metadata)).toBe(true);
  expect(xmlsecVerifies(metadata.replace('sts.test', 'other.test'))).toBe(false);
});
