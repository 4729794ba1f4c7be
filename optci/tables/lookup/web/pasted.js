// Read pasted rows by their header. Under a header that is not known, nothing is guessed.

function unreadStudy(series, row, fault) {
  const typed = Object.keys(MEASURES[series.measure].counts).map(() => "");
  return { label: row.filter(isFilled).join(" "), typed, fault };
}

function studyIn(series, row, columns) {
  const places = columns.map(({ place }) => place), typed = places.map((place) => row[place] ?? "");
  const label = row.filter((cell, at) => isFilled(cell) && !places.includes(at)).join(" ");
  // Failures must not be copied out under the name of a size.
  const shown = typed.map((text, at) => columns[at].failures ? "" : text);
  const percentages = columns.find(({ name }) => hasWord(name, DATA.percentWords));
  const doubt = percentages && `“${percentages.name}” is read as a count, not as a percentage.`;
  return { label, typed: shown, doubt, ...lookUp(series, typed, columns) };
}

function adviceOnJoinedCounts(row) {
  const isJoined = (cell) => /\d\s*(\/\s*\d|\(\s*\d)/.test(cell) && isFigure(cell);
  return row.some(isJoined)
    ? " This page needs each count in a cell of its own; optci batch also reads 7/9 and 7 (78%)." : "";
}

// With no header, a row is the counts, after at most one label.
function studiesWithoutHeader(series, rows, pastedAs) {
  const names = Object.keys(MEASURES[series.measure].counts);
  const labelsIn = (row) => row.length - names.length;
  const isUneven = [0, 1].every((labels) => rows.some((row) => labelsIn(row) === labels));
  return rows.map((row) => {
    const labels = labelsIn(row), unread = (fault) => unreadStudy(series, row, fault);
    if (String(pastedAs) !== String(names)) {
      return unread(`This was pasted as ${pastedAs.join(", ")}. If it is ${names.join(", ")}, paste it again.`);
    }
    if (labels !== 0 && labels !== 1) {
      return unread(`Give ${names.join(", ")} after at most one label, or paste a header with those names.`
        + adviceOnJoinedCounts(row));
    }
    if (isUneven && isFigure(row[0])) {
      return unread("The rows differ in length, so the first number may be a label or a count.");
    }
    return studyIn(series, row, names.map((name, at) => ({ name, place: labels + at })));
  });
}

function studyUnder(header, series, row) {
  if (!header.columns) {
    return unreadStudy(series, row, `Say above which column is which.${adviceOnJoinedCounts(row)}`);
  }
  // A separator inside a label, or a cell that was left out, moves the counts along.
  const width = header.cells.length;
  if (row.slice(width).some(isFilled) || row.length <= header.cells.findLastIndex(isFilled)) {
    return unreadStudy(series, row, `This row has ${row.length} cells, and its header has ${width}.`);
  }
  return studyIn(series, row, header.columns);
}

// The rows before any header, and then each header with its rows.
function blocksOf(measure, rows, isSpaced, answerFor) {
  const blocks = [{ header: null, rows: [] }], countsInStudy = Object.keys(measure.counts).length;
  for (const [at, row] of rows.entries()) {
    const last = blocks.at(-1), known = knownColumns(measure, row);
    const isBareUnknownHeader = last.header && !last.header.isKnown && last.rows.length === 0;
    const followsStudy = last.rows.some((one) => one.slice(1).some(isFigure));
    const hasCodes = !followsStudy && !last.header?.isKnown && at < rows.length - 1
      && looksLikeCodes(row, countsInStudy);
    const isHeader = known || hasCodes || (last.header
      ? looksLikeLaterHeader(row, isBareUnknownHeader ? null : last.header.columns)
      : looksLikeFirstHeader(row, countsInStudy, followsStudy));
    if (isHeader) {
      const isLowerRow = isBareUnknownHeader && !known && !isSpaced;
      const cells = isLowerRow ? joinedNames(blocks.pop().header.cells, row) : row;
      blocks.push({ header: { cells, isKnown: Boolean(known), columns: known ?? answerFor(cells) }, rows: [] });
    } else {
      last.rows.push(row);
    }
  }
  return blocks;
}

// A row is taken for a sum by its label, or if it adds up all the others.
function withSumsMarked(studies) {
  const read = studies.filter((one) => !one.fault);
  const total = (at) => read.reduce((sum, one) => sum + one.counts[at], 0);
  const totals = read[0]?.counts.map((_, at) => total(at));
  const addsUp = (one) => read.length > 2 && one.counts.every((count, at) => 2 * count === totals[at]);
  const isSum = (one) => !one.fault && (hasWord(one.label, DATA.totalWords) || addsUp(one));
  const doubt = "This looks like a sum of other rows. Adding studies up is no meta-analysis.";
  return studies.map((one) => isSum(one) ? { ...one, doubt } : one);
}

// The studies, and the headers above any; a null among those stands for none. `answerFor` gives the
// columns that were picked for a header, or null. `pastedAs` names the counts when the text came.
function readPasted(series, text, pastedAs, answerFor) {
  const unquoted = text.replace(/"[^"\n\t]*"/g, "");
  const separator = ["\t", ";", ","].find((mark) => unquoted.includes(mark));
  const blocks = blocksOf(MEASURES[series.measure], cellsOf(text, separator ?? " +"), !separator, answerFor);
  const studiesOf = ({ header, rows }) => {
    if (!header) return studiesWithoutHeader(series, rows, pastedAs);
    if (rows.length || header.isKnown) return rows.map((row) => studyUnder(header, series, row));
    return [unreadStudy(series, header.cells, "This row has no counts.")];
  };
  return {
    studies: blocks.flatMap((block) => withSumsMarked(studiesOf(block))),
    headers: blocks.filter(({ rows }) => rows.length).map(({ header }) => header),
  };
}
