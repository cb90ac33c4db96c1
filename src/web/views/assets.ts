import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { packagePath } from '../../../config/root.ts';
import type { Prepared } from '../http/prepared.ts';
import { fragment, prepare } from '../http/prepared.ts';

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

export const assetFiles = new Map<string, Prepared>();

/** Each built asset's address, which carries a hash of its content. */
export const assetPaths: Record<string, string> = {};

for (const name of readdirSync(packagePath('dist/assets'))) {
  const file = prepare(
    TYPES[extname(name)] ?? 'application/octet-stream',
    fragment(readFileSync(packagePath(`dist/assets/${name}`))),
  );
  assetFiles.set(name, file);
  assetPaths[name] = `/assets/${file.tag}/${name}`;
}
