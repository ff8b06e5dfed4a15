import { runAlone } from '#platform';
import { LoginModule } from './login.module.js';

await runAlone('login', () => LoginModule);
