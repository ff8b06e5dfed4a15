import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { png, SVG } from '../../support/images.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { unique } from '../../support/tenant.js';
import { scratchFile, scratchFolder, Shell } from './shell.js';

const deployment = useSharedDeployment();

async function logoOf({ bannerLogoRelativeUrl }: any) {
  const answer = await fetch(`${deployment.urls.login}/${bannerLogoRelativeUrl}`);
  return Buffer.from(await answer.arrayBuffer());
}

it('sets, shows and resets a look', async () => {
  const shell = Shell.in(await deployment.createTenant());
  const logo = scratchFile('logo.png', png());
  const set = await shell.json('branding set --color F80 --logo', logo, '--text', 'Call us');
  expect(set).toMatchObject({ backgroundColor: '#ff8800', signInPageText: 'Call us' });
  expect(await logoOf(set)).toEqual(png());

  const disguised = scratchFile('drawing.png', SVG);
  const refusal = await shell.refused(1, 'branding set --color 000 --logo', disguised);
  expect(refusal).toMatch(/drawing\.png.* is SVG/);
  await shell.refused(2, 'branding set');
  await shell.text('branding set --no-logo --text', '');
  expect(await shell.text('branding show')).toBe('colour  #ff8800\n');
  await shell.text('branding reset');
  expect(await shell.text('branding show')).toContain('default look');
});

it('applies a look once, and plans only what differs', async () => {
  const [folder, domain] = [scratchFolder(), `${unique('t')}.test`];
  const shell = Shell.of(deployment);
  const fileWith = (branding: string) => {
    const file = path.join(folder, 'directory.yaml');
    writeFileSync(file, `tenants:\n  - domain: ${domain}\n    branding: ${branding}\n`);
    return file;
  };
  const apply = async (branding: string) => {
    const { changes } = await shell.json('apply --wait', fileWith(branding));
    return changes.map(({ action, what }: any) => `${action} ${what}`);
  };
  const whole = '{ backgroundColor: "#0B5C4A", bannerLogo: { file: logo.png } }';
  writeFileSync(path.join(folder, 'logo.png'), png());
  expect(await apply(whole)).toEqual([
    `create tenant ${domain}`,
    'update branding: backgroundColor',
    'add logo',
  ]);
  expect(await apply(whole)).toEqual([]);
  writeFileSync(path.join(folder, 'logo.png'), png(1));
  expect(await apply(whole)).toEqual(['update logo']);
  expect(await logoOf(await shell.json('branding show --tenant', domain))).toEqual(png(1));
  expect(await apply('{ bannerLogo: null }')).toEqual(['remove logo']);

  writeFileSync(path.join(folder, 'logo.png'), SVG);
  expect(await shell.refused(1, 'apply', fileWith(whole))).toMatch(/yaml:3.*logo\.png.* is SVG/);
  const bare = fileWith('{ bannerLogo: logo.png }');
  expect(await shell.refused(1, 'apply', bare)).toContain('{file: path}');
});
