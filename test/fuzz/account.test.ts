import { describe } from 'node:test';
import { accountCases } from '../security/routes/site-table.ts';
import { fuzz } from './fuzzing.ts';

describe('fuzzing the account pages', () => fuzz(accountCases));
