// Build what the page shows. Text is only ever set as text, never as markup.

const CHOICE_HELP = {
  "shortest": "The usual choice for reporting an effect. One limit alone is not a one-sided bound.",
  "refined": "Inside Agresti-Min’s table for every outcome, and as short on average as was found.",
  "central": "Each limit is a one-sided bound at half the error rate, as non-inferiority needs.",
  "average": "The stated level holds on average, and a lower floor holds everywhere.",
};
const COLUMNS_IN_A_BLOCK = 4, ROWS_ON_FIRST_SHEET = 41;

function element(tag, content = "", attributes = {}) {
  const drawn = ["line", "circle", "text"].includes(tag);
  const made = drawn
    ? document.createElementNS(document.getElementById("picture").namespaceURI, tag)
    : document.createElement(tag);
  made.append(...[content].flat());
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

function rangeText(found, measure) {
  const { lower, upper } = textsOf(found, measure);
  return `[${lower}, ${upper}]`;
}

function filled(template, values) {
  return template.replace(/\{(\w)\}/g, (_, name) => values[name]);
}

function capitalised(text) {
  return text[0].toUpperCase() + text.slice(1);
}

function groupText(group) {
  return `${group.join("/")}\u00a0(${percentText(group)})`;
}

function countsText(found, measure) {
  return filled(measure.countsPhrase, { ...found.study, ...found.groups.map(groupText) });
}

function exactness(found) {
  return found.isApproximate ? "approximate" : found.exactness;
}

function guaranteeFor(series, found) {
  if (found.isApproximate) {
    return `This page has no table for these sizes. This is the `
      + `${MEASURES[series.measure].approximation} score interval, whose coverage can be below `
      + `${levelOf(series)}%, above all when a count is small.`;
  }
  return `${series.guarantee}, whatever the true proportions are. `
    + `At these sizes the coverage is proven to be at least ${found.coverage}, for the digits shown.`;
}

function pictureOf(series, found) {
  const { isRatio, isComparison, lowest, highest, noEffect } = MEASURES[series.measure];
  const share = (value) => isRatio ? 1 - 1 / (1 + value) : (value - lowest) / (highest - lowest);
  const at = (value) => `${4 + 92 * share(value)}%`;
  const ticks = isRatio
    ? [0, 0.25, 0.5, 1, 2, 4, Infinity]
    : [0, 0.25, 0.5, 0.75, 1].map((part) => lowest + part * (highest - lowest));
  const line = (from, to, y1, y2, stroke, width) => element(
    "line", "", { x1: at(from), x2: at(to), y1, y2, stroke, "stroke-width": width });
  return [
    line(ticks[0], ticks.at(-1), 42, 42, "#76829a", 1),
    ...ticks.flatMap((tick) => [
      line(tick, tick, tick === noEffect && isComparison ? 4 : 42, 48, "#76829a", 1),
      element("text", tick === Infinity ? "∞" : String(tick), { x: at(tick), y: 64 }),
    ]),
    line(found.lower, found.upper, 22, 22, found.isApproximate ? "#b35c00" : "#0072b2", 8),
    ...(Number.isNaN(found.estimate) ? [] : [element(
      "circle", "", { cx: at(found.estimate), cy: 22, r: 7, fill: "#1b1f27", stroke: "#fff" })]),
  ];
}

function tableOf(header, rows) {
  return element("table", [
    element("thead", element("tr", header.map((name) => element("th", name, { scope: "col" })))),
    element("tbody", rows.map((cells) => element("tr", cells))),
  ]);
}

// The table comes in blocks of a few columns, as wide as a printed sheet, and each sheet names the table.
function wholeTable(series, study) {
  const { n, m } = study, measure = MEASURES[series.measure], columns = measure.largestY(study);
  const upTo = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => from + at);
  const cell = (x, y) => !measure.isPossible({ x, n, y, m }) ? element("td") : element(
    "td", rangeText(limitsOf(series, { x, n, y, m }), measure),
    x === study.x && y === study.y ? { class: "here" } : {});
  const title = `${capitalised(series.exactness)} ${levelOf(series)}% intervals for the ${measure.noun}, `
    + `${filled(measure.sizesTitle, study)} (${series.words})`;
  const parts = [element("h2", title), element("p", measure.legend, { class: "hint" })];
  for (let first = 0; first <= columns; first += COLUMNS_IN_A_BLOCK) {
    const ys = upTo(first, Math.min(first + COLUMNS_IN_A_BLOCK - 1, columns));
    const rows = upTo(0, n).filter((x) => measure.isPossible({ x, n, y: first, m })).map(
      (x) => [element("th", String(x), { scope: "row" }), ...ys.map((y) => cell(x, y))]);
    const table = tableOf(["x", ...ys.map((y) => columns ? `y = ${y}` : "interval")], rows);
    const runningTitle = element("th", title, { colspan: ys.length + 1 });
    table.tHead.prepend(element("tr", runningTitle, { class: "running" }));
    parts.push(element("div", table, { class: rows.length > ROWS_ON_FIRST_SHEET ? "scroll long" : "scroll" }));
  }
  return parts;
}
