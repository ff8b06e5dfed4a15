import type { Federation, FederationProtocol } from '../model/federation.js';
import type { Patch } from '../model/objects.js';
import { invalid, type Refusal } from './refusal.js';

type Setting = keyof Federation;

const XML: readonly Setting[] = [
  'passiveSignInUri',
  'signOutUri',
  'signingCertificate',
  'nextSigningCertificate',
  'additionalSigningCertificates',
  'metadataUri',
  'audience',
  'allowSha1',
];

/** The settings that only some protocols have. */
const OWN: Record<FederationProtocol, readonly Setting[]> = {
  wsFed: XML,
  saml: [...XML, 'requestBinding', 'isSignedAuthenticationRequestRequired'],
  oidc: ['clientId', 'sealedClientSecret', 'subjectClaim'],
};

const NEEDED: Record<FederationProtocol, readonly Setting[]> = {
  wsFed: ['passiveSignInUri', 'signingCertificate'],
  saml: ['passiveSignInUri', 'signingCertificate'],
  oidc: ['clientId', 'sealedClientSecret'],
};

function foreignTo(protocol: FederationProtocol): Setting[] {
  return [...OWN.saml, ...OWN.oidc].filter((name) => !OWN[protocol].includes(name));
}

function badSetting(name: Setting, problem: string): Refusal {
  const shown = name === 'sealedClientSecret' ? 'clientSecret' : name;
  return invalid(`Invalid value specified for property '${shown}': ${problem}.`);
}

function isSet(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

/** A change of protocol drops the settings that only the old one had. */
export function changedFederation(held: Federation, changes: Patch<Federation>): Federation {
  const protocol = changes.preferredAuthenticationProtocol ?? held.preferredAuthenticationProtocol;
  const dropped = Object.fromEntries(foreignTo(protocol).map((name) => [name, null]));
  const settings = Object.entries({ ...held, ...dropped, ...changes });
  return Object.fromEntries(settings.filter(([, value]) => value != null)) as unknown as Federation;
}

export function checkFederation(federation: Federation, held?: Federation): void {
  const { preferredAuthenticationProtocol: protocol, issuerUri, sealedClientSecret } = federation;
  const missing = NEEDED[protocol].find((name) => !federation[name]);
  if (missing) throw badSetting(missing, 'a value is required');
  const foreign = foreignTo(protocol).find((name) => isSet(federation[name]));
  if (foreign) throw badSetting(foreign, `the protocol ${protocol} has no use for it`);
  // Otherwise a secret that nobody may read could be sent to a server of the caller's choice.
  if (protocol === 'oidc' && held?.sealedClientSecret === sealedClientSecret) {
    if (held?.issuerUri === issuerUri) return;
    throw badSetting('sealedClientSecret', 'it must be given again when the issuer changes');
  }
}
