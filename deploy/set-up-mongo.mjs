// Usage: set-up-mongo.mjs <folder of secrets>
// Forms the replica set, and gives each role a user with the least access that it needs. Run it
// on MongoDB's own loopback. It can be run again.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import { URL } from 'node:url';
import { MongoClient } from 'mongodb';

const GRANTS = {
  directory: {
    log: 'readWrite',
    projections: 'readWrite',
    expiring: 'readWrite',
    keyring: 'readWrite',
  },
  sync: { log: 'read', projections: 'readWrite', expiring: 'readWrite', keyring: 'read' },
  delivery: { log: 'read', projections: 'readWrite', expiring: 'readWrite', keyring: 'read' },
  'sign-in': { projections: 'read', expiring: 'readWrite', keyring: 'read' },
};

function urlOf(account) {
  return new URL(readFileSync(path.join(process.argv[2], account, 'mongo.url'), 'utf8').trim());
}

const root = urlOf('mongo');

async function asAdmin(auth, work) {
  const client = new MongoClient(`mongodb://127.0.0.1:${root.port}`, {
    directConnection: true,
    auth,
  });
  try {
    await work(client.db('admin'));
  } finally {
    await client.close();
  }
}

async function untilPrimary(admin) {
  for (let tries = 0; !(await admin.command({ hello: 1 })).isWritablePrimary; tries++) {
    if (tries === 600) throw new Error('MongoDB did not become primary.');
    await sleep(200);
  }
}

async function createFirstUser(admin) {
  if (!(await admin.command({ hello: 1 })).setName) {
    const members = [{ _id: 0, host: root.host }];
    await admin.command({ replSetInitiate: { _id: 'rs0', members } });
  }
  await untilPrimary(admin);
  await admin.command({ createUser: root.username, pwd: root.password, roles: ['root'] });
}

async function setUsers(admin) {
  await untilPrimary(admin);
  for (const [account, grants] of Object.entries(GRANTS)) {
    const { username, password: pwd } = urlOf(account);
    const roles = Object.entries(grants).map(([name, role]) => ({ role, db: `tenantry_${name}` }));
    const { users } = await admin.command({ usersInfo: username });
    await admin.command({ [users.length > 0 ? 'updateUser' : 'createUser']: username, pwd, roles });
  }
}

const auth = { username: root.username, password: root.password };
await asAdmin(auth, setUsers).catch(async (error) => {
  if (error.codeName !== 'AuthenticationFailed') throw error;
  await asAdmin(undefined, createFirstUser);
  await asAdmin(auth, setUsers);
});
process.stdout.write('MongoDB is set up.\n');
