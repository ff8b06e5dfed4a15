import { logoOf, uploadedImage } from '../../graph/images.js';
import { idOf, objectAt } from '../../graph/object-lookup.js';
import type { GraphRoute } from '../../graph/route.js';
import { WRITE_APPLICATIONS } from '../ownership/owning-clients.js';
import { APPLICATIONS } from './application.resource.js';
import { ChangeApplicationLogo } from './logo.commands.js';

const logo = { path: 'applications/{id}/logo', isImage: true } as const;
const write = { ...logo, permissions: WRITE_APPLICATIONS, status: 204 } as const;

export const LOGO_READ: GraphRoute = {
  ...logo,
  method: 'GET',
  permissions: APPLICATIONS.read,
  summary: 'Read its logo',
  handle: async (call) => logoOf(call, (await objectAt(call, APPLICATIONS)).id),
};

export const LOGO_WRITES: GraphRoute[] = [
  {
    ...write,
    method: 'PUT',
    summary: 'Upload its logo',
    handle: async (call) => {
      const id = await idOf(call, APPLICATIONS);
      await call.execute(ChangeApplicationLogo, { id, logo: uploadedImage(call) });
    },
  },
  {
    ...write,
    method: 'DELETE',
    summary: 'Remove its logo',
    handle: async (call) =>
      call.execute(ChangeApplicationLogo, { id: await idOf(call, APPLICATIONS) }),
  },
];
