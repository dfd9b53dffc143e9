// Where the dynamics streams go.

import { button } from "../../parts/buttons.js";
import { el } from "../../parts/dom.js";
import { selectField, textField } from "../../parts/fields.js";
import { card, feedback, row, table } from "../../parts/layout.js";
import { parameterForm } from "../../parts/parameters.js";
import { get, put, remove } from "../../shell/rest.js";

const INTERVAL_MS = 2000;

export function streamsCard(page, streams) {
  const list = table(["Stream", "Destination", ""], { label: "Destinations", empty: "No stream is sent anywhere." });
  const line = feedback();
  let listed = "";

  function show(latest) {
    const pairs = latest.flatMap(({ name, destinations }) => destinations.map((destination) => [name, destination]));
    if (JSON.stringify(pairs) === listed) return;
    listed = JSON.stringify(pairs);
    list.set(pairs.map((pair) => [...pair.map((text) => el("code", {}, text)), removeButton(...pair)]));
  }

  function removeButton(name, destination) {
    const element = button("Remove", async () => {
      await remove(`/v2/datastreams/${name}?${new URLSearchParams({ destination })}`);
      list.focus();
      pollNow();
    }, { kind: "quiet", feedback: line });
    element.ariaLabel = `Remove ${destination} from ${name}`;
    return element;
  }

  const pollNow = page.poll(async () => show(await get("/v2/datastreams")), INTERVAL_MS);
  show(streams);
  list.classList.add("destinations");
  const hint = "Protobuf messages over UDP, until removed or the next reboot.";
  return card({ title: "Streams", hint },
    list, additionForm(streams, pollNow, line), parameterForm(page, "rc_dynamics"));
}

function additionForm(streams, onAdded, line) {
  const about = el("small", { class: "muted" });
  const explain = (name) => (about.textContent = streams.find((each) => each.name === name).description);
  const stream = selectField({ label: "Stream", choices: streams.map(({ name }) => name), onChange: explain });
  const destination = textField({ label: "Destination", placeholder: "IP:PORT" });
  const add = button("Add destination", async () => {
    await put(`/v2/datastreams/${stream.value}`, { destination: [destination.value] });
    onAdded();
  }, { feedback: line });
  destination.input.addEventListener("keydown", (event) => event.key === "Enter" && add.click());
  explain(stream.value);
  return el("fieldset", {}, el("legend", {}, "New destination"), stream, about, destination, row(add, line));
}
