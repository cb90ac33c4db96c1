import nunjucks from 'nunjucks';
import { packagePath } from '../../config/root.ts';

/** Templates are indented for those who read them. `compact` can take out more, once, as each is loaded. */
export function templatesIn(folder: string, { autoescape, compact = String }: Options): nunjucks.Environment {
  const files = new nunjucks.FileSystemLoader(packagePath(folder));
  const getSource = (name: string): nunjucks.LoaderSource => {
    const source = files.getSource(name);
    return source && { ...source, src: compact(source.src.replace(/^[ \t]+|\r/gm, '')) };
  };
  return new nunjucks.Environment({ getSource }, { autoescape, trimBlocks: true });
}

interface Options {
  autoescape: boolean;
  compact?: (source: string) => string;
}
