import { createHmac, createSecretKey, hkdfSync, randomBytes, type KeyObject } from 'node:crypto';
import { decrypt, encrypt } from './cipher.js';
import type { KeyringStore, WrappedKey } from './keyring-store.js';

/** What a sealed value belongs to. Copied anywhere else, it does not open. */
export interface Binding {
  /** A tenant's id, or `system`. */
  readonly tenant: string;
  readonly object: string;
  readonly purpose:
    | 'client-secret'
    | 'target-token'
    | 'password-hash'
    | 'symmetric-key'
    | 'private-key'
    | 'notification-receiver'
    | 'totp-secret';
}

export class WrongMasterKeyError extends Error {
  override readonly name = 'WrongMasterKeyError';

  constructor() {
    super('TENANTRY_MASTER_KEY is not the master key that this data was sealed with.');
  }
}

const SEALING_KEY = 'k1';
/** NameIDs and other lasting values derive from this one, so it is never replaced. */
const DERIVATION_KEY = 'derivation';

function wrap(masterKey: Buffer, id: string, key: Buffer): WrappedKey {
  return { id, wrapped: encrypt(masterKey, key, `data-key:${id}`) };
}

function unwrap(masterKey: Buffer, { id, wrapped }: WrappedKey): Buffer {
  try {
    return decrypt(masterKey, wrapped, `data-key:${id}`);
  } catch {
    throw new WrongMasterKeyError();
  }
}

function bindingText({ tenant, object, purpose }: Binding): string {
  return JSON.stringify([tenant, object, purpose]);
}

/** The data keys, unwrapped. The master key does nothing else, so it can be replaced. */
export class Keyring {
  private readonly derived = new Map<string, KeyObject>();

  private constructor(private readonly keys: ReadonlyMap<string, Buffer>) {}

  /** Makes the data keys on first use. Processes that start together agree on one set. */
  static async open(store: KeyringStore, masterKey: Buffer): Promise<Keyring> {
    if ((await store.list()).length === 0) {
      const ids = [SEALING_KEY, DERIVATION_KEY];
      await store.initialise(ids.map((id) => wrap(masterKey, id, randomBytes(32))));
    }
    return Keyring.from(await store.list(), masterKey);
  }

  static from(keys: readonly WrappedKey[], masterKey: Buffer): Keyring {
    return new Keyring(new Map(keys.map((key) => [key.id, unwrap(masterKey, key)])));
  }

  /** The same data keys under another master key. */
  wrappedBy(masterKey: Buffer): WrappedKey[] {
    return [...this.keys].map(([id, key]) => wrap(masterKey, id, key));
  }

  seal(plain: Uint8Array, binding: Binding): string {
    return `${SEALING_KEY}.${encrypt(this.key(SEALING_KEY), plain, bindingText(binding))}`;
  }

  unseal(sealed: string, binding: Binding): Buffer {
    const [id = '', text = ''] = sealed.split('.');
    return decrypt(this.key(id), text, bindingText(binding));
  }

  /** HMAC-SHA256 under a key of the purpose's own. The same in every replica, for good. */
  digest(purpose: string, text: string): Buffer {
    return createHmac('sha256', this.keyFor(`digest:${purpose}`))
      .update(text)
      .digest();
  }

  /** State to hand to a client, which can neither read nor alter it. It does not expire. */
  pack(purpose: string, state: unknown): string {
    return encrypt(this.keyFor(`pack:${purpose}`), Buffer.from(JSON.stringify(state)), purpose);
  }

  /** Undefined unless the text came from `pack` with the same purpose. */
  unpack<State>(purpose: string, text: string): State | undefined {
    try {
      return JSON.parse(decrypt(this.keyFor(`pack:${purpose}`), text, purpose).toString()) as State;
    } catch {
      return undefined;
    }
  }

  private key(id: string): Buffer {
    const key = this.keys.get(id);
    if (!key) throw new Error(`The keyring has no data key '${id}'.`);
    return key;
  }

  private keyFor(purpose: string): KeyObject {
    let key = this.derived.get(purpose);
    if (!key) {
      const bytes = hkdfSync('sha256', this.key(DERIVATION_KEY), '', purpose, 32);
      key = createSecretKey(Buffer.from(bytes));
      this.derived.set(purpose, key);
    }
    return key;
  }
}
