/** One character for each byte, so that patterns can match bytes. A browser has no `Buffer`. */
export function latin1(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
}
