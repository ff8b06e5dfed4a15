import { problemWithImage } from '#domain';
import { FileProblem } from '#files';
import type { FileParser } from '#terminal';
import { route, type Api } from '../connection/api.js';
import type { Entry } from './kinds.js';

/** The path of the look of the tenant that the API is for. */
export async function brandingPath(graph: Api): Promise<string> {
  const [organization] = await graph.list<Entry>('/organization?$select=id');
  return route`/organization/${organization?.id ?? ''}/branding`;
}

/** Checks a file as the directory will, so that a refusal can name the file. */
export const asImage: FileParser<Buffer> = (bytes) => {
  const problem = problemWithImage(bytes);
  if (problem) throw new FileProblem(problem);
  return bytes;
};
