export { binaryFormatOf } from './binary-formats.js';
export { readingsOfDate, type DateOrder } from './dates.js';
export { Decoder, type DecoderOptions } from './decoder.js';
export { FileProblem } from './file-problem.js';
export { certificatesIn, privateKeyIn } from './pem.js';
export { secretIn } from './secret.js';
export { surroundingOf } from './surroundings.js';
export { problemWith } from './text-formats.js';
