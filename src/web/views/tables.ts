/**
 * Gives each cell of a table its column's heading as `data-label`, which a phone shows once the rows are stacked.
 * Members' text is escaped by now, so every tag here is a template's own.
 */
export function labelCells(table: string): string {
  const labels = [...table.matchAll(/<th\b[^>]*>(.*?)<\/th>/gs)].map(([, heading = '']) =>
    heading.includes('class="unseen"') ? '' : heading.replace(/<[^>]*>|[↑↓]/g, '').trim(),
  );
  let column = 0;
  return table.replace(/<(tr|td)\b/g, (tag, name) => {
    column = name === 'tr' ? 0 : column + 1;
    const label = labels[column - 1];
    return label ? `${tag} data-label="${label}"` : tag;
  });
}
