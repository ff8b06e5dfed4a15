import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { eventually } from './eventually.js';

export const ALLOW_LOOPBACK = ['--allow-outbound', '127.0.0.1'];

export interface Received {
  url: string;
  headers: IncomingHttpHeaders;
  text: string;
  notification: any;
}

export const inMinutes = (minutes: number, now = Date.now()) =>
  new Date(now + minutes * 60_000).toISOString();

/** A webhook on loopback. */
export class WebhookReceiver {
  /** The notifications that it accepted. */
  readonly accepted: Received[] = [];
  readonly handshakes: string[] = [];
  connections = 0;
  refusals = 0;
  port = 0;
  /** While this is set, it answers notifications in place of a 202. */
  refuse: ((response: ServerResponse) => void) | undefined;
  shakeHands = (response: ServerResponse, token: string): unknown =>
    response.writeHead(200, { 'content-type': 'text/plain' }).end(token);

  private readonly server = createServer((request, response) => {
    const { url = '', headers } = request;
    const answer = (body: string) => this.answer(url, headers, body, response);
    text(request).then(answer, () => response.destroy());
  }).on('connection', () => this.connections++);

  /** `onEnd` is the hook that closes it. */
  static async start(onEnd: (close: () => void) => void = onTestFinished) {
    const receiver = new WebhookReceiver();
    const { server } = receiver;
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onEnd(() => server.close().closeAllConnections());
    receiver.port = (server.address() as AddressInfo).port;
    return receiver;
  }

  url(path = '/hook') {
    return `http://127.0.0.1:${this.port}${path}`;
  }

  /** The body of a subscription to this receiver. */
  subscription(resource: string, properties: object = {}) {
    return {
      resource,
      changeType: 'updated,deleted',
      notificationUrl: this.url(),
      expirationDateTime: inMinutes(600),
      ...properties,
    };
  }

  /** Each notification in a few words, such as `updated <id>` or `missed`. */
  get told(): string[] {
    return this.accepted.map(
      ({ notification: { lifecycleEvent, changeType, resourceData } }) =>
        lifecycleEvent ?? `${changeType} ${resourceData.id}`,
    );
  }

  /** Waits for a notification, and returns the latest of these words. */
  async hears(words: string): Promise<Received> {
    await eventually(() => expect(this.told).toContain(words));
    return this.accepted[this.told.lastIndexOf(words)]!;
  }

  private answer(url: string, headers: IncomingHttpHeaders, text: string, to: ServerResponse) {
    const token = new URL(url, this.url()).searchParams.get('validationToken');
    if (token) {
      this.handshakes.push(url);
      this.shakeHands(to, token);
    } else if (this.refuse) {
      this.refusals++;
      this.refuse(to);
    } else {
      this.accepted.push({ url, headers, text, notification: JSON.parse(text).value[0] });
      to.writeHead(202).end();
    }
  }
}
