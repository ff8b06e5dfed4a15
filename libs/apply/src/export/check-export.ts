import type { Variables } from '#client';
import { parseDirectoryFile } from '../read-file.js';
import { Source } from '../source.js';

/** The check needs only that each variable is set. */
const ANY_VARIABLE: Variables = new Proxy({}, { get: () => 'set' });

/** What `apply` will refuse, each with its line. DirSync can store values that no file may have. */
export async function problemsInExport(text: string): Promise<string[]> {
  const source = new Source('line', text);
  await parseDirectoryFile(source, { folder: '.', variables: ANY_VARIABLE });
  return source.problems.map((each) => each.text.replace(':', ' '));
}
