import { createRequire } from 'node:module';

/** The parts of kafkajs 2.2.4's private decoder that are read here. */
interface Decoder {
  readonly buffer: Buffer;
  readonly offset: number;
}
type DecodeBatch = (decoder: Decoder) => Promise<{ readonly records: readonly object[] }>;

/** Where the fields of a record batch's header begin, as Kafka's message format gives them. */
const HEADER = { baseOffset: 0, attributes: 21, lastOffsetDelta: 23 };
const UNSUPPORTED_CODECS: Readonly<Record<number, string>> = { 2: 'Snappy', 3: 'LZ4', 4: 'ZSTD' };
const CODEC_BITS = 0b111;

/** One record at the batch's last offset, so that acknowledging it passes the whole batch. */
function standInFor(header: Buffer): object {
  const codec = UNSUPPORTED_CODECS[header.readInt16BE(HEADER.attributes) & CODEC_BITS];
  const count = BigInt(header.readInt32BE(HEADER.lastOffsetDelta));
  return {
    offset: String(header.readBigInt64BE(HEADER.baseOffset) + count),
    key: null,
    value: null,
    batchContext: {},
    unreadable: codec
      ? `It is compressed with ${codec}, and Tenantry reads only gzip.`
      : 'Its batch is damaged.',
  };
}

/**
 * kafkajs crashes at a batch that it cannot decode, and again at every restart. This makes it hand
 * over a stand-in instead. It must run before the first fetch, which loads the decoder.
 */
export function passUnreadableBatches(): void {
  const load = createRequire(import.meta.url);
  const file = load.resolve('kafkajs/src/protocol/recordBatch/v0/decoder');
  const decode = load(file) as DecodeBatch;
  const tolerant: DecodeBatch = async (decoder) => {
    const header = decoder.buffer.subarray(decoder.offset);
    try {
      return await decode(decoder);
    } catch (error) {
      // A fetch may end in the middle of a batch, which then comes whole with the next one.
      if ((error as Error).name === 'KafkaJSPartialMessageError') throw error;
      return { records: [standInFor(header)] };
    }
  };
  load.cache[file]!.exports = tolerant;
}
