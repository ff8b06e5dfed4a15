import { readFileSync } from 'node:fs';
import { parse } from 'yaml';

export const COMPOSE_TEXT = readFileSync('docker-compose.yml', 'utf8');

/** As Compose reads it when none of its variables is set. */
export const COMPOSE = parse(COMPOSE_TEXT.replace(/\$\{\w+:-([^}]*)\}/g, '$1'), { merge: true });
export const SERVICES: Record<string, any> = COMPOSE.services;

/** Where a service finds a file, as a path in the folder that generate-secrets.mjs fills. */
export function secretAt(service: string, file: string) {
  for (const mount of SERVICES[service].volumes as string[]) {
    const [volume, folder] = mount.split(':') as [string, string];
    if (!file.startsWith(`${folder}/`)) continue;
    const source = (SERVICES.secrets.volumes as string[]).find((m) => m.startsWith(`${volume}:`));
    if (source) return source.replace(`${volume}:/secrets/`, '') + file.slice(folder.length);
  }
  throw new Error(`${service} mounts no secrets that hold ${file}.`);
}
