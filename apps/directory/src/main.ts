import { runAlone } from '#platform';
import { DirectoryModule } from './directory.module.js';

await runAlone('directory', () => DirectoryModule);
