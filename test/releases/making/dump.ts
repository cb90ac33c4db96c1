import { output } from '../../support/cli.ts';
import { freshMysql } from '../../support/database.ts';
import { program, startMariadb } from '../../support/mariadb.ts';
import { Installation } from '../installation.ts';

/** The release moves its own backup to MariaDB, so that all three files hold one forum with one set of answers. */
export async function dumpOf(release: string[], backup: string, now: number) {
  const mariadb = await startMariadb();
  try {
    const { url } = await freshMysql(mariadb.url);
    const forum = new Installation(release, url, now);
    await forum.run(['restore', backup]);
    await forum.run(['check']);
    const { hostname, port, username, password, pathname } = new URL(url);
    const server = ['--no-defaults', `--host=${hostname}`, `--port=${port}`, `--user=${username}`];
    const format = ['--hex-blob', '--skip-comments', '--default-character-set=utf8mb4'];
    return await output([program('mariadb-dump', 'mariadb-client'), ...server, ...format, pathname.slice(1)], {
      env: { MYSQL_PWD: password },
    });
  } finally {
    await mariadb.remove();
  }
}
