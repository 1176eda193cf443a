// Where the views get their data: the service's API, or the document inside a report.

const LISTED = 100;
const MOST_SERVERS = 1000;
const FACTORS = [
  0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1,
  1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5, 1.75, 2, 2.5, 3, 5, 10,
];
const TOKEN_KEY = "burstcast-token";

/**
 * Where no queue is known, a group still has its members.
 * @param {Detail | undefined} detail
 */
const serversOf = (detail) => detail?.prediction?.queue?.servers ?? (detail?.group?.members || 1);

/** The service answered, with an error. */
class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @implements {Source} */
class LiveSource {
  live = true;

  /**
   * The path is relative, so that the page works under a proxy's prefix.
   * @param {string} path @param {Record<string, string>} query
   */
  async #get(path, query) {
    const token = sessionStorage.getItem(TOKEN_KEY);
    const reply = await fetch(`api/v1/${path}?${new URLSearchParams(query)}`, {
      headers: token ? { Authorization: `Bearer ${token}` } : {},
      signal: AbortSignal.timeout(15000),
    });
    if (reply.ok) return reply.json();
    const problem = await reply.json().catch(() => ({}));
    throw new Refusal(reply.status, problem.error ?? `status ${reply.status}`);
  }

  /** @param {string} search @returns {Promise<Listing>} */
  list(search) {
    return this.#get("streams", { search, order: "risk", limit: String(LISTED) });
  }

  /** @param {string} name @returns {Promise<Detail | undefined>} */
  detail(name) {
    return this.#get("stream", { name }).catch((fault) => (fault.status === 404 ? undefined : Promise.reject(fault)));
  }

  /** @param {Detail} detail */
  choices(detail) {
    const { prediction } = detail;
    const servers = Math.max(16, 4 * serversOf(detail), prediction?.capacity?.requiredServers ?? 0);
    return {
      servers: Array.from({ length: Math.min(MOST_SERVERS, servers) }, (_, at) => at + 1),
      service: FACTORS,
      growth: FACTORS,
      // Without a service time, the slider starts at 70% load.
      serviceMean: prediction?.queue?.serviceMean ?? (0.7 * serversOf(detail)) / (prediction?.rate ?? 1),
    };
  }

  /** @param {Detail} detail @param {Question} question @param {Choices} choices @returns {Promise<Scenario>} */
  whatIf(detail, { servers, service, growth, pool }, { serviceMean }) {
    const mean = `${(service * serviceMean).toFixed(15)}s`;
    return this.#get("what-if", { name: detail.stream, servers: String(servers), service: mean, growth: String(growth), ...pool });
  }
}

/** @implements {Source} */
class ReportSource {
  live = false;

  /** @param {ReportDocument} report */
  constructor(report) {
    this.report = report;
    report.streams.forEach((brief, at) => (brief.assumed = report.details[at].assumed));
  }

  /** @param {string} search */
  async list(search) {
    const all = this.report.streams;
    const found = all.filter((brief) => brief.stream.toLowerCase().includes(search.toLowerCase()));
    return { streams: found.slice(0, LISTED), total: all.length, matched: found.length };
  }

  /** @param {string} name */
  async detail(name) {
    return this.report.details.find((detail) => detail.stream === name);
  }

  /** @param {Detail} detail */
  choices(detail) {
    return detail.grid;
  }

  /** @param {Detail} detail @param {Question} question @param {Choices} choices */
  async whatIf(detail, question, choices) {
    const place = SLIDERS.reduce((at, name) => at * choices[name].length + choices[name].indexOf(question[name]), 0);
    return /** @type {Grid} */ (detail.grid).scenarios[place];
  }
}
