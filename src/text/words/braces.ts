/** Patterns, parted by commas or lines. Braces hold choices: `da{r|m}n{|ed}` is four patterns. */
export function patternsIn(text: string): string[] {
  return text
    .split(/[,\n]/)
    .map((entry) => entry.trim())
    .filter(Boolean)
    .flatMap(expand);
}

function expand(entry: string): string[] {
  const [group, choices = ''] = /\{([^{}]*)\}/.exec(entry) ?? [];
  if (!group) return [entry];
  return [...new Set(choices.split('|').flatMap((choice) => expand(entry.replace(group, () => choice))))];
}
