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

/** The database may still be read, but its disk is full or failing, or it has been made read-only. */
export function isUnwritable(error: unknown): boolean {
  return /^(SQLITE_(FULL|IOERR|READONLY)|ER_(DISK_FULL|RECORD_FILE_FULL|ERROR_ON_WRITE|OPTION_PREVENTS_STATEMENT))/.test(
    codeOf(error),
  );
}

const NETWORK_FAILED = /^(E(CONN|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)|PROTOCOL_)/;
/** A Galera node that is cut off from its cluster answers ER_UNKNOWN_COM_ERROR. */
const SERVER_UNFIT =
  /^(SQLITE_CANTOPEN|ER_(SERVER_SHUTDOWN|CON_COUNT_ERROR|UNKNOWN_COM_ERROR|QUERY_INTERRUPTED|CONNECTION_KILLED|ERROR_DURING_COMMIT))/;

/** The database is away, full or overloaded: no fault of the request, and likely to pass. */
export function isOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return (
    isTransient(error) ||
    isUnwritable(error) ||
    NETWORK_FAILED.test(codeOf(error)) ||
    SERVER_UNFIT.test(codeOf(error)) ||
    error.name === 'KnexTimeoutError' ||
    /connection is in closed state|Connection was killed/.test(error.message)
  );
}

/** For the `catch` of a write that a page can do without. */
export function unlessOutage(error: unknown): void {
  if (!isOutage(error)) throw error;
}
