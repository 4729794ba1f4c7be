// Split pasted text into cells, and read a count in the few forms that `batch` takes.

// The cells of each line. A cell in quotes may hold the separator or a line break.
function cellsOf(text, separator) {
  const cell = new RegExp(
    `(?:"((?:[^"]|"")*)"|([^${separator[0]}\\n]*))(${separator}|\\n|$)`, "gy");
  const rows = [[]];
  const lines = text.replace(/\r\n?/g, "\n").replace(/^ +| +$/gm, "");
  for (const [, quoted, bare, end] of lines.matchAll(cell)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? bare);
    if (end === "\n") rows.push([]);
    if (end === "") break;
  }
  return rows.filter((row) => row.some(isFilled));
}

const isFilled = (cell) => cell.trim() !== "";
// Digits and no letter, as in 7, 7/9 or 7 (78%).
const isFigure = (cell) => /\p{N}/u.test(cell) && (!/\p{L}/u.test(cell) || isFraction(cell));
const isWords = (cell) => !isFigure(cell) && !DATA.missing.includes(cell.trim().toLowerCase());

// Wide digits become plain. Raised ones stay, since 4 with the footnote 2 is not 42.
function plainText(cell) {
  return cell.replace(/\P{No}+/gu, (part) => part.normalize("NFKC")).trim();
}

const PERCENT = String.raw`[<>]?\s*\d+(?:[.,]\d+)?`, FRACTION = String.raw`(?<events>\d+)\s*(?:\/|⁄| of )\s*(?<total>\d+)`;
const JOINED_FORMS = [
  String.raw`${FRACTION}(?:\s*\(\s*(?<percent>${PERCENT})\s*%?\s*\))?`,
  String.raw`(?<percent>${PERCENT})\s*%\s*\(\s*${FRACTION}\s*\)`,
  String.raw`(?<events>\d+)\s*\(\s*(?<percent>${PERCENT})\s*%?\s*\)`,
].map((form) => new RegExp(`^${form}$`));

// The events, and any total and percentage, of 7/9, 7 of 9, 7/9 (78%), 78% (7/9) or 7 (78%).
function partsOf(cell) {
  return JOINED_FORMS.map((form) => form.exec(plainText(cell))).find(Boolean)?.groups ?? {};
}

const isFraction = (cell) => partsOf(cell).total !== undefined;

const TOTAL = /\bn\s*=\s*(\d{1,3}(?:[,. '’]\d{3})+|\d+)(?![\da-z])/i;

// The size of a group, if the name of its column gives it.
function totalIn(name) {
  return TOTAL.exec(plainText(name))?.[1].replace(/\D/g, "");
}

// Whether that size is more than one whole number, as N=25+26 and N=1.2k are.
function totalGoesOn(name) {
  const text = plainText(name), found = TOTAL.exec(text);
  return Boolean(found) && /^([.,'’]\d|\s*[-–+×/]\s*\d)/.test(text.slice(found.index + found[0].length));
}

// Some tables cut the last digit off, and do not round it.
function percentFits(percent, events, total) {
  const [, bound, whole, decimals = ""] = /([<>]?)\s*(\d+)(?:[.,](\d+))?/.exec(percent);
  const excess = (100 * events / total - Number(`${whole}.${decimals}0`)) * 10 ** decimals.length;
  return bound ? excess < 0 === (bound === "<") : excess >= -0.5001 && excess < 1;
}

// A spreadsheet puts a raised 2 on the clipboard as a plain one, and shows it only in its HTML.
function withRaisedDigits(text, html) {
  const raised = (digits) => digits.replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]);
  const marks = "sup, sub, [style*=super]", found = new Map();
  for (const cell of new DOMParser().parseFromString(html, "text/html").querySelectorAll("td, th")) {
    const flat = cell.textContent.trim();
    for (const mark of cell.querySelectorAll(marks)) mark.textContent = raised(mark.textContent);
    found.set(flat, [...found.get(flat) ?? [], cell.textContent.trim()]);
  }
  const changed = (cell) => {
    const shown = found.get(cell.trim())?.shift();
    return shown && shown !== cell.trim() ? shown : cell;
  };
  return text.replace(/[^\t\r\n]+/g, changed);
}

document.addEventListener("paste", (event) => {
  const box = event.target, text = event.clipboardData.getData("text/plain");
  const marked = withRaisedDigits(text, event.clipboardData.getData("text/html"));
  if (box.id !== "rows" || marked === text) return;
  event.preventDefault();
  box.setRangeText(marked, box.selectionStart, box.selectionEnd, "end");
  box.dispatchEvent(new Event("input"));
});
