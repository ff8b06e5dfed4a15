import type { ImageType } from '#domain';

/** The headers for an uploaded image. Whatever its bytes hold, no browser runs them as a page. */
export function imageHeaders(mediaType: ImageType): Record<string, string> {
  return {
    'content-type': mediaType,
    'x-content-type-options': 'nosniff',
    'content-security-policy': "default-src 'none'; frame-ancestors 'none'; sandbox",
  };
}
