import { spawnSync } from 'node:child_process';
import { chmodSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

await build({
  entryPoints: ['forum.css', 'console.css', 'forum.ts', 'composer.ts', 'icon.svg'].map(
    (name) => `src/web/assets/${name}`,
  ),
  outdir: 'dist/assets',
  loader: { '.svg': 'copy' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome110', 'firefox115', 'safari16'],
});

const { status } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: ['ignore', 2, 2] });
if (status !== 0) process.exit(status ?? 1);

chmodSync('dist/src/cli/main.js', 0o755);
writeFileSync('dist/.built', '');
