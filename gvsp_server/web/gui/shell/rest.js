// The REST API. Paths are below /api. A refusal is thrown as an ApiError with the device's own message.

import { lock } from "./lock.js";

const TIMEOUT_MS = 60_000;
const NO_ANSWER = "the device does not answer";
const LOCKED = "the Web GUI is locked; unlock it at the top of the page";
/** What a locked page may send although it is no GET: these only look, or are needed to unlock it. */
const HARMLESS = /\/(services\/get_\w+|wizards\/(pose|\w+\/look)|ui_lock|plug_in)(\?|$)/;

export class ApiError extends Error {
  /** The status is 0 if there was no answer. */
  constructor(message, status = 0) {
    super(message);
    this.status = status;
  }
}

export async function request(method, path, body, { timeoutMs = TIMEOUT_MS } = {}) {
  if (lock.isClosed && method !== "GET" && !HARMLESS.test(path)) throw new ApiError(LOCKED);
  const content = { body: body instanceof Blob ? body : JSON.stringify(body) };
  let response, answer;
  try {
    response = await fetch(`/api${path}`, {
      method, cache: "no-store", signal: AbortSignal.timeout(timeoutMs), ...content,
    });
    answer = await response.json();
  } catch {
    throw new ApiError(NO_ANSWER);
  }
  if (!response.ok) throw new ApiError(answer.message, response.status);
  return answer;
}

export const get = (path) => request("GET", path);
export const put = (path, body) => request("PUT", path, body);
export const post = (path, body) => request("POST", path, body);
export const remove = (path) => request("DELETE", path);

const nodePath = (node) => `/v2/pipelines/0/nodes/${node}`;

let lastChange = null;

/** Changes all of the values, or none. */
export function setParameters(node, values) {
  lastChange = put(`${nodePath(node)}/parameters`, Object.entries(values).map(([name, value]) => ({ name, value })));
  return lastChange;
}

/** The click on a button also ends the typing in a field, whose value has to arrive first. */
export const parametersSent = () => Promise.allSettled([lastChange]);

/** Returns the service's response. A negative return code is thrown. */
export async function callService(node, service, args = {}) {
  await parametersSent();
  const { response } = await put(`${nodePath(node)}/services/${service}`, { args });
  if (response.return_code?.value < 0) throw new ApiError(response.return_code.message, 200);
  return response;
}

/** Posts the form field `file`, and reports the share that has been sent, which fetch cannot. */
export function upload(path, file, onProgress = () => {}) {
  return new Promise((resolve, reject) => {
    if (lock.isClosed) throw new ApiError(LOCKED);
    const [transfer, form] = [new XMLHttpRequest(), new FormData()];
    form.append("file", file);
    transfer.open("POST", `/api${path}`);
    transfer.responseType = "json";
    transfer.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    transfer.onerror = () => reject(new ApiError(NO_ANSWER));
    transfer.onload = () => {
      if (transfer.status === 200) resolve(transfer.response);
      else reject(new ApiError(transfer.response?.message ?? transfer.statusText, transfer.status));
    };
    transfer.send(form);
  });
}

/** Saves what a path answers as a file. Unlike a link, it throws if the device refuses. */
export async function download(path, fileName) {
  const response = await fetch(`/api${path}`).catch(() => Promise.reject(new ApiError(NO_ANSWER)));
  if (!response.ok) throw new ApiError((await response.json()).message, response.status);
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), TIMEOUT_MS);
}
