import { html, type Html } from '#markup';
import { SCENARIOS, type Scenario } from '../contender.js';
import type { ContenderName, Results } from '../results.js';
import { figure } from './figures.js';

const COLOURS: Partial<Record<ContenderName, string>> = {
  embedded: '#2453d6',
  cluster: '#86a2f0',
  keycloak: '#6b7280',
  wsfed: '#b6bcc6',
  oidcProvider: '#b6bcc6',
};
const [WIDTH, BARS_FROM, LONGEST_BAR, LINE] = [760, 160, 520, 20];

/** Operations for each second of server CPU. Each scenario has a scale of its own. */
export function chart({ contenders }: Results): string {
  const shapes: Html[] = [];
  let y = 30;
  for (const scenario of Object.keys(SCENARIOS) as Scenario[]) {
    const bars = Object.entries(COLOURS).flatMap(([key, colour]) => {
      const showing = contenders[key as ContenderName];
      const rate = showing?.scenarios[scenario]?.perCpuSecond;
      return showing && rate ? { name: showing.name, rate, colour } : [];
    });
    if (bars.length === 0) continue;
    y += LINE * 1.6;
    shapes.push(html`<text x="20" y="${y}" font-weight="600">${SCENARIOS[scenario].title}</text>`);
    const best = Math.max(...bars.map(({ rate }) => rate));
    for (const { name, rate, colour } of bars) {
      y += LINE;
      const length = Math.max(1, Math.round((rate / best) * LONGEST_BAR));
      shapes.push(
        html`<text x="${BARS_FROM - 8}" y="${y}" text-anchor="end">${name}</text>
          <rect x="${BARS_FROM}" y="${y - 12}" width="${length}" height="15" fill="${colour}" />
          <text x="${BARS_FROM + length + 6}" y="${y}">${figure(rate)}</text>`,
      );
    }
  }
  return html`<svg
    xmlns="http://www.w3.org/2000/svg"
    viewBox="0 0 ${WIDTH} ${y + LINE}"
    font-family="system-ui, sans-serif"
    font-size="13"
    fill="#1f2430"
  >
    <rect width="100%" height="100%" fill="#fff" />
    <text x="20" y="30" font-size="16" font-weight="600">
      Operations for each second of server CPU (more is better)
    </text>
    ${shapes}
  </svg>`.toString();
}
