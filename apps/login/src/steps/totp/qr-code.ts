import { html, type Html } from '#markup';

/** Always black on white, because many scanners cannot read the reverse. */
export async function qrCodeOf(text: string, label: string): Promise<Html> {
  const { encode } = await import('uqr');
  const { data, size } = encode(text, { border: 4 });
  const squares = data.flatMap((row, y) =>
    row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')),
  );
  return html`<svg
    id="qr-code"
    role="img"
    aria-label="${label}"
    width="220"
    height="220"
    viewBox="0 0 ${size} ${size}"
    shape-rendering="crispEdges"
  >
    <rect width="${size}" height="${size}" fill="#fff"></rect>
    <path d="${squares.join('')}" fill="#000"></path>
  </svg>`;
}
