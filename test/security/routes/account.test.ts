import { describe } from 'node:test';
import { useForum } from '../../support/forum.ts';
import { accountCases } from './site-table.ts';
import { useStage } from './stage.ts';
import { tryAsEveryReader } from './trial.ts';

describe('who may use the account pages', () => {
  tryAsEveryReader(useStage(useForum()), accountCases);
});
