import type { Stored } from './stored.js';

/** In base64 it still fits an event that travels with its data. */
export const MOST_IMAGE_BYTES = 100 * 1024;

/** Only formats that hold nothing but pixels. Each pattern is matched against a file's first bytes. */
/* eslint-disable no-control-regex -- File signatures are made of control characters. */
const SIGNATURES = [
  ['image/png', /^\x89PNG\r\n\x1a\n\0\0\0\rIHDR/],
  ['image/jpeg', /^\xff\xd8\xff[\xc0-\xfe]/],
  ['image/gif', /^GIF8[79]a/],
] as const;
/* eslint-enable no-control-regex */

export type ImageType = (typeof SIGNATURES)[number][0];

export const IMAGE_TYPES: readonly ImageType[] = SIGNATURES.map(([type]) => type);

/** An uploaded logo. It is an object of its own, so that no read of its owner carries its bytes. */
export interface Image extends Stored<'image'> {
  readonly mediaType: ImageType;
  /** The SHA-256 of its bytes, in hexadecimal. */
  readonly digest: string;
  readonly imageBase64: string;
}

export type ImageContent = Omit<Image, keyof Stored<'image'>>;

/** An object has at most one logo. */
export function logoIdOf(ownerId: string): string {
  return `logo:${ownerId}`;
}

function startOf(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes.subarray(0, 512));
}

/** The bytes decide, never a file's name or a request's Content-Type. */
export function imageTypeOf(bytes: Uint8Array): ImageType | undefined {
  const start = startOf(bytes);
  return SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
}

/** Why the bytes cannot be a logo, if they cannot. It completes "The image …". */
export function problemWithImage(bytes: Uint8Array): string | undefined {
  if (bytes.length === 0) return 'is empty.';
  if (!imageTypeOf(bytes)) {
    return /<svg[\s>]/i.test(startOf(bytes))
      ? 'is SVG, which can carry script. Save it as PNG.'
      : 'is not PNG, JPEG or GIF.';
  }
  if (bytes.length <= MOST_IMAGE_BYTES) return undefined;
  return `is larger than the limit of ${MOST_IMAGE_BYTES / 1024} KiB.`;
}
