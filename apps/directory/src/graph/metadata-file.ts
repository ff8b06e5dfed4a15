import { isBase64 } from 'class-validator';
import { LIMITS } from '#federation';
import { refine, text } from '#schema';

/** The file is sent as bytes, so that it keeps its own encoding. */
export const metadataFile = refine(text(LIMITS.metadataBytes * 2), 'a file in base64', (value) =>
  isBase64(value) ? Buffer.from(value, 'base64') : undefined,
);
