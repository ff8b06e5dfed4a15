import { pathToFileURL } from 'node:url';
import { beforeAll } from 'vitest';
import { testInstalled } from './installed.js';
import { Project } from './project.js';

const project = new Project();
const COMMITTER = ['user.name=Test', 'user.email=test@example.test', 'commit.gpgSign=false'];

// npm clones the repository, installs its development packages, builds it and packs it.
beforeAll(async () => {
  const repository = project.copyCheckout('dist');
  const settings = COMMITTER.flatMap((setting) => ['-c', setting]);
  const git = (...args: string[]) => project.run('git', [...settings, ...args], repository);
  await git('init');
  await git('add', '--all');
  await git('commit', '--quiet', '--message', 'The checkout');
  await project.install(`git+${pathToFileURL(repository)}`);
});

testInstalled(project);
