// These properties are stored and read back, and nothing acts on them.

export interface AddIn {
  readonly id?: string;
  readonly type: string;
  readonly properties?: readonly { readonly key?: string; readonly value?: string }[];
}

/** The parts of Graph's `info`, which are stored flat so that a request can change one alone. */
export interface InformationalUrls {
  readonly marketingUrl?: string;
  readonly privacyStatementUrl?: string;
  readonly supportUrl?: string;
  readonly termsOfServiceUrl?: string;
}

export interface ApplicationDetails extends InformationalUrls {
  readonly addIns?: readonly AddIn[];
  readonly isDeviceOnlyAuthSupported?: boolean;
  readonly nativeAuthenticationApisEnabled?: 'none' | 'all';
  readonly oauth2RequirePostResponse?: boolean;
  readonly samlMetadataUrl?: string;
  readonly serviceManagementReference?: string;
}

export interface PrincipalDetails extends InformationalUrls {
  readonly addIns?: readonly AddIn[];
  readonly alternativeNames?: readonly string[];
  readonly notificationEmailAddresses?: readonly string[];
}
