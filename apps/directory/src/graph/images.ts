// Graph calls a property such as a logo a stream: it has a path of its own, and is sent as bytes.
import { createHash } from 'node:crypto';
import {
  imageTypeOf,
  invalid,
  logoIdOf,
  problemWithImage,
  Refusal,
  type ImageContent,
} from '#domain';
import { imageHeaders } from '#platform';
import type { Call } from './call.js';

/** The image that is the request's body, as it is stored. Anything else is refused. */
export function uploadedImage({ request }: Call): ImageContent {
  const bytes = request.bytes();
  const [mediaType, problem] = [imageTypeOf(bytes), problemWithImage(bytes)];
  if (!mediaType || problem) throw invalid(`The image ${problem}`);
  const digest = createHash('sha256').update(bytes).digest('hex');
  return { mediaType, digest, imageBase64: bytes.toString('base64') };
}

/** Answers with an object's logo. */
export async function logoOf(call: Call, ownerId: string): Promise<Buffer> {
  const logo = await call.state.find(logoIdOf(ownerId), 'image');
  if (!logo) throw new Refusal('notFound', 'No logo has been uploaded.');
  Object.assign(call.responseHeaders, imageHeaders(logo.mediaType));
  return Buffer.from(logo.imageBase64, 'base64');
}
