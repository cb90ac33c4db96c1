export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

/** Worth trying again at once. Galera reports a conflict between nodes as a deadlock. */
export function isTransient(error: unknown): boolean {
  return /^(SQLITE_BUSY|ER_LOCK_DEADLOCK|ER_LOCK_WAIT_TIMEOUT|ER_CHECKREAD)/.test(codeOf(error));
}

export function isDuplicate(error: unknown): boolean {
  return /^(SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY)|ER_DUP_ENTRY)$/.test(codeOf(error));
}

const OUTAGE_CODE =
  /^(SQLITE_(FULL|IOERR|READONLY|CANTOPEN)|E(CONN|PIPE|TIMEDOUT|HOSTUNREACH|NOTFOUND|AI_AGAIN)|PROTOCOL_|ER_(SERVER_SHUTDOWN|CON_COUNT_ERROR|DISK_FULL|RECORD_FILE_FULL|UNKNOWN_COM_ERROR|QUERY_INTERRUPTED|CONNECTION_KILLED|OPTION_PREVENTS_STATEMENT|ERROR_DURING_COMMIT))/;

/** The database is away, full or overloaded: no fault of the request, and likely to pass. */
export function isOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return (
    isTransient(error) ||
    OUTAGE_CODE.test(codeOf(error)) ||
    error.name === 'KnexTimeoutError' ||
    /connection is in closed state|Connection was killed/.test(error.message)
  );
}
