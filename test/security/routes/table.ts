import { apiCases } from './api-table.ts';
import { administrationCases, moderationCases } from './console-table.ts';
import { accountCases, readingCases, writingCases } from './site-table.ts';

export const siteCases = [...readingCases, ...writingCases, ...accountCases];
export const consoleCases = [...moderationCases, ...administrationCases];
export const allCases = [...siteCases, ...consoleCases, ...apiCases];
