/** The libraries that each library may import. Apps may import any. */
export const LIBRARY_IMPORTS = {
  domain: [],
  markup: [],
  limiter: [],
  linked: [],
  schema: ['domain'],
  files: [],
  sheets: ['files'],
  terminal: ['files'],
  'user-import': ['domain', 'files', 'schema', 'sheets'],
  client: ['domain', 'files', 'schema', 'secrets', 'settings', 'terminal'],
  apply: ['client', 'domain', 'federation', 'files', 'provisioning', 'schema', 'terminal'],
  backup: ['domain', 'files', 'platform', 'secrets', 'settings', 'storage', 'terminal'],
  federation: ['files', 'limiter', 'markup'],
  odata: [],
  outbound: ['limiter'],
  services: [],
  transport: [],
  projections: ['domain'],
  secrets: ['domain', 'limiter'],
  settings: ['domain', 'terminal'],
  'relying-party': ['federation', 'markup'],
  storage: ['domain', 'limiter', 'odata', 'projections', 'secrets'],
  delivery: ['domain', 'schema', 'storage'],
  provisioning: ['domain', 'limiter', 'outbound', 'schema', 'secrets', 'storage'],
  lag: ['domain', 'projections', 'storage'],
  platform: [
    'delivery',
    'domain',
    'files',
    'lag',
    'limiter',
    'outbound',
    'schema',
    'secrets',
    'settings',
    'storage',
    'transport',
  ],
  'sign-in': [
    'domain',
    'federation',
    'limiter',
    'markup',
    'outbound',
    'platform',
    'projections',
    'secrets',
    'storage',
  ],
};

/** The apps that may import other apps, and then only their `src/index.ts`. */
export const COMPOSING_APPS = ['cli', 'demo', 'server'];

/**
 * The folders under a package's `src`, lowest first. Each may import only those before it, and
 * every folder must be listed. A file directly under `src` is above them all unless it is listed.
 */
export const LAYERS = {
  'apps/directory': ['core', 'graph', 'resources', 'scim', 'operator', 'simulation', 'test-mode'],
  'apps/delivery': ['engine', 'scim', 'notifications', 'testing'],
  'libs/provisioning': ['paths', 'mappings', 'scim', 'run'],
  'apps/sts': ['applications', 'policy', 'claims', 'sign-in', 'token', 'protocols'],
  'apps/login': ['flow', 'upstream', 'steps', 'sign-out', 'sts-hop', 'account'],
};
