import { fileURLToPath } from 'node:url';

// This file runs from config/ under the tests, and from dist/config/ once built.
const root = new URL(import.meta.url.endsWith('.ts') ? '../' : '../../', import.meta.url);

export function packagePath(path: string): string {
  return fileURLToPath(new URL(path, root));
}
