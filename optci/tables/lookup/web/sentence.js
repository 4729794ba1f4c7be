// The sentence for a paper. `names` has the outcome and the groups, as typed; any may be empty.

function withPlainSpaces(text) {
  return text.replaceAll("\u00a0", " ");
}

// The kind, the method and the release, which a paper should cite.
function howText(series, found) {
  const method = series.method === "blyth-still" ? "Blyth-Still-Casella" : `“${series.method}”`;
  return found.isApproximate
    ? `${series.sides}; ${MEASURES[series.measure].approximation} score method; optci ${DATA.version}`
    : `${series.words}; method ${method}; optci ${DATA.version}, tables edition ${DATA.edition}`;
}

// Moving the point keeps every digit, so a limit stays rounded outward.
function inPercent(text) {
  return (100 * Number(text)).toFixed(text.split(".")[1].length - 2);
}

// The groups' names, or none if none was typed.
function namedGroups(measure, names) {
  if (!names.groups.some(Boolean)) return [];
  return measure.groupNames.map((usual, at) => names.groups[at] || usual);
}

function observedText(found, measure, names) {
  const named = namedGroups(measure, names);
  const groups = found.groups.map((group, at) => groupText(group) + (named[at] ? ` for ${named[at]}` : ""));
  const counts = filled(measure.countsPhrase, { ...found.study, ...groups });
  return `We observed ${names.outcome || "the outcome"} in ${withPlainSpaces(counts)}`;
}

function intervalText(series, found, range) {
  return `an ${exactness(found)} ${levelOf(series)}% confidence interval ${range} (${howText(series, found)})`;
}

function sentenceFor(series, found, names) {
  const measure = MEASURES[series.measure], { estimate, lower, upper } = textsOf(found, measure);
  const observed = observedText(found, measure, names);
  const interval = (range) => intervalText(series, found, range);
  if (!measure.isComparison) {
    return `${observed}, with ${interval(`from ${inPercent(lower)}% to ${inPercent(upper)}%`)}.`;
  }
  const order = namedGroups(measure, names).join(measure.isRatio ? " relative to " : " minus ");
  const opening = `${observed}. The ${measure.noun}${order && ` (${order})`}`;
  if (!measure.isRatio) {
    return `${opening} was ${inPercent(estimate)} percentage points, with `
      + `${interval(`from ${inPercent(lower)} to ${inPercent(upper)}`)}.`;
  }
  const range = `from ${lower}${found.upper === Infinity ? ", with no upper limit" : ` to ${upper}`}`;
  return Number.isFinite(found.estimate)
    ? `${opening} was ${estimate}, with ${interval(range)}.`
    : `${opening} has no finite estimate, because a count is zero. It has ${interval(range)}.`;
}
