/** What the demo puts in the directory. All of it is fictional. */

export const MANAGED_TENANT = {
  displayName: 'Awesome Computers',
  domain: 'awesomecomputers.onmicrosoft.com',
};

export const FEDERATED_TENANT = {
  displayName: 'Trey Research',
  domain: 'treyresearchinc.onmicrosoft.com',
};
export const FEDERATED_DOMAIN = 'treyresearch.example';

export const MANAGED_USER = {
  userPrincipalName: `sample.user@${MANAGED_TENANT.domain}`,
  displayName: 'Sample User',
  givenName: 'Sample',
  surname: 'User',
};

export const FEDERATED_USER = {
  userPrincipalName: `federated.user@${FEDERATED_DOMAIN}`,
  displayName: 'Federated User',
  onPremisesImmutableId: Buffer.from('stand-in-user-01').toString('base64'),
};

export const FIRST_APP = {
  displayName: 'Federation Sample Web Site',
  appId: '7829c758-2bef-43df-a685-717089474505',
  servicePrincipalNames: ['OrgIdFederationSample/localhost'],
};

/** Long expired, which does not matter to web sign-in. */
export const FIRST_APP_KEY = {
  type: 'Symmetric',
  usage: 'Verify',
  startDateTime: '2012-02-02T00:00:00Z',
  endDateTime: '2013-11-11T00:00:00Z',
};

export const SECOND_APP = {
  displayName: 'Second Sample Web Site',
  appId: 'de300000-0000-4000-8000-000000000002',
};

export const ISV_APP = {
  displayName: 'Multi-Tenant Sample',
  appId: 'de300000-0000-4000-8000-000000000003',
};

export const OPENID_CONNECT_APP = {
  displayName: 'OpenID Connect Sample',
  appId: 'de300000-0000-4000-8000-000000000004',
};

export const PROVISIONED_APP = {
  displayName: 'Provisioning Sample',
  appId: 'de300000-0000-4000-8000-000000000005',
};

export const PROVISIONED_USER = {
  userPrincipalName: `provisioned.user@${MANAGED_TENANT.domain}`,
  displayName: 'Provisioned User',
};
