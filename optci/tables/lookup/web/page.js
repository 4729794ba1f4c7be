// Keep the controls, the address and the results in step.

const byId = (id) => document.getElementById(id);
const unique = (values) => [...new Set(values)];
const countNames = () => Object.keys(MEASURES[series.measure].counts);
const GROUP_NAMES = ["name-1", "name-2"], NAMES = ["outcome", ...GROUP_NAMES];
let series, showWhole = false;
// The counts that were typed, for any measure. While there are none, the page shows an example.
let typedCounts = {};
// The question about each pasted header that is not known. It holds its answers.
const questions = new Map();
// The names of the counts when the rows were last pasted or edited.
let pastedAs = [];

// Offer some values in a list; true unless one was wanted that is not among them.
function offer(id, values, wanted, usual, label = (value) => value) {
  const list = byId(id);
  list.replaceChildren(...values.map((value) => element("option", label(value), { value })));
  list.value = [wanted, usual, values[0]].find((value) => values.includes(value));
  return wanted === null || list.value === wanted;
}

// Pick the series nearest to what is wanted; true if it is just that.
function pick(measure, choice, level) {
  let some = DATA.series;
  const measures = Object.keys(MEASURES);
  const met = [offer("measure", measures, measure, null, (name) => MEASURES[name].menu)];
  some = some.filter((one) => one.measure === byId("measure").value);
  const wordsFor = (value) => capitalised(some.find((one) => one.choice === value).menu);
  met.push(offer("kind", unique(some.map((one) => one.choice)), choice, null, wordsFor));
  some = some.filter((one) => one.choice === byId("kind").value);
  met.push(offer("level", some.map(levelOf), level, "95", (value) => `${value}%`));
  series = some.find((one) => levelOf(one) === byId("level").value);
  return met.every(Boolean);
}

function isExample() {
  return Object.keys(typedCounts).length === 0;
}

function placeCounts() {
  const counts = Object.entries(MEASURES[series.measure].counts);
  byId("counts").replaceChildren(...counts.map(([name, label], at) => element("label", [
    label,
    element("input", "", {
      id: name, inputmode: "numeric", value: isExample() ? series.example[at] : typedCounts[name] ?? "",
    }),
  ])));
}

// The boxes for the names of this measure's groups.
function groupBoxes() {
  return GROUP_NAMES.slice(0, MEASURES[series.measure].groupNames.length);
}

function typedNames() {
  const typed = (id) => byId(id).value.trim();
  return { outcome: typed("outcome"), groups: groupBoxes().map(typed) };
}

function showSeries() {
  const measure = MEASURES[series.measure];
  GROUP_NAMES.forEach((id, at) => {
    byId(id).parentElement.hidden = !groupBoxes().includes(id);
    byId(id).previousElementSibling.textContent = measure.isComparison
      ? `Name of ${measure.groupNames[at].toLowerCase()}` : "Name of the group";
  });
  byId("kind-help").textContent = measure.isComparison ? CHOICE_HELP[series.choice] ?? "" : "";
  byId("exact-sizes").textContent = `${capitalised(series.exactness)} for ${series.contents}. `
    + `Other sizes get an approximate interval (${measure.approximation}).`;
}

function showWholeTable(found) {
  const hasTable = !found.fault && !found.isApproximate, whole = showWhole && hasTable;
  byId("show").hidden = byId("print").hidden = !hasTable;
  byId("whole").replaceChildren(...(whole ? wholeTable(series, found.study) : []));
  byId("show").textContent = whole ? "Hide the whole table" : "Show the whole table";
  byId("show").setAttribute("aria-expanded", whole);
  document.body.classList.toggle("whole", whole);
}

function show(found) {
  const measure = MEASURES[series.measure], names = typedNames();
  showSeries();
  showWholeTable(found);
  for (const id of ["groups", "interval", "copied"]) byId(id).textContent = "";
  for (const id of ["fault", "advice", "command"]) byId(id).textContent = found[id] ?? "";
  byId("found").hidden = Boolean(found.fault);
  byId("install").hidden = !found.command;
  byId("answer").classList.toggle("approximate", Boolean(found.isApproximate));
  if (found.fault) return;
  const nameOf = (at) => names.groups[at] || (measure.isComparison ? measure.groupNames[at] : "Observed");
  byId("groups").replaceChildren(...found.groups.flatMap(
    (group, at) => [element("span", `${nameOf(at)}: ${groupText(group)}.`), " "]));
  byId("interval").replaceChildren(
    `Estimate ${textsOf(found, measure).estimate}, ${exactness(found)} ${levelOf(series)}% interval `,
    element("span", rangeText(found, measure)));
  byId("picture").replaceChildren(...pictureOf(series, found));
  byId("picture").setAttribute("aria-label", byId("interval").textContent);
  byId("guarantee").textContent = guaranteeFor(series, found);
  byId("sentence").textContent = sentenceFor(series, found, names);
}

