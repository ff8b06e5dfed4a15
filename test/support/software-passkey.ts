import { createHash, generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { isoCBOR } from '@simplewebauthn/server/helpers';
import type { UserAgent, Visit } from './user-agent.js';

const FLAG = { present: 0x01, verified: 0x04, synced: 0x18, hasKey: 0x40 };

const sha256 = (data: string | Buffer) => createHash('sha256').update(data).digest();

/** How an answer deviates from what a browser and an honest device would send. */
export interface Deviation {
  origin?: string;
  rpId?: string;
  counter?: number;
  verifiesUser?: boolean;
  attestation?: { fmt: string; attStmt: Map<string, any> };
}

/** The page's passkey form, with WebAuthn's options. */
function passkeyFormOf(page: Visit) {
  const form = page.element('passkey');
  if (!form) throw new Error(`${page.status} with no passkey form: ${page.words}`);
  return {
    action: new URL(form.getAttribute('action')!, page.url).href,
    ticket: form.getElementsByTagName('input')[0]!.getAttribute('value')!,
    options: JSON.parse(form.getAttribute('data-create') || form.getAttribute('data-get')!),
  };
}

/** A synced passkey for tests without a browser. test/browser/passkeys.test.ts uses Chromium's. */
export class SoftwarePasskey {
  readonly id = randomBytes(16).toString('base64url');
  userHandle = '';
  private readonly keys = generateKeyPairSync('ec', { namedCurve: 'P-256' });

  async register(agent: UserAgent, page: Visit, how: Deviation = {}, displayName = '') {
    const { action, ticket, options } = passkeyFormOf(page);
    this.userHandle = options.user.id;
    const { x, y } = this.keys.publicKey.export({ format: 'jwk' });
    const [bytesOfX, bytesOfY, id] = [x!, y!, this.id].map((t) => Buffer.from(t, 'base64url'));
    const key = new Map<number, any>([[1, 2], [3, -7], [-1, 1], [-2, bytesOfX], [-3, bytesOfY]]); // prettier-ignore
    const authData = Buffer.concat([
      this.authenticatorData(page, how, FLAG.hasKey),
      Buffer.alloc(16),
      Buffer.from([0, id!.length]),
      id!,
      isoCBOR.encode(key),
    ]);
    const attestation = { fmt: 'none', attStmt: new Map(), ...how.attestation, authData };
    const encoded = isoCBOR.encode(new Map<string, any>(Object.entries(attestation)));
    const fields = {
      ticket,
      displayName,
      id: this.id,
      clientDataJSON: this.clientData('webauthn.create', page, how).toString('base64url'),
      attestationObject: Buffer.from(encoded).toString('base64url'),
    };
    return agent.follow(await agent.request(action, fields));
  }

  /** What the page's script would post. */
  answer(page: Visit, how: Deviation = {}) {
    const { action, ticket } = passkeyFormOf(page);
    const data = this.authenticatorData(page, how);
    const clientData = this.clientData('webauthn.get', page, how);
    const signed = Buffer.concat([data, sha256(clientData)]);
    const fields = {
      ticket,
      id: this.id,
      userHandle: this.userHandle,
      clientDataJSON: clientData.toString('base64url'),
      authenticatorData: data.toString('base64url'),
      signature: sign('sha256', signed, this.keys.privateKey).toString('base64url'),
    };
    return { action, fields };
  }

  async use(agent: UserAgent, page: Visit, how: Deviation = {}) {
    const { action, fields } = this.answer(page, how);
    return agent.follow(await agent.request(action, fields));
  }

  private clientData(type: string, page: Visit, { origin = new URL(page.url).origin }: Deviation) {
    const { challenge } = passkeyFormOf(page).options;
    return Buffer.from(JSON.stringify({ type, challenge, origin }));
  }

  private authenticatorData(page: Visit, how: Deviation, more = 0) {
    const { rpId = new URL(page.url).hostname, counter = 0, verifiesUser = true } = how;
    const tail = Buffer.alloc(5);
    tail.writeUInt8(FLAG.present | FLAG.synced | (verifiesUser ? FLAG.verified : 0) | more);
    tail.writeUInt32BE(counter, 1);
    return Buffer.concat([sha256(rpId), tail]);
  }
}
