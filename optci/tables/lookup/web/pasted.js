// Read pasted rows by their header. Under a header that is not known, nothing is guessed.

function unreadStudy(series, row, fault) {
  const typed = Object.keys(MEASURES[series.measure].counts).map(() => "");
  return { label: row.filter(isFilled).join(" "), typed, fault };
}

// The text of each count. A column that is `joined` gives both the events and their total.
function countsIn(row, columns) {
  return columns.map(({ place, name, joined }, at) => {
    const cell = row[place] ?? "", { events, total } = partsOf(cell);
    if (joined) return at % 2 ? total ?? totalIn(name) ?? "" : events ?? cell;
    return events && !total && columns[at + 1] && at % 2 === 0 ? events : cell;
  });
}

// A count such as 999, far above the others of its column.
function looksLikeCode(cell, others, place) {
  if (!/^(9{2,}|9+[78]|8{2,}|7{2,})$/.test(cell.trim())) return false;
  const code = Number(cell), times = code > 99 ? 2 : 10;
  const rest = others.map((row) => parseInt(row[place], 10)).filter((one) => one >= 0 && one !== code);
  return new Set(rest).size > 1 && rest.every((one) => code > times * one);
}

// Why a cell may not be the count that it was read as.
function doubtOf(row, { place, name, joined }, others) {
  const cell = row[place], { total, percent } = partsOf(cell), stated = totalIn(name);
  if (total || percent) {
    return joined && stated && total && total !== stated && !percent
      && `${cell} is read with its own total, but the header has N=${stated}.`;
  }
  if (looksLikeCode(cell, others, place)) return `${cell} may be a code for a missing value.`;
  const label = row.find((one) => /(?<![\d\s])\s*%/.test(one) && !isFigure(one) && !hasWord(one, ["n"]));
  if (hasWord(name, DATA.percentWords) && !hasWord(name.replace(/n\s*=/i, ""), ["n"]) || (joined && label)) {
    return `“${label ?? name}” is read as a count, not as a percentage.`;
  }
  return joined && Number(cell) !== 0 && others.some((one) => partsOf(one[place] ?? "").events)
    && `${cell} is a bare number among cells with a percentage or total, so it may be no count.`;
}

// `others` are the rows under the same header.
function studyIn(series, row, columns, others = []) {
  const measure = MEASURES[series.measure], places = columns.map(({ place }) => place);
  const typed = measure.mayBeFailures[1] ? countsIn(row, columns) : places.map((place) => row[place] ?? "");
  const label = row.filter((cell, at) => isFilled(cell) && !places.includes(at)).join(" ");
  // Failures must not be copied out under the name of a size.
  const study = { label, typed: typed.map((text, at) => columns[at].failures ? "" : text) };
  const unclear = columns.find(({ place, name, joined }) => joined && totalGoesOn(name) && !isFraction(row[place] ?? ""));
  if (unclear) return unreadStudy(series, row, `The total in ${unclear.name} is not one whole number.`);
  const found = lookUp(series, typed, columns);
  if (found.fault) return { ...study, ...found };
  for (const [at, { place }] of columns.entries()) {
    const { percent } = partsOf(row[place]), [events, total] = found.counts.slice(at);
    if (percent && at % 2 === 0 && !percentFits(percent, events, total)) {
      return { ...study, fault: `${row[place]} does not fit ${events} of ${total}.` };
    }
  }
  return { ...study, ...found, doubt: columns.map((column) => doubtOf(row, column, others)).find(Boolean) };
}

// If these places hold a group each, as 7/9 does: the column for each count.
function joinedColumns(measure, places, names) {
  if (!measure.mayBeFailures[1] || 2 * places.length !== Object.keys(measure.counts).length) return null;
  return places.flatMap((place, at) => Array(2).fill({ place, name: names[at], joined: true }));
}

