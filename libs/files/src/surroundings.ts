const PROMPT =
  /^(PS( [A-Z]:\\| \/)[^>]{0,260}>|PS>|[A-Z]:\\[^>,;]{0,260}>|(\([\w.-]+\) )?\[?[\w.-]+@[\w.-]+[: ][^$#%,;]{0,260}[$#%]( |$)|[$%❯]( |$))/;

const SURROUNDINGS: readonly (readonly [RegExp, string])[] = [
  [/^(```|~~~)/, 'a Markdown fence'],
  [PROMPT, 'a shell prompt'],
  [/^(\*{20,}\s*$|Script (started|done) on |Transcript (started|stopped))/, 'a transcript'],
  [/^(HTTP\/[\d.]+ \d{3}\b|(GET|POST) \S+ HTTP\/[\d.]+)/, 'HTTP headers'],
  [/^(<{7} |>{7} )/, 'a merge conflict'],
  [/^(>+ +\S|-- $|-+ ?(Original|Forwarded) message ?-+)/i, 'mail quoting'],
];

/** The console loads this library too, and a browser has none of Node's modules. */
function withoutColours(line: string): string {
  if (typeof process === 'undefined') return line;
  return process.getBuiltinModule('node:util').stripVTControlCharacters(line);
}

/** What a line belongs to, if it is one that people copy along with a file's content. */
export function surroundingOf(line: string): string | undefined {
  const plain = line.includes('\x1b') ? withoutColours(line) : line;
  return SURROUNDINGS.find(([pattern]) => pattern.test(plain))?.[1];
}
