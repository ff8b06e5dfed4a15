/** Where the STS takes tokens from login, as well as requests from applications. */
export const STS_ENDPOINT_PATH = '/v2/wsfederation';
/** Where the STS finishes a sign-in whose token was posted without cookies. */
export const STS_CONTINUE_PATH = `${STS_ENDPOINT_PATH}/continue`;
/** Where login sends a browser whose user has signed out at their own provider. */
export const STS_CLEAN_UP_PATH = `${STS_ENDPOINT_PATH}/clean-up`;
/** Where login sends a browser whose user has renewed or ended sessions on login's own pages. */
export const STS_SESSIONS_PATH = `${STS_ENDPOINT_PATH}/sessions`;

/** Where login takes requests from the STS, as well as tokens from upstream providers. */
export const LOGIN_ENDPOINT_PATH = '/login/wsfed';
/** The page that tells a browser whether it is signed in. */
export const LOGIN_HOME_PATH = '/login';

/** Stands in place of a tenant, and means whichever one the user belongs to. */
export const ANY_TENANT = 'common';
