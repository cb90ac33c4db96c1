import { describe } from 'node:test';
import { useForum } from '../../support/forum.ts';
import { useSmtp } from '../../support/smtp.ts';
import { administrationCases } from './console-table.ts';
import { useStage } from './stage.ts';
import { tryAsEveryReader } from './trial.ts';

describe('who may administer', () => {
  const smtp = useSmtp();
  tryAsEveryReader(useStage(useForum(() => ({ SMTP_URL: smtp.url }))), administrationCases);
});
