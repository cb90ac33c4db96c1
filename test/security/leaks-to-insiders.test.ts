import { before, describe, it } from 'node:test';
import type { Person } from '../support/client.ts';
import { useForum } from '../support/forum.ts';
import { useSmtp } from '../support/smtp.ts';
import { plantSecrets } from './secrets.ts';
import { assertSeesOnlyTheirShare } from './sightings.ts';

describe('hidden content, for those who wrote or moderate it', () => {
  const smtp = useSmtp();
  const forum = useForum(() => ({ SMTP_URL: smtp.url }));
  let people: Record<string, Person>;
  before(async () => {
    ({ people } = await plantSecrets(forum, smtp));
  });

  for (const reader of ['author', 'moderator', 'admin'])
    it(`shows the ${reader} all that is theirs to see, and only in its place`, () =>
      assertSeesOnlyTheirShare(forum, people, reader));
});
