// Runs the panels of the dashboards that are named as arguments through @grafana/data, on made-up query results.
const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");

// The library is written for a browser, and looks for a window as it loads. Its React hooks, which no panel's data
// passes through, would also want a document.
require.cache[require.resolve("react-use")] = { exports: {}, loaded: true };
globalThis.window = { addEventListener() {} };
globalThis.navigator ??= { language: "en-US", languages: ["en-US"] };
const grafana = require("@grafana/data");
const { lastValueFrom } = require("rxjs");

const ROWS = 5000;
const theme = grafana.createTheme();
grafana.standardTransformersRegistry.setInit(() =>
  [...new Set(Object.values(grafana.standardTransformers))].map((each) => ({ ...each, transformation: each })),
);

/** A value that tells its row and its query, so that one in the wrong cell shows. */
const cell = (row, query) => 100 * row + query;

/** Prometheus's answer in table format. Each query has an order of its own, and all but the first lack some rows. */
function answer(target, query) {
  const labels = /by \(([^)]*)\)/.exec(target.expr)[1].split(", ");
  const rows = [...Array(ROWS).keys()].filter((row) => has(row, query));
  if (query % 2) rows.reverse();
  return grafana.toDataFrame({
    refId: target.refId,
    fields: [
      { name: "Time", type: "time", values: rows.map(() => 1_700_000_000_000) },
      ...labels.map((name) => ({ name, type: "string", values: rows.map(String) })),
      { name: `Value #${target.refId}`, type: "number", values: rows.map((row) => cell(row, query)) },
    ],
  });
}

function has(row, query) {
  return query === 0 || row % 20 !== query;
}

async function checkTable(panel) {
  assert(
    panel.transformations.every(({ id }) => id !== "merge"),
    "merge takes time in the square of the rows once a query is empty: use joinByField",
  );
  const { renameByName = {}, excludeByName = {} } = panel.transformations.find(({ id }) => id === "organize").options;
  const key = /by \((\w+)/.exec(panel.targets[0].expr)[1];
  // The first query lists the rows. Each of the others is empty in turn, after a round in which none is.
  for (let empty = 0; empty < panel.targets.length; empty++) {
    const isEmpty = (query) => query > 0 && query === empty;
    const answers = panel.targets.map((target, query) =>
      isEmpty(query) ? { refId: target.refId, fields: [], length: 0 } : answer(target, query),
    );
    const frames = await lastValueFrom(grafana.transformDataFrame(panel.transformations, answers));
    assert.equal(frames.length, 1, "the number of tables");
    const columns = new Map(frames[0].fields.map((field) => [grafana.getFieldDisplayName(field, frames[0]), field.values]));
    assert.deepEqual([...columns.keys()].filter((name) => !Object.values(renameByName).includes(name)), [], "stray columns");
    const rows = columns.get(renameByName[key]).map(Number);
    assert.equal(new Set(rows).size, ROWS, "the number of rows");
    panel.targets.forEach(({ refId }, query) => {
      if (!isEmpty(query) && !excludeByName[`Value #${refId}`]) {
        const values = columns.get(renameByName[`Value #${refId}`]);
        const expected = (row) => (has(row, query) ? cell(row, query) : null);
        assert(values && rows.every((row, at) => (values[at] ?? null) === expected(row)), `the column of query ${refId}`);
      }
    });
  }
}

function checkTile({ fieldConfig, options }) {
  const [{ display }] = grafana.getFieldDisplayValues({
    data: [],
    reduceOptions: options.reduceOptions,
    fieldConfig,
    theme,
    replaceVariables: (text) => text,
  });
  assert.notEqual(display.color, theme.visualization.getColorByName("green"), "it is green without data");
}

async function main() {
  for (const file of process.argv.slice(2)) {
    for (const panel of JSON.parse(readFileSync(file, "utf8")).panels) {
      const check = panel.transformations ? checkTable : panel.type === "stat" ? checkTile : null;
      if (check) {
        try {
          await check(panel);
          console.log(`ok ${panel.title}`);
        } catch (fault) {
          console.log(`FAULT ${panel.title}: ${fault.message}`);
          process.exitCode = 1;
        }
      }
    }
  }
}

main();
