import { describe } from 'node:test';
import { useForum } from '../../support/forum.ts';
import { readingCases, writingCases } from './site-table.ts';
import { useStage } from './stage.ts';
import { tryAsEveryReader } from './trial.ts';

describe('who may read and write', () => {
  tryAsEveryReader(useStage(useForum()), [...readingCases, ...writingCases]);
});
