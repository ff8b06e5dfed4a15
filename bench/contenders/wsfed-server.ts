// npm's `wsfed` on Express, at its cheapest: one fixed user, and no session or store to look in.
import { createRequire } from 'node:module';
import express, { type RequestHandler } from 'express';
import { LOOPBACK } from '#services';
import { REPLY_URL } from '../contender.js';

const wsfed = createRequire(import.meta.url)('wsfed') as {
  auth(options: object): RequestHandler;
};
const { PORT, CERTIFICATE: cert, KEY: key } = process.env;

const user = {
  id: 'user0',
  displayName: 'Example User',
  emails: [{ value: 'user0@bench.test' }],
  name: { givenName: 'Example', familyName: 'User' },
};

const issue = wsfed.auth({
  issuer: 'urn:bench',
  cert,
  key,
  getUserFromRequest: () => user,
  getPostURL: (...args: [unknown, unknown, unknown, (error: null, url: string) => void]) =>
    args[3](null, REPLY_URL),
});

express()
  .get('/wsfed', issue)
  .listen(Number(PORT), LOOPBACK, () => console.log('listening on'));
