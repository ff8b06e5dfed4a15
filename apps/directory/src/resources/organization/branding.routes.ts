import { logoPathOf, type BrandingChanges, type Permission } from '#domain';
import { BRANDING_PROPERTIES, BrandingResponse, listOf, schemaOf, showWhole } from '#schema';
import type { Call } from '../../graph/call.js';
import { logoOf, uploadedImage } from '../../graph/images.js';
import { objectAt } from '../../graph/object-lookup.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { selectable, selector } from '../../graph/selector.js';
import { readUpdate } from '../../graph/sent-back.js';
import { ChangeBranding } from './branding.commands.js';
import { ORGANIZATION } from './organization.resource.js';

const PATH = 'organization/{id}/branding';
/** Graph also serves the default branding as a localization, under two ids. It is the only one here. */
const PATHS = [PATH, `${PATH}/localizations/0`, `${PATH}/localizations/default`];

const READ: readonly Permission[] = ['OrganizationalBranding.Read.All'];
const WRITE: readonly Permission[] = ['OrganizationalBranding.ReadWrite.All'];

async function brandingAt(call: Call): Promise<BrandingResponse> {
  const { id, branding } = await objectAt(call, ORGANIZATION);
  const digest = branding?.logoDigest;
  return showWhole(BRANDING_PROPERTIES, {
    ...branding,
    id: '0',
    bannerLogoRelativeUrl: digest && logoPathOf(id, digest).slice(1),
    cdnList: [new URL(call.services.settings.loginUrl).host],
  });
}

async function selectedAt(call: Call): Promise<object> {
  return selector(call, 'organizationalBranding', BrandingResponse)(await brandingAt(call));
}

function changing(
  changesIn: (call: Call) => BrandingChanges | Promise<BrandingChanges>,
): Pick<GraphRoute, 'permissions' | 'status' | 'handle'> {
  return {
    permissions: WRITE,
    status: 204,
    handle: async (call) => {
      await objectAt(call, ORGANIZATION);
      await call.execute(ChangeBranding, await changesIn(call));
    },
  };
}

function routesAt(path: string): GraphRoute[] {
  const logo = { path: `${path}/bannerLogo`, isImage: true } as const;
  return [
    {
      method: 'GET',
      path,
      permissions: READ,
      summary: 'Read how the sign-in pages look',
      options: ['$select'],
      response: selectable(BrandingResponse),
      handle: async (call) => call.inContext('branding', await selectedAt(call)),
    },
    {
      method: 'PATCH',
      path,
      summary: 'Change the colour or the text of the sign-in pages',
      body: schemaOf(BRANDING_PROPERTIES, 'update'),
      ...changing((call) => readUpdate(BRANDING_PROPERTIES, call.body, () => brandingAt(call))),
    },
    {
      method: 'DELETE',
      path,
      summary: 'Remove the colour, the text and the logo of the sign-in pages',
      ...changing(() => ({ backgroundColor: null, signInPageText: null, logo: null })),
    },
    {
      method: 'GET',
      ...logo,
      permissions: READ,
      summary: 'Read the logo of the sign-in pages',
      handle: async (call) => logoOf(call, (await objectAt(call, ORGANIZATION)).id),
    },
    {
      method: 'PUT',
      ...logo,
      summary: 'Upload the logo of the sign-in pages',
      ...changing((call) => ({ logo: uploadedImage(call) })),
    },
    {
      method: 'DELETE',
      ...logo,
      summary: 'Remove the logo of the sign-in pages',
      ...changing(() => ({ logo: null })),
    },
  ];
}

export const BRANDING_ROUTES: GraphRoute[] = [
  ...PATHS.flatMap(routesAt),
  typedRoute({
    method: 'GET',
    path: `${PATH}/localizations`,
    permissions: READ,
    summary: 'List the looks of the sign-in pages, of which there is one for all languages',
    options: ['$select'],
    response: listOf(selectable(BrandingResponse)),
    handle: async (call) =>
      call.inContext('branding/localizations', { value: [await selectedAt(call)] }),
  }),
];
