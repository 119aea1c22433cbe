// The management port: requests with the token, the event stream, and polling.

const RETRY_MILLISECONDS = 2000;

export class ApiError extends Error {
  /** @param {number} status @param {{id: string, text: string}} error */
  constructor(status, error) {
    super(`${error.text} (${error.id})`);
    this.status = status;
  }
}

/** Fires "change" at each event of a job, "state" with a detail of live or lost, and "denied". */
export const daemon = new EventTarget();

export const token = {
  /** @returns {?string} */
  get: () => sessionStorage.getItem("token"),
  /** @param {?string} value */
  set: (value) => (value ? sessionStorage.setItem("token", value) : sessionStorage.removeItem("token")),
};

/** @param {string} path @param {RequestInit} options @returns {Promise<Response>} */
async function request(path, options) {
  const headers = { Authorization: `Bearer ${token.get()}` };
  const response = await fetch(path, { ...options, headers });
  if (response.ok) {
    return response;
  }
  const fallback = { error: { id: `HTTP ${response.status}`, text: "The daemon gave no answer." } };
  const error = new ApiError(response.status, (await response.json().catch(() => fallback)).error);
  if (response.status === 401) {
    daemon.dispatchEvent(new CustomEvent("denied", { detail: error }));
  }
  throw error;
}

/** @param {string} route @param {Object<string, string>} [parameters] @returns {Promise<*>} */
export async function get(route, parameters = {}) {
  return (await request(`v1/${route}?${new URLSearchParams(parameters)}`, {})).json();
}

/** @param {string} route @param {Object} members @returns {Promise<*>} */
export async function post(route, members) {
  return (await request(`v1/${route}`, { method: "POST", body: JSON.stringify(members) })).json();
}

/**
 * After an upgrade, an answer about many jobs leaves out those of an old process that hangs.
 * @param {{missing_processes?: number[]}} answer @returns {string} Empty if none is left out.
 */
export function whatIsLeftOut({ missing_processes: missing = [] }) {
  return missing.map((pid) => `The old process ${pid} does not answer, so its jobs are left out. (GWY0222)`).join(" ");
}

/** @param {number} milliseconds @returns {Promise<void>} */
function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * EventSource cannot send a token, so the stream is fetched. Views ask again at each change,
 * and need nothing of an event but that it came.
 * @param {AbortSignal} signal
 */
export async function followEvents(signal) {
  const tell = (state) => daemon.dispatchEvent(new CustomEvent("state", { detail: state }));
  while (!signal.aborted) {
    try {
      const reader = (await request("v1/events", { signal })).body.getReader();
      tell("live");
      while (!(await reader.read()).done) {
        daemon.dispatchEvent(new Event("change"));
      }
    } catch {
      // Whatever the cause, the remedy is to connect again.
    }
    if (!signal.aborted) {
      tell("lost");
      await pause(RETRY_MILLISECONDS);
    }
  }
}

/**
 * Calls `refresh` now, after each change, and anyhow every `longest` milliseconds. It rests at
 * least as long as the last call took, and while the page is hidden.
 * @param {() => Promise<string|void>} refresh It may give a warning for `alert`.
 * @param {number} longest
 * @param {HTMLElement} alert Takes the text of a failure.
 * @param {AbortSignal} signal
 */
export async function keepFresh(refresh, longest, alert, signal) {
  const SHORTEST = 200;
  let due = 0;
  daemon.addEventListener("change", () => { due = 0; }, { signal });
  while (!signal.aborted) {
    const began = performance.now();
    if (began >= due && !document.hidden) {
      due = began + longest;
      try {
        alert.textContent = await refresh() ?? "";
      } catch (error) {
        alert.textContent = error instanceof ApiError ? error.message : "The daemon cannot be reached. What you see may be out of date.";
      }
    }
    await pause(Math.max(SHORTEST, 4 * (performance.now() - began)));
  }
}
