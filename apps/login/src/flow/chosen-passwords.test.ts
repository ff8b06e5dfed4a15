import { dictionary } from '@zxcvbn-ts/language-common';
import { expect, it } from 'vitest';
import { weaknessOf } from './chosen-passwords.js';

const OWNER = { userPrincipalName: 'zquill@fabrikam.test', displayName: 'Zoë Quillfeather' };

it.each([
  'correct horse battery staple',
  'quillfeather rides a purple tram',
  'тихий вечер над старой рекой',
  '静かな夜に古い川のほとりを歩いていく',
  '804617290358814726',
  'Other-pass-2',
  'Fictional-pass-2',
  'kT7#vq2m',
  'an unusually long passphrase, '.repeat(8) + 'and so it ends..',
])('allows %s', async (password) => {
  expect(await weaknessOf(password, OWNER)).toBeUndefined();
});

it.each([
  ['weak', 'not allowed'],
  ['fourteen chars', 'not allowed'],
  [' '.repeat(20), 'not allowed'],
  ['🦊🐙🦉🐝🦀🐌🦔🐳', 'not allowed'],
  ['x'.repeat(257), '256'],
  ['a long one with\ta tab', 'cannot be typed'],
  ['Password1!', 'too common'],
  ['P@ssw0rd', 'too common'],
  ['Ｐａｓｓｗｏｒｄ１', 'too common'],
  ['!!Dr4g0n2031', 'too common'],
  ['Summer2031!', 'too common'],
  ['We1come-123', 'too common'],
  ['Password1234567890', 'too common'],
  ['Qwerty123!', 'too common'],
  ['passwordpassword', 'too common'],
  ['monkey monkey monkey', 'too common'],
  ['aaaaaaaaaaaaaaaaaaaa', 'too common'],
  ['Aa1!Aa1!', 'too common'],
  ['1234567890123456', 'too common'],
  ['abcdefghijklmnopq', 'too common'],
  ['Quillfeather1!', 'name'],
  ['Zoe.Quillfeather', 'name'],
  ['Qu1llf3ather#2031', 'name'],
  ['zquill@fabrikam.test', 'name'],
  ['Fabrikam-password-1', 'name'],
])('refuses %s', async (password, reason) => {
  expect(await weaknessOf(password, OWNER)).toContain(reason);
});

it('refuses the commonest 3,000, also with a capital, a digit and a symbol', async () => {
  const allowed = [];
  for (const word of dictionary['passwords-common'].slice(0, 3000)) {
    for (const password of [word, `${word.charAt(0).toUpperCase()}${word.slice(1)}1!`]) {
      if (!(await weaknessOf(password, OWNER))) allowed.push(password);
    }
  }
  expect(allowed).toEqual([]);
});