// The groups stand in the order of their columns, unless those are called y and x.
function joinedUnder(measure, cells, rows) {
  const most = (place, test) => 2 * rows.filter((row) => test(row[place] ?? "")).length >= rows.length;
  const counts = [...cells.keys()].filter((place) => most(place, (cell) => /^\d+$/.test(cell.trim())));
  const places = [...cells.keys()].filter((place) => !hasWord(cells[place], DATA.totalWords)
    && (totalIn(cells[place]) || most(place, isFraction)));
  // Beside enough plain counts, 7/9 may be a date.
  if (counts.filter((place) => !places.includes(place)).length >= 2 * places.length) return null;
  if (nameKey(cells[places[0]]) === "y") places.reverse();
  return joinedColumns(measure, places, places.map((place) => cells[place].trim()));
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
    const fractions = [...row.keys()].filter((place) => isFraction(row[place]));
    const joined = joinedColumns(MEASURES[series.measure], fractions, names.filter((_, at) => at % 2 === 0));
    if (joined && fractions[0] <= 1 && fractions[0] + fractions.length === row.length) {
      return studyIn(series, row, joined);
    }
    if (labels !== 0 && labels !== 1) {
      return unread(`Give ${names.join(", ")} after at most one label, or paste a header with those names.`);
    }
    if (isUneven && isFigure(row[0])) {
      return unread("The rows differ in length, so the first number may be a label or a count.");
    }
    return studyIn(series, row, names.map((name, at) => ({ name, place: labels + at })));
  });
}

function studyUnder(header, series, row, others) {
  if (!header.columns) {
    return unreadStudy(series, row, "Say above which column is which.");
  }
  // A separator inside a label, or a cell that was left out, moves the counts along.
  const width = header.cells.length;
  if (row.slice(width).some(isFilled) || row.length <= header.cells.findLastIndex(isFilled)) {
    return unreadStudy(series, row, `This row has ${row.length} cells, and its header has ${width}.`);
  }
  const study = studyIn(series, row, header.columns, others);
  const differs = ({ fault, counts }) => !fault && String(counts) !== String(study.counts);
  const rival = !study.fault && header.rivals.find((columns) => differs(studyIn(series, row, columns)));
  if (!rival) return study;
  return { ...study, doubt: `${rival.map(({ name }) => name).join(", ")} give other counts. Paste only the columns that you mean.` };
}

// The rows before any header, and then each header with its rows.
function blocksOf(measure, rows, isSpaced, answerFor) {
  const blocks = [{ header: null, rows: [] }], countsInStudy = Object.keys(measure.counts).length;
  for (const [at, row] of rows.entries()) {
    const last = blocks.at(-1), [known, ...rivals] = knownColumns(measure, row);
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
      blocks.push({ header: { cells, isKnown: Boolean(known), columns: known ?? answerFor(cells), rivals }, rows: [] });
    } else {
      last.rows.push(row);
    }
  }
  for (const { header, rows: under } of blocks.filter((block) => block.header && block.rows.length)) {
    const columns = !header.isKnown && joinedUnder(measure, header.cells, under);
    if (columns) Object.assign(header, { columns, isKnown: true });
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
  const linesWith = (mark) => unquoted.split("\n").filter((line) => line.includes(mark)).length;
  // Among rows that commas divide, a semicolon in one label is no separator.
  const marks = 2 * linesWith(";") > linesWith(",") ? ["\t", ";", ","] : ["\t", ","];
  const separator = marks.find((mark) => unquoted.includes(mark));
  const blocks = blocksOf(MEASURES[series.measure], cellsOf(text, separator ?? " +"), !separator, answerFor);
  const studiesOf = ({ header, rows }) => {
    if (!header) return studiesWithoutHeader(series, rows, pastedAs);
    if (rows.length || header.isKnown) return rows.map((row) => studyUnder(header, series, row, rows));
    return [unreadStudy(series, header.cells, "This row has no counts.")];
  };
  return {
    studies: blocks.flatMap((block) => withSumsMarked(studiesOf(block))),
    headers: blocks.filter(({ rows }) => rows.length).map(({ header }) => header),
  };
}
