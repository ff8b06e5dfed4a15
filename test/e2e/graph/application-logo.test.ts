import { expect, test } from 'vitest';
import { logoIdOf, MOST_IMAGE_BYTES } from '#domain';
import { png, SVG, upload } from '../../support/images.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { outcome } from './answers.js';
import { grantOf } from './scene.js';

const deployment = useSharedDeployment();

test('a logo is uploaded, replaced, restored with its application and purged with it', async () => {
  const { graph, id: tenantId } = await deployment.createTenant();
  const { id } = await graph.post('/applications', { displayName: 'Pictured' });
  const path = `/applications/${id}/logo`;
  const logoUrl = async () =>
    (await graph.get(`/applications/${id}?$select=info,logo`)).info.logoUrl;
  const download = async () => {
    const answer = await fetch(await logoUrl(), { headers: graph.headers });
    expect(answer.headers.get('content-type')).toBe('image/png');
    expect(answer.headers.get('x-content-type-options')).toBe('nosniff');
    return Buffer.from(await answer.arrayBuffer());
  };
  await upload(graph, path, png(1));
  await graph.delete(path);
  expect([await logoUrl(), (await outcome(graph, 'GET', path))[0]]).toEqual([null, 404]);

  await upload(graph, path, png(1));
  await upload(graph, path, png(2), { 'content-type': 'application/octet-stream' });
  const tooLarge = Buffer.concat([png(), Buffer.alloc(MOST_IMAGE_BYTES)]);
  expect((await upload(graph, path, SVG)).body.error.message).toContain('SVG');
  expect((await upload(graph, path, tooLarge)).body.error.message).toContain('100 KiB');
  expect(await download()).toEqual(png(2));

  await graph.delete(`/applications/${id}`);
  expect((await outcome(graph, 'GET', path))[0]).toBe(404);
  await graph.post(`/applications/${id}/restore`);
  expect(await download()).toEqual(png(2));

  await graph.delete(`/applications/${id}`);
  await graph.delete(`/directory/deletedItems/${id}`);
  const stores = await deployment.openStores();
  const left = await stores.directory!.objects(tenantId, [logoIdOf(id)]);
  await stores.close();
  expect(left).toEqual([]);
});

test('a caller cannot change the logo of an application that holds more than it does', async () => {
  const tenant = await deployment.createTenant();
  const { graph: weaker } = await tenant.createClient(['Application.ReadWrite.All']);
  const { id, appId } = await tenant.graph.post('/applications', { displayName: 'Strong' });
  const path = `/applications/${id}/logo`;
  expect((await upload(weaker, path, png(1))).status).toBe(204);
  const principal = await tenant.graph.post('/servicePrincipals', { appId });
  const grant = await grantOf(tenant, principal.id, 'User.ReadWrite.All');
  await tenant.graph.post(`/servicePrincipals/${principal.id}/appRoleAssignments`, grant);
  expect((await upload(weaker, path, png(2))).status).toBe(403);
  expect((await weaker.send('DELETE', path)).status).toBe(403);
});
