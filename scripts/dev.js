// What `npm run dev` starts again after every change. The server runs from source, so that stack traces name its files.
await import('./build.js');
process.argv.splice(2, 0, 'serve');
await import('../src/cli/main.ts');
