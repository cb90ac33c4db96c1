/** The lines that end in each chunk, with their line feeds. A line of more than `longest` bytes comes in pieces. */
export async function* linesOf(chunks: AsyncIterable<Buffer>, longest: number): AsyncGenerator<Buffer[]> {
  let begun: Buffer[] = [];
  let begunBytes = 0;
  const finish = (end: Buffer): Buffer => {
    const line = begun.length > 0 ? Buffer.concat([...begun, end]) : end;
    [begun, begunBytes] = [[], 0];
    return line;
  };
  for await (const chunk of chunks) {
    const lines: Buffer[] = [];
    let start = 0;
    for (let end = chunk.indexOf('\n'); end >= 0; end = chunk.indexOf('\n', start)) {
      lines.push(finish(chunk.subarray(start, end + 1)));
      start = end + 1;
    }
    const rest = chunk.subarray(start);
    if (begunBytes + rest.length > longest) {
      lines.push(finish(rest));
    } else if (rest.length > 0) {
      begun.push(rest);
      begunBytes += rest.length;
    }
    yield lines;
  }
  if (begun.length > 0) yield [Buffer.concat(begun)];
}
