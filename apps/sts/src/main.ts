import { runAlone } from '#platform';
import { StsModule } from './sts.module.js';

await runAlone('sts', () => StsModule);
