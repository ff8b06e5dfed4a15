/** What the screen calls each property that its forms write. */
const LABELS: Readonly<Record<string, string>> = {
  displayName: 'Name',
  description: 'Description',
  membershipRule: 'The rule',
  userPrincipalName: 'User name',
  mailNickname: 'User name',
  givenName: 'Given name',
  surname: 'Surname',
  mail: 'Mail',
  mobilePhone: 'Mobile phone',
  jobTitle: 'Job title',
  department: 'Department',
  onPremisesImmutableId: 'Immutable id',
  password: 'Password',
  id: 'Domain name',
  domain: 'Domain',
  syncDelay: 'Delay',
  simulate: 'The simulation',
  readLag: 'Read lag',
  throttle: 'Throttled calls',
  errors: 'Failed calls',
  seed: 'Seed',
  backgroundColor: 'Colour',
  signInPageText: 'The text',
  ipRanges: 'Ranges',
  cidrAddress: 'A range',
  ipAddress: 'IP address',
  appId: 'App id',
  replyUrls: 'Reply URL',
  addReplyUrls: 'Reply URL',
  addSpaRedirectUris: 'Redirect URI',
  addPublicClientRedirectUris: 'Redirect URI',
  logoutUrl: 'Front-channel logout URL',
  backChannelLogoutUrl: 'Back-channel logout URL',
  notificationUrl: 'Notification URL',
  lifecycleNotificationUrl: 'Lifecycle URL',
  clientState: 'Client state',
  oauth2PermissionScopes: 'Scopes',
  adminConsentDisplayName: 'What it allows',
  userConsentDisplayName: 'What it allows',
  addNames: 'Name',
  identifierUris: 'Name',
  servicePrincipalNames: 'Name',
  appRoles: 'App roles',
  value: 'Value',
  key: 'Certificate',
  issuerUri: 'Issuer',
  passiveSignInUri: 'Sign-in URL',
  signOutUri: 'Sign-out URL',
  audience: 'Audience',
  metadataUri: 'Metadata URL',
  BaseAddress: 'SCIM address',
  SecretToken: 'Token',
  removalLimit: 'Removal limit',
  targetAttributeName: 'The attribute',
  expression: 'Source',
  clientSecret: 'Client secret',
  multiFactorContext: "The provider's name for it",
  userCreationLimit: 'Most users',
  signingCertificate: 'Signing certificate',
  nextSigningCertificate: 'Next signing certificate',
  additionalSigningCertificates: 'Further signing certificate',
};

/** `passwordProfile.password` and `replyUrls[2]` are named after their last property. */
function labelOf(path: string): string {
  return LABELS[/(\w+)(\[\d+\])?$/.exec(path)?.[1] ?? ''] ?? path;
}

/** Graph clients match many of the API's messages word for word, so the server cannot reword them. */
const REWORDINGS: readonly [RegExp, (...parts: string[]) => string][] = [
  [/^10\d\d: (?:The policy is not valid\. )?(.*)$/s, (cause) => inScreenWords(cause)],
  [
    /^Invalid value specified for property '(.+?)': (.*)$/s,
    (path, problem) => `${labelOf(path)} is not valid: ${problem}`,
  ],
  [
    /^Another object with the same value for property (\w+) already exists/,
    (name) => `That ${labelOf(name).toLowerCase()} is already in use.`,
  ],
  [
    /^Property '(.+?)' holds '(.*)' twice/s,
    (path, item) => `${labelOf(path)}: “${item}” is there twice.`,
  ],
  [
    /^The service principal cannot be .* name (.*) is already in use/s,
    (name) => `Another service principal already has “${name}”.`,
  ],
  [
    /^Resource '.*' does not exist/s,
    () => 'That does not exist. Someone may have just removed it.',
  ],
  [/^The membershipRule (.*)$/s, (problem) => `The rule ${problem}`],
  [/^Insufficient privileges/, () => 'Your roles do not allow this.'],
  [/on-premises mastered/, () => 'DirSync mirrors this. Change it in the source directory.'],
  [/^One or more added object references already exist/, () => 'That is already a member.'],
  [/^Permission being assigned already exists/, () => 'That is already assigned.'],
  [/^Permission being assigned was not found/, () => 'That role has been disabled or removed.'],
  [
    /^The domain portion of .*, and (.*) is not one/s,
    (domain) =>
      `The user name must end in a verified domain of this tenant, and “${domain}” is not one.`,
  ],
  [/^A password must be specified/, () => 'A user of a managed domain needs a password.'],
  [
    /^The appId '(.*)' of the service principal does not reference/,
    () =>
      'No application that this tenant may use has that app id. Restore the application if it was deleted, or give a name for a stand-alone service principal.',
  ],
  [/^Domain already has Federation/, () => 'Someone has federated this domain meanwhile.'],
  [
    /^A (\w+) needs a mapping with a matchingPriority/,
    (type) => `A ${type} needs a mapping with a matching order, to find existing accounts.`,
  ],
];

/** Rewords a message of the API in the words of the console's forms. */
export function inScreenWords(message: string): string {
  for (const [pattern, reword] of REWORDINGS) {
    const match = pattern.exec(message);
    if (match) return reword(...match.slice(1));
  }
  return message.replace(/\b(onPremisesImmutableId|userPrincipalName|appId)\b/g, (name) =>
    labelOf(name).toLowerCase(),
  );
}
