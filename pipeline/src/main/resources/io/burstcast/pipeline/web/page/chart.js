// A line chart that fills its box, follows the colour scheme and marks incidents and changes of burstiness.

/** @param {string} name */
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

const AXIS_FONT = "11px Inter, system-ui, sans-serif";

class Chart {
  /** @type {uPlot | undefined} */
  #plot;
  /** @type {Change[]} */
  #changes = [];
  /** @type {Incident[]} */
  #incidents = [];
  #shape = "";
  #box;
  #style;

  /** @param {string} id @param {ChartStyle} style */
  constructor(id, style) {
    this.#box = byId(id);
    this.#style = style;
    new ResizeObserver(() => this.#plot?.setSize(this.#size())).observe(this.#box);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#plot?.redraw(false));
  }

  /**
   * A line without any value is left out, and a chart without lines is empty.
   * @param {number[]} xs @param {Line[]} all @param {Detail} [marked] the stream whose incidents and changes lie on the axis
   */
  draw(xs, all, marked) {
    /** @param {number | null | undefined} value */
    const plottable = (value) => (value == null || (this.#style.logY && value < 1e-9) ? null : value);
    const lines = all
      .map((line) => ({ ...line, values: line.values.map(plottable) }))
      .filter((line) => line.values.some((value) => value !== null));
    /** @type {uPlot.AlignedData} */
    const data = [xs, ...lines.map((line) => line.values)];
    const dates = this.#style.x === moment && isDate(xs[0]);
    const shape = [dates, ...lines.map((line) => line.label)].join();
    this.#changes = marked?.changes.recent ?? [];
    this.#incidents = marked?.incidents ?? [];
    if (shape === this.#shape) {
      this.#plot?.setData(data);
      return;
    }
    this.#shape = shape;
    this.#plot?.destroy();
    this.#plot = lines.length ? new uPlot(this.#options(lines, dates), data, this.#box) : undefined;
  }

  #size() {
    return { width: Math.max(200, this.#box.clientWidth), height: this.#style.height ?? 200 };
  }

  /** @type {(lines: Line[], dates: boolean) => uPlot.Options} */
  #options(lines, dates) {
    const { x, y, logX, logY } = this.#style;
    const axis = {
      font: AXIS_FONT,
      stroke: () => colour("soft"),
      grid: { stroke: () => colour("line"), width: 1 },
      ticks: { show: false },
    };
    /** @type {(log: boolean | undefined) => Partial<uPlot.Axis>} */
    const decades = (log) => (log ? { splits: (_, __, min, max) => roundValues(min, max), filter: (_, all) => all } : {});
    return {
      ...this.#size(),
      padding: [10, 22, 0, 0],
      cursor: { y: false, drag: { x: false, y: false } },
      legend: { markers: { dash: (_, index) => (lines[index - 1].dashed ? "dashed" : "solid") } },
      scales: {
        x: logX ? { time: false, distr: 3, range: (_, min, max) => [min / 1.2, max * 1.2] } : { time: dates },
        y: logY
          ? { distr: 3, range: (_, min, max) => [Math.max(min, max / 1e6) / 1.5, max * 1.5] }
          : { range: (_, __, max) => [0, 1.1 * max || 1] },
      },
      axes: [
        {
          ...axis,
          ...decades(logX),
          size: 26,
          space: 62,
          values: (_, ticks, __, ___, step) => ticks.map((at) => (x === moment ? tick(at, step) : x(at))),
        },
        { ...axis, ...decades(logY), size: 58, values: (_, ticks) => ticks.map((at) => y(at)) },
      ],
      series: [{ label: "", value: (_, at) => (at == null ? "" : x(at)) }, ...lines.map((line) => this.#series(line))],
      bands: lines.flatMap((line, at) => (line.band ? [{ series: [at + 1, at + 2], fill: () => `${colour(line.colour)}1c` }] : [])),
      hooks: { draw: [(plot) => this.#mark(plot)] },
    };
  }

  /** @type {(line: Line) => uPlot.Series} */
  #series(line) {
    return {
      label: line.label,
      stroke: () => colour(line.colour),
      width: line.dashed || line.filled ? 1.25 : 2,
      dash: line.dashed ? [5 * devicePixelRatio, 4 * devicePixelRatio] : undefined,
      fill: line.filled ? () => `${colour(line.colour)}1c` : undefined,
      paths: line.dots ? () => null : undefined,
      points: { show: (plot) => line.dots || plot.data[0].length < 3, size: 7, fill: () => colour(line.colour) },
      value: (_, value, __, index) => (index == null ? "" : this.#style.y(value)),
    };
  }

  /** @param {uPlot} plot */
  #mark(plot) {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.font = AXIS_FONT.replace("11", String(11 * devicePixelRatio));
    ctx.textBaseline = "top";
    ctx.lineWidth = devicePixelRatio;
    ctx.setLineDash([]);
    for (const { start, end, cause } of this.#incidents) {
      const [left, right] = [start, end].map((time) => Math.max(bbox.left, Math.min(bbox.left + bbox.width, plot.valToPos(time, "x", true))));
      ctx.fillStyle = `${colour(cause === "gap" ? "grey" : "bad")}1c`;
      ctx.fillRect(left, bbox.top, right - left, bbox.height);
    }
    for (const change of this.#changes) {
      const at = Math.round(plot.valToPos(change.began, "x", true));
      if (at < bbox.left || at > bbox.left + bbox.width) continue;
      const up = change.direction === "up";
      ctx.strokeStyle = ctx.fillStyle = colour(up ? "warn" : "good");
      ctx.strokeRect(at, bbox.top, 0, bbox.height);
      ctx.textAlign = "right";
      if (this.#changes.length <= 8) ctx.fillText(up ? "burstier" : "calmer", at - 4 * devicePixelRatio, bbox.top);
    }
    ctx.restore();
  }
}

/**
 * The ticks of a logarithmic axis: 1, 2 and 5 in each decade of a short range, and at most seven decades of a long one.
 * @type {(min: number, max: number) => number[]}
 */
function roundValues(min, max) {
  const decades = Math.log10(max / min);
  const values = [];
  for (let power = Math.floor(Math.log10(min)); 10 ** power <= max; power += Math.max(1, Math.ceil(decades / 7))) {
    values.push(...(decades < 2.4 ? [1, 2, 5] : [1]).map((digit) => digit * 10 ** power));
  }
  return values.filter((value) => value >= min && value <= max);
}
