import { isUntrusted } from '#client';
import { certificatesIn } from '#files';
import { Failure, readSmallFile } from '#terminal';
import { warnOfNeedless } from './scopes.js';

export const isUrl = (source: string): boolean => /^[a-z]{2,}:\/\//i.test(source);

/** Reads metadata from a file or a URL. `authority` is the value of `--metadata-ca`. */
export async function readMetadataAt<Value>(
  source: string,
  authority: string | undefined,
  read: (bytes: Uint8Array) => Value,
): Promise<Value> {
  const { downloadMetadata, MetadataError } = await import('#federation');
  if (!isUrl(source) && authority) warnOfNeedless('metadataCa', 'the metadata is a file');
  try {
    if (!isUrl(source)) return readSmallFile(source, read);
    const ca = authority && readSmallFile(authority, certificatesIn);
    return read(await downloadMetadata(source, { ca }));
  } catch (error) {
    if (!(error instanceof MetadataError)) throw error;
    const remedy = isUntrusted(error.cause) ? ' Name its authority with --metadata-ca.' : '';
    throw new Failure(error.message + remedy);
  }
}
