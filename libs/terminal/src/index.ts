export { asUsage, Failure, UsageError } from './failures.js';
export { certificateIn, readCertificate } from './input/certificate.js';
export { readDate } from './input/dates.js';
export * from './input/decode-text.js';
export { readFailure } from './input/read-failure.js';
export { asSecret, readSmallFile, type FileParser } from './input/small-file.js';
export * from './output.js';
export * from './table.js';
export { formatDuration, plural, printable, printableLines, progressLine } from './text.js';
