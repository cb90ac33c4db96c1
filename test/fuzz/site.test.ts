import { describe } from 'node:test';
import { readingCases, writingCases } from '../security/routes/site-table.ts';
import { fuzz } from './fuzzing.ts';

describe('fuzzing reading and writing', () => fuzz([...readingCases, ...writingCases]));
