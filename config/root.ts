import { fileURLToPath } from 'node:url';

/** This runs from config/ under the tests and from dist/ once built, and the package is the folder above either. */
export function packagePath(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}
