import { describe } from 'node:test';
import { useForum } from '../../support/forum.ts';
import { moderationCases } from './console-table.ts';
import { useStage } from './stage.ts';
import { tryAsEveryReader } from './trial.ts';

describe('who may moderate', () => {
  tryAsEveryReader(useStage(useForum()), moderationCases);
});
