// Turn the counts of one study into an interval, or into words that say why there is none.

function faultInCount(text, name) {
  if (text === "") return `Enter a count for ${name}.`;
  if (/^[1-9]\d{0,2}([.,]\d{3})+$/.test(text)) return `Write ${name} without a separator.`;
  if (!/^\d+([.,]0+)?$/.test(text)) return `${name} must be a whole number, 0 or more, not “${text}”.`;
  return "";
}

function faultInStudy(study, measure) {
  const sizes = measure.sizeNames.map((name) => study[name]);
  if (sizes.includes(0)) return measure.noTrials;
  if (!measure.isPossible(study)) return measure.tooMany;
  if (Math.max(...sizes) > DATA.largestCount) {
    return `A size can be at most ${DATA.largestCount.toLocaleString("en")}.`;
  }
  return "";
}

// The wait that `optci ci` announces. The last outcome's place gives the size of the table.
function waitText(series, { n, m }) {
  const { fixed, growth } = series.durations[n === m ? "equal" : "unequal"];
  const { power, step, mostSeconds } = DATA.waits;
  const seconds = fixed + growth * (MEASURES[series.measure].place({ x: n, n, y: m, m }) + 1) ** power;
  return seconds < mostSeconds
    ? `${step * Math.ceil(seconds / step)} s` : `${nearestWith(seconds / 60, 0)} minutes`;
}

// The command for an exact interval, and what to expect of it.
function exactCommand(series, counts, study) {
  const measure = MEASURES[series.measure], size = Math.max(study.n, study.m);
  const words = ["optci ci", ...Object.keys(measure.counts).map((name, at) => `--${name} ${counts[at]}`)];
  if (measure.mustBeNamed) words.push(`--measure ${series.measure}`);
  let advice = "For an exact interval, run this command.";
  if (size <= measure.solvedUpTo) {
    if (series.method === "refined") words.push("--method refined");
    if (series.durations) {
      advice += ` If it must first solve the table for these sizes, that takes about ${waitText(series, study)}.`
        + ` For an exact interval at once, use --method ${DATA.largeGroups.method}.`;
    }
  } else if (measure.isComparison) {
    const { method, largest } = DATA.largeGroups;
    if (size > largest) {
      return { advice: `The exact method ${method} takes groups of up to ${largest.toLocaleString("en")}.` };
    }
    words.push(`--method ${method}`);
  }
  if (series.kind === "central") words.push("--central");
  else if (series.kind !== "two-sided") words.push(`--alternative ${series.kind}`);
  if (series.alpha !== 0.05) words.push(`--alpha ${series.alpha}`);
  return { advice, command: words.join(" ") };
}

// `columns` may name the counts, and say that a size is given as the failures of the count before it.
function lookUp(series, typed, columns = []) {
  const measure = MEASURES[series.measure], names = Object.keys(measure.counts);
  const texts = typed.map(plainText);
  const badCount = texts.map((text, at) => faultInCount(text, columns[at]?.name ?? names[at])).find(Boolean);
  if (badCount) return { fault: badCount };
  const given = texts.map((text) => parseInt(text, 10));
  const counts = given.map((count, at) => columns[at]?.failures ? given[at - 1] + count : count);
  const study = measure.study(counts), fault = faultInStudy(study, measure);
  if (fault) return { fault };
  const found = { study, counts, groups: measure.groups(counts), estimate: measure.estimate(study) };
  const limits = limitsOf(series, study);
  if (limits) return { ...found, ...limits };
  return {
    ...found, ...approximateLimits(series, study), ...exactCommand(series, counts, study),
    isApproximate: true,
  };
}
