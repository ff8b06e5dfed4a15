const BLOCKS = 'div, p, li, summary, br';
/** What works a cell, or stands for its being empty, is no part of its value. */
const CONTROLS = 'button, svg, style, [data-none]';

function textIn(node: Node): string {
  if (!(node instanceof Element)) return node.textContent ?? '';
  if (node.matches(CONTROLS)) return '';
  if (node instanceof HTMLTimeElement) return node.dateTime;
  const text = [...node.childNodes].map(textIn).join('');
  if (node.matches('dd')) return `: ${text}\n`;
  if (node.matches('dt')) return `\n${text}`;
  return node.matches(BLOCKS) ? `\n${text}\n` : text;
}

/** What a rendered cell says, with its times in ISO 8601 and a semicolon between its lines. */
export function cellText(cell: Element): string {
  const lines = textIn(cell).split('\n');
  return lines
    .map((line) => line.trim())
    .filter(Boolean)
    .join('; ');
}
