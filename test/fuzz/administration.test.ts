import { describe } from 'node:test';
import { administrationCases } from '../security/routes/console-table.ts';
import { fuzz } from './fuzzing.ts';

describe('fuzzing administering', () => fuzz(administrationCases));
