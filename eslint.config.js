import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import tseslint from 'typescript-eslint';
import { importRules } from './lint/rules.js';

const TESTS = ['**/*.test.ts', '**/testing/**', 'test/**', 'examples/**'];

export default defineConfig(
  { ignores: ['dist', '.cache', '.tenantry*'] },
  js.configs.recommended,
  {
    files: ['**/*.ts', '**/*.tsx'],
    ignores: TESTS,
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      // Synchronous stores implement asynchronous contracts, and must reject rather than throw.
      '@typescript-eslint/require-await': 'off',
      eqeqeq: ['error', 'always', { null: 'ignore' }],
    },
  },
  {
    files: ['apps/**/*.{ts,tsx}', 'libs/**/*.ts'],
    ignores: TESTS,
    plugins: { tenantry: { rules: importRules } },
    rules: { 'tenantry/boundaries': 'error', 'tenantry/no-cycle': 'error' },
  },
  {
    // A cast would get round the two types that make a sign-in fail closed.
    files: ['apps/**/*.ts'],
    ignores: [...TESTS, 'apps/sts/src/applications/return-address.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            ':matches(TSAsExpression, TSTypeAssertion) > .typeAnnotation Identifier[name=/^(Grant|CheckedAddress)$/]',
          message: 'Only decide makes a Grant, and only checkAddress makes a CheckedAddress.',
        },
      ],
    },
  },
  // Playwright reads the names of a fixture's dependencies from its pattern, even if it has none.
  { files: ['examples/playwright/**'], rules: { 'no-empty-pattern': 'off' } },
  { files: ['apps/console/src/**'], extends: [reactHooks.configs.flat.recommended] },
  {
    files: TESTS,
    extends: [tseslint.configs.recommended],
    rules: {
      // Tests read the JSON that a server sent, whose shape is the thing under test.
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
);
