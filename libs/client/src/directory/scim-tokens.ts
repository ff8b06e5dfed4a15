export const SCIM_TOKENS_PATH = '/tenantry/scimTokens';
