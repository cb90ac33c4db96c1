import { counted } from '../text/counted.ts';
import { importArchives } from '../transfer/mbox/import.ts';
import type { Outcome } from '../transfer/mbox/store.ts';
import { withProgress } from './progress.ts';
import { withForum } from './session.ts';

export function importMbox(files: string[], options: { category: string }): Promise<void> {
  return withForum(async (forum) => {
    let [imported, skipped] = [0, 0];
    const id = await withProgress(({ onProgress, say }) => {
      const onOutcome = (place: string, outcome: Outcome): void => {
        if ('skipped' in outcome) {
          skipped++;
          say(`Skipped ${place}: ${outcome.skipped}.`);
        } else {
          imported++;
          for (const note of outcome.notes) say(`Note on ${place}: ${note}.`);
        }
      };
      return importArchives(forum, files, options.category, { onProgress, onOutcome });
    });
    const { name, post_count, topic_count } = await forum.db('categories').where({ id }).first();
    console.log(`Imported ${counted(imported, 'message')}, skipped ${counted(skipped, 'message')}.`);
    console.log(`${name} now has ${counted(post_count, 'post')} in ${counted(topic_count, 'topic')}.`);
  });
}
