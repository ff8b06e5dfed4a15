import {
  constants,
  createCipheriv,
  publicEncrypt,
  randomBytes,
  type X509Certificate,
} from 'node:crypto';
import { NS } from '../namespaces.js';
import { ALGORITHM } from '../signature/algorithms.js';
import { writeKeyInfo } from '../signature/certificate.js';
import { element, type Xml } from '../xml/writer.js';

const XENC = { 'xmlns:xenc': NS.encryption };

const CONTENT_METHOD = element('xenc:EncryptionMethod', {
  Algorithm: 'http://www.w3.org/2009/xmlenc11#aes256-gcm',
});
/** This is the form of OAEP that every library reads. OAEP does not need SHA-1 to resist collisions. */
const KEY_METHOD = element(
  'xenc:EncryptionMethod',
  { Algorithm: `${NS.encryption}rsa-oaep-mgf1p` },
  element('DigestMethod', { Algorithm: ALGORITHM.sha1 }),
);

function cipherData(bytes: Buffer): Xml {
  return element('xenc:CipherData', {}, element('xenc:CipherValue', {}, bytes.toString('base64')));
}

/** The markup is written here, and not by a library, because the response's signature needs it canonical. */
export function encryptAssertion(assertion: Xml, recipient: X509Certificate): Xml {
  const [key, iv] = [randomBytes(32), randomBytes(12)];
  const cipher = createCipheriv('aes-256-gcm', key, iv);
  const content = [iv, cipher.update(assertion.canonical), cipher.final(), cipher.getAuthTag()];
  const padding = constants.RSA_PKCS1_OAEP_PADDING;
  const wrapped = publicEncrypt({ key: recipient.publicKey, padding, oaepHash: 'sha1' }, key);
  const encryptedKey = element(
    'xenc:EncryptedKey',
    {},
    KEY_METHOD,
    writeKeyInfo(recipient),
    cipherData(wrapped),
  );
  return element(
    'EncryptedAssertion',
    { xmlns: NS.saml20 },
    element(
      'xenc:EncryptedData',
      { ...XENC, Type: `${NS.encryption}Element` },
      CONTENT_METHOD,
      element('KeyInfo', { xmlns: NS.signature }, encryptedKey),
      cipherData(Buffer.concat(content)),
    ),
  );
}
