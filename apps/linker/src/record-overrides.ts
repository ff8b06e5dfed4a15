import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';

// `prepare` runs this before npm packs the bundled dependencies. A project that installs Tenantry
// does not see our `overrides`, and there `npm ls` and `npm sbom` would fail on a bundled package
// whose manifest asks for another version than the one beside it. So the manifest is corrected.

interface Manifest {
  readonly dependencies?: Record<string, string>;
  readonly bundleDependencies?: readonly string[];
  readonly overrides?: Readonly<Record<string, unknown>>;
}

const read = (file: string): Manifest => JSON.parse(readFileSync(file, 'utf8')) as Manifest;

const { bundleDependencies = [], overrides = {} } = read('package.json');
for (const bundled of bundleDependencies) {
  const file = path.join('node_modules', bundled, 'package.json');
  const manifest = read(file);
  const { dependencies = {} } = manifest;
  for (const [name, version] of Object.entries(overrides)) {
    if (typeof version !== 'string' || (dependencies[name] ?? version) === version) continue;
    dependencies[name] = version;
    // Some package managers link this file to a store that other projects share.
    writeFileSync(`${file}.new`, JSON.stringify(manifest, undefined, 2));
    renameSync(`${file}.new`, file);
  }
}
