// Exits 0 if the server in this container is ready, and otherwise prints why it is not.
import process from 'node:process';
import { URL } from 'node:url';

const { protocol, port } = new URL(process.env.TENANTRY_LISTEN ?? 'http://0.0.0.0:8080');
const { get } = await import(protocol === 'https:' ? 'node:https' : 'node:http');
// On loopback, the certificate is for another name and proves nothing.
const target = { host: '127.0.0.1', port, path: '/readyz', rejectUnauthorized: false };

process.exitCode = 1;
const request = get({ ...target, agent: false, timeout: 7_000 }, (response) => {
  if (response.statusCode === 200) process.exitCode = 0;
  response.pipe(process.stdout);
});
request.on('timeout', () => request.destroy(new Error('The server did not answer.')));
request.on('error', (error) => process.stdout.write(`${error.message}\n`));
