import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));

// Every copy registers its algorithms in one shared container. If @simplewebauthn/server loaded
// another version first, as a passkey sign-in does, no signing certificate could be made any more.
it.each(['@peculiar/x509', '@peculiar/asn1-schema'])('installs one copy of %s', (name) => {
  const copies = Object.keys(packages).filter((folder) => folder.endsWith(`node_modules/${name}`));
  expect(copies).toEqual([`node_modules/${name}`]);
});