function questionAbout(cells) {
  const key = JSON.stringify([countNames(), cells]);
  if (!questions.has(key)) questions.set(key, questionFor(MEASURES[series.measure], cells));
  return questions.get(key);
}

function pasted() {
  return readPasted(series, byId("rows").value, pastedAs, (cells) => answerTo(questionAbout(cells)));
}

function pastedRows() {
  return resultRows(series, pasted().studies);
}

function showQuestions(headers) {
  const unknown = headers.filter((one) => one && !one.isKnown);
  const asked = unique(unknown.map((one) => questionAbout(one.cells)));
  const shown = byId("questions").children;
  // A list that is put back loses the keyboard's focus.
  if (asked.length === shown.length && asked.every((one, at) => one === shown[at])) return;
  byId("questions").replaceChildren(...asked);
}

function showPasted() {
  const { studies, headers } = pasted(), measure = MEASURES[series.measure];
  byId("rows-help").textContent = "Paste rows from a spreadsheet, with their header. With no header, "
    + `a row is a label if you like, then ${countNames().join(", ")}.`;
  showQuestions(headers);
  byId("reading").textContent = studies.some((one) => !one.fault)
    ? unique(headers.map((one) => readingText(measure, one))).join(" ").trim() : "";
  byId("results").replaceChildren(...(studies.length ? [resultTable(series, studies)] : []));
  byId("methods").textContent = methodsText(series, studies);
  byId("row-buttons").hidden = studies.length === 0;
  byId("copied-rows").textContent = "";
  document.body.classList.toggle("pasted", studies.length > 0);
}

function update() {
  show(lookUp(series, countNames().map((name) => byId(name).value)));
  showPasted();
  document.body.classList.toggle("example", isExample());
  const ids = ["measure", "kind", "level", ...countNames(), ...NAMES.filter((id) => byId(id).value)];
  const state = new URLSearchParams(ids.map((id) => [id, byId(id).value]));
  if (showWhole) state.set("table", 1);
  history.replaceState(null, "", `#${state}`);
}

function readAddress() {
  const wanted = new URLSearchParams(location.hash.slice(1) || location.search);
  const met = pick(wanted.get("measure"), wanted.get("kind"), wanted.get("level"));
  typedCounts = Object.fromEntries([...wanted].filter(([name]) => countNames().includes(name)));
  placeCounts();
  for (const id of NAMES) byId(id).value = wanted.get(id) ?? "";
  showWhole = wanted.has("table");
  const names = ["measure", "kind", "level", ...countNames(), ...NAMES, "table"];
  // A host may add to the query, but what follows # is meant for this page.
  const stray = [...wanted].find(([name, value]) => location.hash && value && !names.includes(name));
  if (met && !stray) return update();
  // Another series or study must not pass for the one that a link asked for.
  show({
    fault: met
      ? `The address has “${stray[0]}”, and this measure takes only ${names.join(", ")}. Type the counts above.`
      : "This page lacks the measure, kind or level in its address. Pick from the lists, or use optci ci.",
  });
  showPasted();
}

function printOnly(part) {
  document.body.dataset.printing = part;
  print();
}

async function copy(text, status) {
  try {
    await navigator.clipboard.writeText(text);
    status.textContent = "Copied.";
  } catch {
    status.textContent = "The browser did not allow that. Select the text, and copy it.";
  }
}

byId("inputs").addEventListener("submit", (event) => event.preventDefault());
byId("counts").addEventListener("input", () => {
  for (const name of countNames()) typedCounts[name] = byId(name).value;
  update();
});
byId("names").addEventListener("input", update);
for (const id of ["measure", "kind", "level"]) {
  byId(id).addEventListener("change", () => {
    const met = pick(byId("measure").value, byId("kind").value, byId("level").value);
    byId("changed").textContent = met ? ""
      : `This page lacks that combination, so the interval is now ${levelOf(series)}%, ${series.words}.`;
    if (id === "measure") placeCounts();
    update();
  });
}
byId("rows").addEventListener("input", () => { pastedAs = countNames(); showPasted(); });
byId("questions").addEventListener("change", showPasted);
byId("show").addEventListener("click", () => { showWhole = !showWhole; update(); });
byId("print").addEventListener("click", () => { showWhole = true; update(); printOnly("whole"); });
byId("print-rows").addEventListener("click", () => printOnly("many"));
byId("copy").addEventListener("click", () => copy(byId("sentence").textContent, byId("copied")));
byId("copy-rows").addEventListener("click", () => copy(tabSeparated(pastedRows()), byId("copied-rows")));
addEventListener("afterprint", () => delete document.body.dataset.printing);
addEventListener("hashchange", readAddress);
byId("edition").textContent = `Tables edition ${DATA.edition}, made with optci ${DATA.version}. `
  + "This page holds all its data, and sends nothing anywhere.";
readAddress();
