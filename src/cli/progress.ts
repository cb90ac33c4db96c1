import { SingleBar } from 'cli-progress';
import type { OnProgress } from '../transfer/progress.ts';

export interface Display {
  onProgress: OnProgress;
  /** Prints a line to standard output without tearing the bar. */
  say(line: string): void;
}

/** Shows progress on standard error: as a bar on a terminal, and as a line for each tenth in a log. */
export async function withProgress<T>(work: (display: Display) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work({ onProgress: inTenths(), say: console.log });
  const bar = new SingleBar({
    format: '{stage} [{bar}] {percentage}%',
    barsize: 30,
    clearOnComplete: true,
    linewrap: true,
  });
  let current: string | undefined;
  const clear = (): void => {
    bar.stop();
    current = undefined;
  };
  const onProgress: OnProgress = (stage, done, total) => {
    if (stage === current) return bar.update(done);
    clear();
    bar.start(total, done, { stage });
    current = stage;
  };
  const say = (line: string): void => {
    clear();
    console.log(line);
  };
  return work({ onProgress, say }).finally(clear);
}

function inTenths(): OnProgress {
  let shown = '';
  return (stage, done, total) => {
    const line = `${stage}: ${done >= total ? 100 : Math.floor((done / total) * 10) * 10}%`;
    if (line !== shown) console.error(line);
    shown = line;
  };
}
