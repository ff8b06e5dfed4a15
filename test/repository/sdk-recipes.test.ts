import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const linesOf = (text: string) => text.split('\n').map((line) => line.trim());
const page = readFileSync('docs/sdks.md', 'utf8');

test.each([
  ['python', 'python/client.py'],
  ['go', 'go/main.go'],
  ['java', 'java/Client.java'],
])('each line of the recipe for %s is in the program that the tests run', (language, file) => {
  const program = linesOf(readFileSync(`test/interop/sdks/${file}`, 'utf8'));
  const blocks = [...page.matchAll(new RegExp(`\`\`\`${language}\n([^\`]+)`, 'g'))];
  const recipe = blocks.flatMap(([, code]) => linesOf(code!));
  expect(recipe).not.toHaveLength(0);
  expect(recipe.filter((line) => !program.includes(line))).toEqual([]);
});
