import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';

export default defineConfig(
  globalIgnores(['dist', 'target', 'www/src/generated']),
  js.configs.recommended,
  ts.configs.strict,
  {
    files: ['www/src/**/*.{ts,tsx}'],
    extends: [ts.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'NewExpression[callee.name=/^(Shared)?Worker$/]',
          message:
            "Import it with ?worker&inline: only a blob inherits the page's security policy.",
        },
      ],
    },
  },
);
