export { startIsvApp, type IsvApp, type IsvOptions, type IsvTrust } from './isv/isv-app.js';
export type { Customer } from './isv/customer-list.js';
export { shellWord, type Onboarding } from './isv/onboarding.js';
export {
  startLineOfBusinessApp,
  type LineOfBusinessApp,
  type LineOfBusinessOptions,
  type LineOfBusinessTrust,
} from './line-of-business/line-of-business-app.js';
export {
  startOpenIdConnectApp,
  type OpenIdConnectApp,
  type OpenIdConnectClient,
} from './openid-connect/openid-connect-app.js';
export {
  startStandInProvider,
  type ProviderAccount,
  type StandInProvider,
} from './provider/stand-in-provider.js';
export { startProvisionedApp, type ProvisionedApp } from './provisioned/provisioned-app.js';
export type { RunningSite, SiteOptions } from './site/site.js';
