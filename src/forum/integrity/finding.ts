import type { Db } from '../../db/connection.ts';

export interface Finding {
  problems: string[];
  /** Present if the right values can be derived. It derives them anew, since the forum has moved on meanwhile. */
  mend?(db: Db): Promise<void>;
}

export type Check = (snapshot: Db) => AsyncGenerator<Finding>;

/** A sentence for each column of `row` that is not as `due` has it. */
export function differences<Row extends object>(label: string, row: Row, due: Partial<Row>): string[] {
  return (Object.keys(due) as (keyof Row & string)[])
    .filter((column) => row[column] !== due[column])
    .map((column) => `${label} has ${column} ${JSON.stringify(row[column])}; expected ${JSON.stringify(due[column])}.`);
}
