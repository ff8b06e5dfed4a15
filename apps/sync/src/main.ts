import { runAlone } from '#platform';
import { SyncModule } from './sync.module.js';

await runAlone('sync', () => SyncModule);
