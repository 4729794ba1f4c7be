// Find the limits of an outcome in the embedded tables. page_encoding.py says how they are written.

const decodedTables = new Map();

function numbersIn(text) {
  const base = DATA.alphabet.length - DATA.lastDigits, numbers = [];
  let leading = 0;
  for (const character of text) {
    const digit = DATA.alphabet.indexOf(character);
    if (digit >= DATA.lastDigits) {
      leading = leading * base + digit - DATA.lastDigits;
    } else {
      const unsigned = leading * DATA.lastDigits + digit;
      numbers.push(unsigned % 2 ? -(unsigned + 1) / 2 : unsigned / 2);
      leading = 0;
    }
  }
  return numbers;
}

function ratioOf(code) {
  if (code < 2) return code ? Infinity : 0;
  return Number(`${code % 10000}e${Math.floor(code / 10000) - 23}`);
}

// The limits of one side, row after row.
function decode(text, width, isRatio) {
  const codes = [];
  let rise = 0;  // Over the row above.
  for (const [at, change] of numbersIn(text).entries()) {
    rise = at % width === 0 ? change : rise + change;
    codes.push(at < width ? rise : codes[at - width] + rise);
  }
  return codes.map((code) => isRatio ? ratioOf(code) : code / 10000);
}

// The limits and the proven coverage, or null if the series lacks these sizes.
function limitsOf(series, study) {
  const measure = MEASURES[series.measure];
  if (measure.turned && study.n < study.m) return limitsOf(series, measure.turned(study));
  const table = series.sizes[`${study.n},${study.m}`];
  if (!table) return null;
  const [coverage, ...sides] = table, width = measure.largestY(study) + 1;
  if (!decodedTables.has(table)) {
    decodedTables.set(table, sides.map((text) => decode(text, width, measure.isRatio)));
  }
  const [lowers, uppers] = decodedTables.get(table), place = ({ x, y }) => x * width + y;
  const upper = uppers ? uppers[place(study)] : 0 - lowers[place(measure.opposite(study))];
  return { lower: lowers[place(study)], upper, coverage, exactness: series.exactness };
}
