import js from '@eslint/js';
import globals from 'globals';

const markup = ['innerHTML', 'outerHTML', 'insertAdjacentHTML']
  .map(property => ({ property, message: 'Names are text. Build elements with dom.js.' }));

const unbundled = [
  'ImportDefaultSpecifier', 'ImportNamespaceSpecifier', 'ImportExpression', 'ExportDefaultDeclaration', 'ExportAllDeclaration',
  'ExportSpecifier', 'ExportNamedDeclaration > VariableDeclaration[kind="let"]',
].map(selector => ({ selector, message: 'Assets.Bundle understands only named imports and exported declarations.' }));

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      curly: 'error',
      eqeqeq: 'error',
      'max-lines': ['error', 350],
      'no-restricted-properties': ['error', ...markup],
      'no-restricted-syntax': ['error', ...unbundled],
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
];
