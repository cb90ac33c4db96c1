import { describe } from 'node:test';
import { useForum } from '../../support/forum.ts';
import { apiCases } from './api-table.ts';
import { useStage } from './stage.ts';
import { tryAsEveryReader } from './trial.ts';

describe('who may call the API', () => {
  tryAsEveryReader(useStage(useForum()), apiCases);
});
