// The simulated scene, its light, and the rig's motion and pose.

import { el } from "../../parts/dom.js";
import { card, columns, row, stack } from "../../parts/layout.js";
import { get, put } from "../../shell/rest.js";
import { motionField } from "./motion.js";
import { poseFields } from "./pose.js";
import { labelOf, schemaField } from "./schemas.js";

const INTERVAL_MS = 2000;
const FIELDS = {
  scene: {
    name: { label: "Scene", help: "The blank wall has no texture, so depth needs the projector there." },
    seed: { label: "Texture seed", help: "Decides the grain of the textures and the noise." },
  },
  lighting: {
    brightness: { label: "Brightness", unit: "×", help: "A factor on all light but the projector's." },
    color_temperature_k: { label: "Colour temperature", unit: "K", help: "Tints that light like a black body." },
  },
};

export async function sceneCard(page, bodies, source) {
  if (!source.is_simulated) {
    const reason = `The source is ${source.description}. Start with --source room for a scene that can be changed.`;
    return card("Scene", el("p", { class: "muted" }, reason));
  }
  const [scene, lighting] = ["scene", "lighting"].map((resource) => resourceFields(resource, bodies));
  const [motion, pose] = [motionField("Motion", bodies), poseFields(bodies, source.home)];

  async function update() {
    const simulated = await get("/sim");
    scene.follow(simulated.scene);
    lighting.follow(simulated.lighting);
    motion.set(simulated.motion.name);
    pose.follow(simulated.pose);
  }

  await update();
  page.poll(update, INTERVAL_MS);
  const section = (title, ...fields) => el("fieldset", {}, el("legend", {}, title), fields);
  const sections = columns(
    stack(section("Surroundings", scene.fields), section("Lighting", lighting.fields)),
    section("Position of the rig", pose.position, row(pose.homeButton)),
    section("View and motion", pose.angles, motion));
  sections.classList.add("scene");
  return card({ title: "Scene", hint: "Changes outlast a reboot, but are not saved." }, sections);
}

/** A PUT replaces the whole resource, so the other values are sent along. */
function resourceFields(resource, bodies) {
  const path = `/sim/${resource}`;
  const schemas = bodies[`PUT ${path}`].properties;
  const named = Object.entries(FIELDS[resource]).map(([name, options]) => [name, schemaField(schemas[name], {
    ...options,
    choices: schemas[name].enum?.map((choice) => [choice, labelOf(choice)]),
    onChange: async (value) => put(path, { ...(await get(path)), [name]: value }),
  })]);
  return {
    fields: named.map(([, field]) => field),
    follow: (values) => named.forEach(([name, field]) => field.follow(values[name])),
  };
}
