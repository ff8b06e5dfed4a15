// Login cannot write to the log, so it calls the directory. Each call has a path, and an audience
// for the token that login signs for it, so that a token for one call opens no other.

/** Where login asks the directory to store a password that a user has chosen. */
export const PASSWORD_CHANGE_PATH = '/internal/v1/password-change';
export const PASSWORD_CHANGE_AUDIENCE = 'urn:tenantry:password-change';

/** Where login asks the directory to store a consent that was given on its page. */
export const CONSENT_PATH = '/internal/v1/consent';
export const CONSENT_AUDIENCE = 'urn:tenantry:consent';

/** Where login asks which consents a user has given, and where it withdraws them. */
export const OWN_CONSENTS_PATH = '/internal/v1/own-consents';
export const OWN_CONSENTS_AUDIENCE = 'urn:tenantry:own-consents';
export const WITHDRAWAL_PATH = '/internal/v1/own-consents/withdraw';
export const WITHDRAWAL_AUDIENCE = 'urn:tenantry:withdrawal';

/** Where login asks the directory to add, remove or use up one of a user's own methods. */
export const OWN_METHODS_PATH = '/internal/v1/methods';
export const OWN_METHODS_AUDIENCE = 'urn:tenantry:methods';

/** Where login sends the password that replaces a forgotten one. */
export const PASSWORD_RESET_PATH = '/internal/v1/password-reset';
export const PASSWORD_RESET_AUDIENCE = 'urn:tenantry:password-reset';

/** Login asks the directory here to create a user who has signed in at their provider. */
export const FIRST_SIGN_IN_PATH = '/internal/v1/first-sign-in';
export const FIRST_SIGN_IN_AUDIENCE = 'urn:tenantry:first-sign-in';
