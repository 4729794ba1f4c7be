// Tell the headers of pasted text from its studies.

function hasWord(text, words) {
  return (text.toLowerCase().match(/%|\p{L}+/gu) ?? []).some((word) => words.includes(word));
}

// What two spellings of one column name share, as in `batch`.
function nameKey(cell) {
  return cell.normalize("NFKC").replace(/[\s_\-"\u200b]/g, "").toLowerCase();
}

// The column of each count, for each header that `batch` knows and the row has with no name twice.
function knownColumns(measure, row) {
  const keys = row.map(nameKey), placeOf = ({ name }) => keys.indexOf(nameKey(name));
  const known = measure.headers.filter((header) => header.every((one) => placeOf(one) >= 0));
  if (known[0]?.some((one) => keys.lastIndexOf(nameKey(one.name)) !== placeOf(one))) return [];
  return known.map((header) => header.map((one) => ({ ...one, place: placeOf(one), name: row[placeOf(one)].trim() })));
}

// Whether a row with no header above it has names where its counts should be.
function looksLikeFirstHeader(row, countsInStudy, followsStudy) {
  const cells = row.slice(1).slice(-countsInStudy), words = cells.filter(isWords);
  // Among studies, one word over and over is a mark for counts that were not reported.
  if (followsStudy && new Set(cells).size === 1) return false;
  return words.length > 0 && words.length >= cells.filter(isFigure).length;
}

// Whether a row names its columns by the codes of an outcome, as "Arm 1 0 1 0" does.
function looksLikeCodes([corner, ...cells], countsInStudy) {
  const codes = cells.map((cell) => `${cell.trim()},`).join("");
  return !isFigure(corner) && cells.length === countsInStudy && /^(0,1,|1,0,|1,2,|2,1,)\1*$/.test(codes);
}

// Whether a row under a header is a header too. `columns` are those of the first, if they are known.
function looksLikeLaterHeader(row, columns) {
  const cells = columns ? columns.map(({ place }) => row[place] ?? "") : row.slice(1);
  return new Set(cells.filter(isWords)).size > 1 && !cells.some(isFigure);
}

// The names under a header of two rows. A name in the upper spans the empty cells to its right.
function joinedNames(upper, lower) {
  const spanning = (place) => upper.slice(0, place + 1).findLast(isFilled) ?? "";
  return lower.map((name, place) => [spanning(place), name].filter(isFilled).join(" "));
}
