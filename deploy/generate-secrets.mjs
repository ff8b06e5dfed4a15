// Usage: generate-secrets.mjs <folder> [<MongoDB's host:port>]
// Makes whichever of Compose's secrets are missing. Each subfolder is a volume of its own.
import { randomBytes } from 'node:crypto';
import { chownSync, existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import { createPrivateFile } from '#settings';

// The users of the two images.
const NODE = 1000;
const MONGODB = 999;

const [root, mongo = 'mongo:27017'] = process.argv.slice(2);
const random = (encoding) => randomBytes(32).toString(encoding);
const mongoUrl = (user) => `mongodb://${user}:${random('hex')}@${mongo}/?replicaSet=rs0`;

function generate(name, value, owner = NODE) {
  const file = path.join(root, name);
  mkdirSync(path.dirname(file), { recursive: true });
  if (!existsSync(file)) {
    createPrivateFile(file, `${value}\n`);
    process.stdout.write(`Generated ${name}\n`);
  }
  if (process.getuid() !== 0) return;
  chownSync(path.dirname(file), NODE, NODE);
  chownSync(file, owner, owner);
}

generate('shared/master.key', random('base64'));
generate('shared/metrics.token', random('hex'));
generate('mongo/replica-set.key', random('base64'), MONGODB);
generate('mongo/mongo.url', mongoUrl('root'));
for (const account of ['directory', 'sync', 'sign-in', 'delivery']) {
  generate(`${account}/mongo.url`, mongoUrl(account));
  // Only the directory's opens the operator API, so no other role is given that one.
  generate(`${account}/operator.token`, random('hex'));
}
