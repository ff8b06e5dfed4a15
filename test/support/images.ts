import { crc32, deflateSync } from 'node:zlib';
import { APPLIED, read, type Api } from './http.js';

function chunk(type: string, data: Buffer) {
  const typed = Buffer.concat([Buffer.from(type), data]);
  const framed = Buffer.alloc(typed.length + 8);
  framed.writeUInt32BE(data.length);
  typed.copy(framed, 4);
  framed.writeUInt32BE(crc32(typed), typed.length + 4);
  return framed;
}

/** A PNG of 120 by 36 pixels, in stripes of one grey on white. */
export function png(grey = 0) {
  const header = Buffer.from([0, 0, 0, 120, 0, 0, 0, 36, 8, 0, 0, 0, 0]);
  const row = [0, ...Array.from({ length: 120 }, (_, x) => (x % 24 < 16 ? grey : 255))];
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', header),
    chunk('IDAT', deflateSync(Buffer.from(Array(36).fill(row).flat()))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

export const SVG = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>');

/** It returns once SYNC has applied the image. */
export async function upload(api: Api, path: string, body: Buffer, headers: object = {}) {
  const all = { ...api.headers, ...APPLIED, 'content-type': 'image/png', ...headers };
  return read(await fetch(api.base + path, { method: 'PUT', headers: all, body }));
}
