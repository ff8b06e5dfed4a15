import { X509Certificate } from 'node:crypto';
import path from 'node:path';
import { certificatesIn } from '#files';
import { DATA_FILES, readSettingFile, type Settings } from '#settings';
import { ConnectionSettings } from './connection-settings.js';
import { Connection } from './connection.js';
import { operatorCredentials } from './credentials.js';
import { authorities } from './locate.js';
import { Transport } from './transport.js';

const LOOPBACK_OF: Readonly<Record<string, string>> = { '0.0.0.0': '127.0.0.1', '[::]': '[::1]' };

function asOperator(url: string, transport: Transport, token: string): Connection {
  return new Connection(url, transport, operatorCredentials(token, 'its own settings'), true);
}

/** To the server's own socket: its public address may be a proxy that does not lead here yet. */
export function connectToSelf(settings: Settings, operatorToken: string): Connection {
  const { listen, tlsCert, dataDir } = settings;
  const url = new URL(listen);
  url.hostname = LOOPBACK_OF[url.hostname] ?? url.hostname;
  const own = (): string =>
    tlsCert
      ? new X509Certificate(readSettingFile(tlsCert, '--tls-cert', certificatesIn)).toString()
      : readSettingFile(path.join(dataDir, DATA_FILES.authority), '--data-dir', certificatesIn);
  return asOperator(url.origin, new Transport(() => [own()], { pinned: true }), operatorToken);
}

/** From a server to its deployment's STS, whichever process runs that. */
export function connectToSts(settings: Settings, operatorToken: string): Connection {
  if (settings.role.includes('sts')) return connectToSelf(settings, operatorToken);
  const trusted = (): string[] | undefined =>
    authorities(new ConnectionSettings({}, process.env), settings.dataDir);
  return asOperator(
    settings.stsInternalUrl ?? settings.stsUrl,
    new Transport(trusted),
    operatorToken,
  );
}
