import { describe } from 'node:test';
import { apiCases } from '../security/routes/api-table.ts';
import { fuzz } from './fuzzing.ts';

describe('fuzzing the API', () => fuzz(apiCases));
