import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { LOOPBACK } from '#services';

/** A SCIM target on loopback that has nobody and takes everybody. It keeps only a count. */
export class ScimSink {
  url = '';
  requests = 0;
  created = 0;
  /** While this is set, it answers nothing. */
  hangs = false;
  /** Is told of the `externalId` of each user whom it is asked to create. */
  onCreate: (externalId: string) => void = () => undefined;
  private readonly server = createServer((request, response) => {
    this.answer(request, response).catch(() => response.destroy());
  });

  static async start(): Promise<ScimSink> {
    const sink = new ScimSink();
    await once(sink.server.listen(0, LOOPBACK), 'listening');
    sink.url = `http://${LOOPBACK}:${(sink.server.address() as AddressInfo).port}/scim`;
    return sink;
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    this.requests++;
    const body = await text(request);
    if (this.hangs) return;
    response.setHeader('content-type', 'application/scim+json');
    if (request.method !== 'POST') return void response.end('{"totalResults":0,"Resources":[]}');
    const user = JSON.parse(body) as { externalId: string };
    this.onCreate(user.externalId);
    response.writeHead(201).end(JSON.stringify({ ...user, id: `account-${++this.created}` }));
  }
}
