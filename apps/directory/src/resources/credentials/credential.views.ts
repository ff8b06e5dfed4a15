import type { KeyCredential, PasswordCredential, Registration } from '#domain';
import type {
  ApplicationResponse,
  CredentialResponse,
  KeyCredentialResponse,
  PasswordCredentialResponse,
} from '#schema';
import type { ResourceContext } from '../../graph/resource.js';

/** Maps the stored form of each secret that a request made to its value, which is shown once. */
export type Revealed = ReadonlyMap<string, string>;

function common(credential: KeyCredential | PasswordCredential): CredentialResponse {
  const whole = (time: string): string => time.replace('.000Z', 'Z');
  return {
    keyId: credential.keyId,
    displayName: credential.displayName ?? null,
    customKeyIdentifier: credential.customKeyIdentifier ?? null,
    startDateTime: whole(credential.startDateTime),
    endDateTime: whole(credential.endDateTime),
  };
}

export function passwordView(
  credential: PasswordCredential,
  revealed?: Revealed,
): PasswordCredentialResponse {
  return {
    ...common(credential),
    hint: credential.hint,
    secretText: revealed?.get(credential.secretHash) ?? null,
  };
}

export function keyView(credential: KeyCredential, revealed?: Revealed): KeyCredentialResponse {
  const { type, usage, sealedKey = '', thumbprint, certificate } = credential;
  const key = thumbprint && usage === 'Verify' ? certificate : revealed?.get(sealedKey);
  return { ...common(credential), type, usage, key: key ?? null };
}

/** As in Graph, a read shows the certificates only if `$select` names `keyCredentials`. */
export function storedCredentialsView(
  registration: Registration,
  { options }: ResourceContext,
): ReturnType<typeof credentialsView> {
  const shown = credentialsView(registration);
  if (!/\bkeyCredentials\b/i.test(options?.get('$select') ?? '')) return shown;
  const keyCredentials = registration.keyCredentials.map((each) => ({
    ...keyView(each),
    key: each.usage === 'Sign' ? null : (each.certificate ?? null),
  }));
  return { ...shown, keyCredentials };
}

export function credentialsView(
  { passwordCredentials, keyCredentials }: Registration,
  revealed?: Revealed,
): Pick<ApplicationResponse, 'passwordCredentials' | 'keyCredentials'> {
  return {
    passwordCredentials: passwordCredentials.map((credential) =>
      passwordView(credential, revealed),
    ),
    keyCredentials: keyCredentials.map((credential) => keyView(credential, revealed)),
  };
}
