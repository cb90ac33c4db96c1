import { output } from '../support/cli.ts';

/** Every command's arguments and flags, as `--help` gives them. A flag has the form of its value, or ''. */
export async function commandsOf(program: string[], words: string[] = []) {
  const help = await output([...program, ...words, '--help']);
  const terms = (heading: string) => {
    const section = help.split('\n\n').find((each) => each.startsWith(`${heading}:`)) ?? '';
    return [...section.matchAll(/^ {2}(\S+(?: \S+)*)/gm)].map(([, term]) => term);
  };
  const [usage] = help.split('\n');
  const flags = terms('Options').flatMap((term) =>
    term.match(/(?<=^|, )--?[\w-]+/g).map((flag) => [flag, /[<[].*/.exec(term)?.[0] ?? '']),
  );
  const commands = {
    [['folkmoot', ...words].join(' ')]: {
      arguments: (usage.match(/[<[]\S+/g) ?? []).filter((each) => !['[options]', '[command]'].includes(each)),
      flags: Object.fromEntries(flags),
    },
  };
  const names = terms('Commands').flatMap((term) => term.split(' ')[0].split('|'));
  const below = names.filter((name) => name !== 'help').map((name) => commandsOf(program, [...words, name]));
  return Object.assign(commands, ...(await Promise.all(below)));
}

/** Whether all that could be typed for `was`, such as `<file>`, suits `is`, such as `[files...]`. */
function admits(was = '', is = '') {
  if (!was) return !is.startsWith('<');
  return is !== '' && (was.startsWith('<') || is.startsWith('[')) && (!was.includes('...') || is.includes('...'));
}

export function lostFromCommands(released, today): string[] {
  return Object.entries(released).flatMap(([name, was]) => {
    const is = today[name];
    if (!is) return [`${name} is gone`];
    const lost = [];
    for (let at = 0; at < Math.max(was.arguments.length, is.arguments.length); at++) {
      if (!admits(was.arguments[at], is.arguments[at]))
        lost.push(`${name}: argument ${was.arguments[at] ?? 'none'} became ${is.arguments[at] ?? 'none'}`);
    }
    for (const [flag, value] of Object.entries(was.flags)) {
      if (!(flag in is.flags)) lost.push(`${name} ${flag} is gone`);
      else if (!admits(value, is.flags[flag])) lost.push(`${name} ${flag} takes another kind of value`);
    }
    return lost;
  });
}
