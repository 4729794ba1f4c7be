// Show pasted studies, and ask about their columns.

// Which column was taken for which count.
function readingText(measure, header) {
  const names = Object.keys(measure.counts);
  if (!header) return `With no header, reading the counts as ${names.join(", ")}.`;
  if (!header.columns) return "";
  const parts = header.columns.map(({ name, failures }, at) =>
    failures ? `${name} as ${names[at - 1]}’s failures` : `${name} as ${names[at]}`);
  if (header.columns[0].joined) {
    const groups = parts.map((part, at) => `${part} of ${names[at + 1]}`).filter((_, at) => at % 2 === 0);
    return `Reading ${groups.join(", and ")}.`;
  }
  return `Reading ${parts.join(", ")}.`;
}

// A list of the header's columns for each count. Nothing is picked at first.
function questionFor(measure, cells) {
  const options = (failures) => cells.map((cell, place) => element(
    "option", `${cell.trim() || "(no name)"}, column ${place + 1}${failures ? ", as failures" : ""}`,
    { value: JSON.stringify({ place, name: cell.trim() || `column ${place + 1}`, failures }) }));
  const lists = Object.values(measure.counts).map((label, at) => {
    const offered = measure.mayBeFailures[at]
      ? [
        element("optgroup", options(false), { label: "A column with everyone in the group" }),
        element("optgroup", options(true), { label: "A column with only the failures" }),
      ]
      : options(false);
    return element("label", [label, element("select", [element("option", "Pick a column", { value: "" }), ...offered])]);
  });
  return element("fieldset", [
    element("legend", "Which column is which?"),
    element("p", `This page does not know the header “${cells.filter(isFilled).join(", ")}”. `
      + "Pick a different column for each count."),
    element("div", lists, { class: "counts" }),
  ]);
}

// The columns that were picked, or null until each count has its own.
function answerTo(question) {
  const picked = [...question.querySelectorAll("select")].map((list) => list.value);
  if (picked.includes("")) return null;
  const columns = picked.map((value) => JSON.parse(value));
  return new Set(columns.map(({ place }) => place)).size === columns.length ? columns : null;
}

function methodText(found, measure) {
  return found.isApproximate ? `approximate (${measure.approximation})` : found.exactness;
}

function resultTable(series, studies) {
  const measure = MEASURES[series.measure], level = `${levelOf(series)}%`;
  const header = ["Study", "Events", "Estimate", `${level} interval`, "Method"];
  const cells = (one) => one.fault
    ? [element("td", one.fault, { class: "fault", colspan: header.length - 1 })]
    : [
      element("td", [countsText(one, measure), element("p", one.doubt ?? "", { class: "doubt" })], { class: "words" }),
      element("td", textsOf(one, measure).estimate, { "data-name": header[2] }),
      element("td", rangeText(one, measure), { "data-name": header[3] }),
      element("td", exactness(one), { class: `words ${exactness(one)}` }),
    ];
  const table = tableOf(header, studies.map(
    (one) => [element("td", one.label, { class: "words label" }), ...cells(one)]));
  table.prepend(element("caption", `${capitalised(measure.noun)}, with ${level} intervals`));
  return table;
}

// What the rows that are marked exact are, and those that are marked approximate.
function methodsText(series, studies) {
  const marks = studies.filter((one) => !one.fault).map(exactness), parts = [];
  if (marks.includes(series.exactness)) parts.push(`${capitalised(series.exactness)}: ${series.words}.`);
  if (marks.includes("approximate")) {
    parts.push(`Approximate: ${series.sides}, by the ${MEASURES[series.measure].approximation} score `
      + "method, as this page has no table for those sizes. For an exact interval, type the counts "
      + "at the top of the page, or copy the results: both give the command.");
  }
  return parts.join(" ");
}

// For a spreadsheet: the header, and the texts of each study.
function resultRows(series, studies) {
  const measure = MEASURES[series.measure];
  const percentages = measure.groupNames.map((name) => `${name.toLowerCase()} %`);
  const rowOf = (one) => {
    if (one.fault) return [one.label, ...one.typed, "", "", "", one.fault, ...percentages.map(() => ""), ""];
    const { estimate, lower, upper } = textsOf(one, measure);
    const notes = [methodText(one, measure), one.doubt, one.command && `for an exact interval: ${one.command}`];
    return [
      one.label, ...one.counts.map(String), estimate, lower, upper, notes.filter(Boolean).join("; "),
      ...one.groups.map(percentText), `${measure.noun}; ${levelOf(series)}%; ${howText(series, one)}`,
    ];
  };
  return [
    ["study", ...Object.keys(measure.counts), "estimate", "lower", "upper", "note", ...percentages, "interval"],
    ...studies.map(rowOf),
  ];
}

// An apostrophe keeps text that looks like a formula from running as one.
function tabSeparated(rows) {
  const safe = (text) => (/^\s*[=+\-@"]/.test(text) && !/^-\d+\.?\d*$/.test(text) ? "'" : "")
    + text.replace(/[\t\n]/g, " ");
  return rows.map((row) => row.map(safe).join("\t")).join("\n");
}
