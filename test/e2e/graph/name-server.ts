import { createSocket } from 'node:dgram';
import { once } from 'node:events';

const HEADER_BYTES = 12;
const [NO_ERROR, SERVER_FAILURE, NO_SUCH_NAME] = [0, 2, 3];

/** The name that a query asks about, and where its question ends (RFC 1035, 4.1.2). */
function questionOf(query: Buffer) {
  const labels: string[] = [];
  let at = HEADER_BYTES;
  for (; query[at]; at += query[at]! + 1)
    labels.push(query.toString('latin1', at + 1, at + 1 + query[at]!));
  return { name: labels.join('.').toLowerCase(), end: at + 5 };
}

/** Points back at the question's name; type TXT, class IN, and not to be cached. */
function txtRecord(text: string): Buffer {
  const head = [0xc0, HEADER_BYTES, 0, 16, 0, 1, 0, 0, 0, 0, 0, text.length + 1, text.length];
  return Buffer.concat([Buffer.from(head), Buffer.from(text)]);
}

/** A name server on loopback that knows only TXT records. */
export async function startNameServer() {
  const records = new Map<string, string[]>();
  const failing = new Set<string>();
  const socket = createSocket('udp4', (query, { port, address }) => {
    const { name, end } = questionOf(query);
    const texts = failing.has(name) ? [] : (records.get(name) ?? []);
    const code = failing.has(name) ? SERVER_FAILURE : texts.length ? NO_ERROR : NO_SUCH_NAME;
    const header = [query[0]!, query[1]!, 0x85, 0x80 | code, 0, 1, 0, texts.length, 0, 0, 0, 0];
    const question = query.subarray(HEADER_BYTES, end);
    socket.send([Buffer.from(header), question, ...texts.map(txtRecord)], port, address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const close = () => once(socket.close(), 'close');
  return { address: `127.0.0.1:${socket.address().port}`, records, failing, close };
}
