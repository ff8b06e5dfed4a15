import { expect, test } from 'vitest';
import { verifyResponse } from '../index.js';
import { ASKED, assertionOf, DS_SIGNATURE, responseAround, signed } from '../testing/responses.js';
import { createSigningKey } from '../testing/signing-key.js';
import { verdict } from '../testing/tokens.js';

const [key, foreignKey] = await Promise.all([createSigningKey(), createSigningKey()]);
const verify = (xml: string) => verifyResponse(xml, { ...ASKED, certificates: [key.certificate] });

const genuine = signed(assertionOf('ada'), key);
const signature = DS_SIGNATURE.exec(genuine)![0];
const stripped = genuine.replace(signature, '');
const both = signed(responseAround(genuine), key);
const outerSignature = DS_SIGNATURE.exec(both)![0];
const evil = assertionOf('eve', '_evil');

const afterIssuer = (xml: string, part: string) => xml.replace('</saml:Issuer>', `$&${part}`);
const atEnd = (xml: string, part: string) => xml.replace(/<\/[\w:]+>$/, `${part}$&`);
const resigned = (from: string | RegExp, to: string) =>
  responseAround(signed(assertionOf('ada').replace(from, to), key));

test.each([
  ['the assertion', responseAround(genuine)],
  ['both', both],
  ['both, after an XML declaration', `<?xml version="1.0"?>\n${both}\n`],
  ['the assertion, with no Destination', responseAround(genuine).replace(/ Destination=".*?"/, '')],
])('a response is accepted with a signature on %s', (_, xml) => {
  expect(verify(xml).subject.nameId).toBe('ada');
});

const evilResponse = (part: string) => afterIssuer(responseAround(evil, '_outer'), part);

test.each([
  [
    '1: the signed response inside its own signature',
    evilResponse(atEnd(outerSignature, both.replace(outerSignature, ''))),
  ],
  [
    '2: the signed response beside its signature',
    evilResponse(both.replace(outerSignature, '') + outerSignature),
  ],
  ['3: a forged assertion before the signed one', responseAround(evil + genuine)],
  ['3: the same after it, under one id', responseAround(genuine + assertionOf('eve'))],
  ['4: the signed assertion inside a forged one', responseAround(atEnd(evil, genuine))],
  [
    '5: its signature on a forged one, before it',
    responseAround(afterIssuer(evil, signature) + stripped),
  ],
  [
    '6: the assertion inside its moved signature',
    responseAround(afterIssuer(evil, atEnd(signature, stripped))),
  ],
  [
    '7: the assertion in Extensions',
    responseAround(`<samlp:Extensions>${genuine}</samlp:Extensions>${evil}`),
  ],
  ['7: only in Extensions', responseAround(`<samlp:Extensions>${genuine}</samlp:Extensions>`)],
  [
    '8: the assertion in an Object',
    responseAround(afterIssuer(evil, atEnd(signature, `<ds:Object>${stripped}</ds:Object>`))),
  ],
  ['with a signed error inside', evilResponse(signed(responseAround(''), key))],
  [
    "with the assertion's signature on the response",
    afterIssuer(responseAround(genuine), signature),
  ],
])('wrapping %s is refused', (_, xml) => {
  expect(verdict(() => verify(xml))).toBe('malformed');
});

test.each([
  ['no signature', responseAround(stripped), 'unsigned'],
  ['a signature on the response alone', signed(responseAround(stripped), key), 'unsigned'],
  ['a signed response around a forged assertion', both.replace(genuine, evil), 'unsigned'],
  [
    "a signed response around another user's assertion",
    both.replace(genuine, signed(evil, key)),
    'altered',
  ],
  ['a changed NameID', both.replace('>ada<', '>eve<'), 'altered'],
  [
    'a comment in the NameID',
    responseAround(genuine.replace('>ada<', '>a<!---->da<')),
    'malformed',
  ],
  ['a DTD', `<!DOCTYPE x [<!ENTITY e "e">]>${both}`, 'malformed'],
  ["another's key", responseAround(signed(assertionOf('ada'), foreignKey)), 'unknown-key'],
  ["another's key on the response", signed(responseAround(genuine), foreignKey), 'unknown-key'],
  [
    'another issuer of the response',
    responseAround(genuine).replace('provider.test', 'other.test'),
    'issuer',
  ],
  ['another issuer of the assertion', resigned('provider.test', 'other.test'), 'issuer'],
  ['another Destination', responseAround(genuine).replace('login.test', 'other.test'), 'audience'],
  [
    'a signature and no Destination',
    signed(responseAround(genuine).replace(/ Destination=".*?"/, ''), key),
    'audience',
  ],
  ['another Recipient', resigned('login.test', 'other.test'), 'audience'],
  ['no Recipient', resigned(/ Recipient=".*?"/, ''), 'audience'],
  [
    'another request in the response',
    responseAround(genuine).replace('_request', '_other'),
    'unsolicited',
  ],
  ['another request in the assertion', resigned('_request', '_other'), 'unsolicited'],
  ['no request in the assertion', resigned(' InResponseTo="_request"', ''), 'unsolicited'],
  ['no end to its confirmation', resigned(/ NotOnOrAfter=".*?"/, ''), 'malformed'],
  [
    'a confirmation that has ended',
    resigned('NotOnOrAfter="2030', 'NotOnOrAfter="2029'),
    'expired',
  ],
  ['no NameID', resigned('<saml:NameID>ada</saml:NameID>', ''), 'malformed'],
  ['an error as its status', responseAround(genuine).replace(':Success', ':Responder'), 'unsigned'],
  ['no response around it', genuine, 'malformed'],
])('a response with %s is refused', (_, xml, reason) => {
  expect(verdict(() => verify(xml))).toBe(reason);
});
