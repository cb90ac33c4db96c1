// Runs several test files in one process. Loading and warming up the forum costs more than most files' tests.
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';

const loading = (async () => {
  for (const file of process.argv.slice(2)) await import(pathToFileURL(file).href);
})();

// The others queue behind this one, so none runs, or mocks the clock, while files are still loading.
test('every test file loads', () => loading);
