// Holds the imports in src/ to the drawing in docs/architecture.md, which therefore cannot go out of date.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Each folder's height. The drawing is the first code block under "Floors", with the top floor on its first line. */
export function floorsIn(manual: string): Map<string, number> {
  const drawing = /^## Floors$.*?^```\n(.*?)^```/ms.exec(manual.replaceAll('\r', ''))?.[1] ?? '';
  const lines = drawing.split('\n').reverse();
  return new Map(lines.flatMap((line, height) => (line.match(/\S+\/(?=\s|$)/g) ?? []).map((name) => [name, height])));
}

const folderOf = (file: string): string => `${posix.dirname(file)}/`;

function importsOf(file: string, source: string): string[] {
  const relative = source.matchAll(/\b(?:from|import)\s*\(?\s*['"](\.\.?\/[^'"]+)['"]/g);
  return [...relative].map(([, path = '']) => posix.join(folderOf(file), path));
}

/** A sentence for each fault. `sources` maps paths within src/ to their text. */
export function floorProblems(floors: Map<string, number>, sources: Map<string, string>): string[] {
  const folders = new Set([...sources.keys()].map(folderOf));
  const undrawn = [...folders].filter((folder) => !floors.has(folder));
  const empty = [...floors.keys()].filter((folder) => !folders.has(folder));
  const runsUpward = (from: string, to: string): boolean =>
    from !== to && (floors.get(to) ?? -1) >= (floors.get(from) ?? Infinity);
  return [
    ...undrawn.map((folder) => `src/${folder} is on no floor: add it to the drawing.`),
    ...empty.map((folder) => `src/${folder} has no source files: take it out of the drawing.`),
    ...[...sources].flatMap(([file, source]) =>
      importsOf(file, source)
        .filter((target) => runsUpward(folderOf(file), folderOf(target)))
        .map((target) => `src/${file} imports src/${target}, which is not on a lower floor.`),
    ),
  ];
}

if (import.meta.url === pathToFileURL(process.argv[1] ?? '').href) {
  const files = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
  const sources = new Map(files.map((file) => [file.replaceAll('\\', '/'), readFileSync(`src/${file}`, 'utf8')]));
  const problems = floorProblems(floorsIn(readFileSync('docs/architecture.md', 'utf8')), sources);
  if (problems.length > 0) {
    console.error(`${problems.join('\n')}\nThe floors are drawn in docs/architecture.md.`);
    process.exitCode = 1;
  }
}
