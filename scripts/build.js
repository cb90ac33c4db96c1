import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { tsImport } from 'tsx/esm/api';

const problems = (await tsImport('./messages/check.ts', import.meta.url)).problemsInProject();
if (problems.length > 0) {
  console.error(problems.join('\n'));
  process.exit(1);
}

rmSync('dist', { recursive: true, force: true });

await build({
  entryPoints: ['forum.css', 'console.css', 'forum.ts', 'member.ts', 'composer.ts', 'icon.svg'].map(
    (name) => `src/web/assets/${name}`,
  ),
  outdir: 'dist/assets',
  loader: { '.svg': 'copy' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome110', 'firefox115', 'safari16'],
});

// Node spends longer finding a few hundred modules than running them. Dependencies stay in node_modules.
await build({
  entryPoints: { folkmoot: 'src/cli/main.ts' },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
});

chmodSync('dist/folkmoot.js', 0o755);
writeFileSync('dist/.built', '');
