import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll } from 'vitest';

let folder: string;

/** Gives the calling test file a folder for what the programs read. */
export function useXmlTools() {
  beforeAll(() => void (folder = mkdtempSync(path.join(tmpdir(), 'xml-tools-'))));
  afterAll(() => rmSync(folder, { recursive: true }));
}

export function file(name: string, content: string) {
  writeFileSync(path.join(folder, name), content);
  return path.join(folder, name);
}

function installed(schema: string) {
  const location = `/usr/share/xml/${schema}`;
  if (existsSync(location)) return location;
  throw new Error(`${location} is missing. Install opensaml-schemas and xmltooling-schemas.`);
}

export function run(program: string, args: string[], env = {}) {
  const result = spawnSync(program, args, { encoding: 'utf8', env: { ...process.env, ...env } });
  if (result.error) throw new Error(`Cannot run ${program}. Install xmlsec1 and libxml2-utils.`);
  return result;
}

export function validate(xml: string, schema: string) {
  const imports = {
    'http://www.w3.org/TR/2002/REC-xmldsig-core-20020212/xmldsig-core-schema.xsd':
      'xmldsig-core-schema.xsd',
    'http://www.w3.org/TR/xmldsig-core/xmldsig-core-schema.xsd': 'xmldsig-core-schema.xsd',
    'http://www.w3.org/2001/xml.xsd': 'xml.xsd',
    'http://www.w3.org/TR/2002/REC-xmlenc-core-20021210/xenc-schema.xsd': 'xenc-schema.xsd',
  };
  const entries = Object.entries(imports).map(
    ([url, name]) => `<system systemId="${url}" uri="file://${installed(`xmltooling/${name}`)}"/>`,
  );
  const catalog = `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries.join('')}</catalog>`;
  const args = [
    '--nonet',
    '--noout',
    '--schema',
    installed(`opensaml/${schema}`),
    file('assertion.xml', xml),
  ];
  return run('xmllint', args, { XML_CATALOG_FILES: file('catalog.xml', catalog) }).stderr;
}
