// The types that the page's scripts name in their JSDoc: the API's replies, a report's document, and the views' own.

type Stat = "mean" | "p50" | "p90" | "p99" | "p999";
type PlottedStat = "mean" | "p99";
type PlottedTime = "predicted" | "replayed" | "mm1" | "response" | "observedWait" | "observedResponse";
type Wait = Record<Stat, number>;
type Tone = "good" | "warn" | "bad" | "quiet";
type Format = (value: number | null | undefined) => string;

interface Target { stat: string; seconds: number; response: boolean }

interface Conclusion {
  state: "met" | "missed" | "recovered" | "unknown";
  text: string;
  limits: (Target & { time: string; observed?: number; predicted?: number })[];
  servers?: number;
  headroom?: number;
  trust?: string;
  held: boolean;
  failed?: number;
}

interface Incident { start: number; end: number; ongoing: boolean; cause: string; text: string }

interface Change {
  time: number;
  began: number;
  direction: "up" | "down";
  scale: number;
  size: number;
  p99Before?: number;
  p99After?: number;
}

interface Changes { rises: number; falls: number; recent: Change[] }

interface Outcome {
  assumed?: boolean;
  status: string;
  conclusion?: Conclusion;
  wait?: Wait;
  response?: Wait;
  loss?: number;
  replayedLoss?: number;
  observed?: { wait?: Wait; response?: Wait; waitInferred: boolean };
  capacity?: { target: string; requiredServers?: number; headroom?: number };
}

interface Queue {
  servers: number;
  hosts: number;
  shape?: object;
  serviceMean: number;
  utilization: number;
  horizon: number;
  approximate: boolean;
  routing?: string;
  capacity?: number;
  timeout?: number;
  inferred?: { service: boolean; servers: boolean; mostServers?: number };
}

interface Scenario extends Outcome {
  verdict: string;
  queue?: Queue;
  interval?: Interval;
  tokens?: { first: Wait; next: Wait };
}

interface Interval { low: Wait; high: Wait; responseLow?: Wait; responseHigh?: Wait }

interface Model { kind: string; phases: { rate: number; sojourn?: number; share: number }[] }

interface Prediction extends Scenario {
  reasons: { code: string; text: string }[];
  arrivals: number;
  span: number;
  rate?: number;
  traffic?: {
    series: { start: number; width: number; rates: number[] };
    dispersion: { width: number; measured: number; fitted?: number }[];
  };
  model?: Model;
  replayed?: Wait;
  mm1?: Wait;
}

interface Brief extends Outcome {
  conclusion: Conclusion;
  stream: string;
  verdict: string;
  asOf: number;
  rate?: number;
  utilization?: number;
  lastChange?: Change;
}

interface Listing { streams: Brief[]; total: number; matched: number; unready?: string }

interface Forecast {
  ahead: number;
  mean: number;
  low: number;
  high: number;
  p99: number;
  arrivals: number;
  breachProbability?: number;
  outOfReach: boolean;
  requiredServers?: number;
}

interface ForecastReport {
  problem?: string;
  cycle: string;
  backlog?: number;
  stretches: Forecast[];
  scores: { ahead: number; error: number; coverage: number }[];
}

interface Group {
  state: string;
  topics: string[];
  partitions: number;
  members: number;
  commitInterval?: number;
  lag?: { records: number; seconds?: number; estimated: boolean };
  drainSeconds?: number;
  consumers: { name: string; host: string; partitions: number; share: number; utilization?: number; lagSeconds?: number }[];
  hottest?: { name: string; share: number };
  options: { consumers: number; utilization: number; wait: Wait }[];
  window?: string;
}

interface Detail {
  assumed?: boolean;
  conclusion: Conclusion;
  incidents: Incident[];
  sources: { field: string; value: string; arrivalShare: number; workShare: number; burstShare: number; response?: Wait }[];
  remedies: { change: string; servers: number; refused: number }[];
  timeline: { time: number; rate?: number; response?: number; wait?: number; service?: number; failed?: number }[];
  group?: Group;
  stream: string;
  status: string;
  verdict: string;
  asOf: number;
  rate?: number;
  restarted?: string;
  changes: Changes;
  prediction?: Prediction;
  forecast?: ForecastReport;
  past: ({ time: number } & Partial<Record<PlottedTime, Pick<Wait, PlottedStat>>>)[];
  // The rest is only in a report.
  note?: string;
  changesLoad?: number;
  pastWindow?: number;
  curve?: { utilization: number; wait?: Wait; replayed?: Wait; mm1?: Wait }[];
  grid?: Grid;
  whatIfs?: (Scenario & { change: string })[];
}

/** `service` and `growth` are factors. `pool` holds further parameters of the what-if route. */
interface Question { servers: number; service: number; growth: number; pool?: Record<string, string> }
interface Choices extends Record<Exclude<keyof Question, "pool">, number[]> { serviceMean: number }
interface Grid extends Choices { scenarios: Scenario[] }
interface ReportDocument { title: string; streams: Brief[]; details: Detail[] }

interface Source {
  live: boolean;
  list(search: string): Promise<Listing>;
  detail(name: string): Promise<Detail | undefined>;
  choices(detail: Detail): Choices | undefined;
  whatIf(detail: Detail, question: Question, choices: Choices): Promise<Scenario>;
}

interface ChartStyle { x: Format; y: Format; logX?: boolean; logY?: boolean; height?: number }

interface Line {
  label: string;
  colour: string;
  values: (number | null | undefined)[];
  dashed?: boolean;
  dots?: boolean;
  filled?: boolean;
  /** Whether the space between this line and the next is shaded. */
  band?: boolean;
}
