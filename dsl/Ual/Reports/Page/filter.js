// The filter: the conditions of --filter, which blanks may also part, and words that the table shows.
const conditionPattern = /^([^<>!=]+?)\s*(<=|>=|!=|==|=|<|>)\s*(.*)$/s;
const upper = value => String(value ?? "").toUpperCase();
const columnNamed = name => (column(name) >= 0 ? column(name) : data.columns.findIndex(heading => upper(heading) === upper(name)));
const unquoted = text => text.replace(/^"(.*)"$/s, "$1");

// A condition stays whole where its name or its value has blanks, as on the command line.
function termsOf(filter) {
  return filter.split(/,(?=[^,<>!=]+[<>!=])/).flatMap(part => {
    const [, name = "", , value] = part.trim().match(conditionPattern) ?? [];
    const index = columnNamed(name);
    if (index >= 0 && (!/[\s,]/.test(value) || cases.some(item => upper(item.cells[index]) === upper(value)))) return [part.trim()];
    return part.replace(/\s*([<>!=]?=|[<>])\s*/g, "$1").match(/(?:"[^"]*"|[^\s,])+/g) ?? [];
  });
}

// A number also equals what the table shows for it.
function conditionOf([term, name, operator, written]) {
  const [index, value] = [columnNamed(unquoted(name)), unquoted(written)];
  const wanted = value.trim() === "" ? NaN : Number(value.replace(/d/i, "e"));
  if (index < 0) return { complaint: `There is no column "${name}".` };
  if (!isText[index] && value !== "" && Number.isNaN(wanted)) return { complaint: `In "${term}", ${name} holds numbers, but "${value}" is none.` };
  const order = cell => {
    if (typeof cell === "number" && !Number.isNaN(wanted)) return [format(cell, index), columnFormats[index](cell)].map(Number).includes(wanted) ? 0 : Math.sign(cell - wanted);
    return cell === null && value !== "" ? NaN : (upper(cell) > upper(value)) - (upper(cell) < upper(value));
  };
  const signs = { "<": [-1], "<=": [-1, 0], "=": [0], "==": [0], "!=": [-1, 1, NaN], ">=": [0, 1], ">": [1] }[operator];
  return { holds: item => signs.includes(order(item.cells[index])), alternative: signs.length === 1 && signs[0] === 0 ? index : null };
}

// A word is a whole cell or a word of one; failing that, the start of one.
function wordOf(term) {
  const wanted = upper(unquoted(term));
  const searched = tabled.filter(index => isText[index] || index <= data.parameters);
  const wordsOf = item => searched.flatMap(index => [upper(format(item.cells[index], index)), ...upper(isText[index] ? item.cells[index] : "").split(" ")]);
  const tests = [word => word === wanted, word => word.startsWith(wanted)].map(test => item => (item.words ??= wordsOf(item)).some(test));
  const statuses = ["COMPLETE", "STOPPED", "FAILED", "UNFINISHED"];
  const special = { WARNED: item => item.warned, INCOMPLETE: item => !item.complete };
  const holds = statuses.includes(wanted) ? tests[0] : special[wanted] ?? tests.find(test => cases.some(test));
  return holds ? { holds, alternative: null } : { complaint: `No case shows "${term}". Compare a column, as in ${data.columns[varying[0] ?? 0]}=1.` };
}

// All terms must hold, but several "=" on one column are alternatives. A term that is not understood matches nothing.
function filtered(filter) {
  const tests = [];
  let negates = false;
  for (const term of termsOf(filter).filter(term => upper(term) !== "AND")) {
    if (upper(term) === "NOT") {
      negates = !negates;
      continue;
    }
    const test = conditionPattern.test(term) ? conditionOf(term.match(conditionPattern)) : wordOf(term);
    tests.push(negates && test.holds ? { holds: item => !test.holds(item), alternative: null } : test);
    negates = false;
  }
  const complaints = [...tests.map(test => test.complaint), negates && '"not" needs a term after it.'].filter(Boolean);
  const groups = tests.map(test => (test.alternative === null ? [test] : tests.filter(other => other.alternative === test.alternative)));
  return { complaints, matching: complaints.length ? [] : cases.filter(item => groups.every(group => group.some(test => test.holds(item)))) };
}
