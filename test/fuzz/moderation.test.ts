import { describe } from 'node:test';
import { moderationCases } from '../security/routes/console-table.ts';
import { fuzz } from './fuzzing.ts';

describe('fuzzing moderating', () => fuzz(moderationCases));
