/** Starts the page, and joins its parts. */

import { attempt, find, on, say } from "./dom.js";
import { compile, Engine } from "./engine.js";
import { Exporter } from "./export/dialog.js";
import { sweep } from "./export/storage.js";
import { Inputs } from "./inputs.js";
import { Looks } from "./looks.js";
import { workOffline } from "./offline.js";
import { within } from "./pictures.js";
import { Player } from "./player.js";
import { Recorder } from "./recorder.js";
import { savedName, savePicture } from "./saving.js";
import { Settings } from "./settings.js";
import { card } from "./sources.js";
import { Speaker } from "./speaker.js";
import { Timeline } from "./timeline.js";
import { guardSliders } from "./touch.js";

/** A frame of a video is saved as high as the command's picture, and a photograph at its own size up to this. */
const SNAPSHOT_ROWS = 720;
const MOST_SAVED = [8192, 8192] as const;

async function start(): Promise<void> {
  on("dismiss", () => say());
  guardSliders();
  const [engine, painter, [module, testCard]] = [new Engine(), new Engine(), await Promise.all([compile(), card()])];
  const [catalogue] = await Promise.all([engine.run("start", module), painter.run("start", module)]);
  const gpu = new URLSearchParams(location.search).get("gpu");
  if (gpu !== "never") await engine.run("useGpu", gpu !== "always");

  const settings = await Settings.open(engine, catalogue);
  const looks = new Looks(painter, catalogue, (name) => settings.start(name));
  const drawLooks = (waitMs?: number): void => attempt(() => looks.draw(() => inputs.frame(), waitMs));
  const [timeline, speaker] = [new Timeline(() => drawLooks(0)), new Speaker(module)];
  const recorder = new Recorder((share) => (player.share = share), (file) => inputs.open(file).then(() => exporter.open()));
  const inputs = new Inputs(testCard, (file) => settings.openPreset(file), (source) => {
    timeline.use(source.player);
    recorder.use(source);
    settings.hear(Boolean(source.player ?? source.live));
    drawLooks();
  });
  const player = new Player(engine, 1000 / catalogue.frameHz, { inputs, settings, timeline });
  const exporter: Exporter = new Exporter(module, { inputs, settings, timeline, player });
  settings.onChange = (state) => {
    looks.mark(state.look);
    timeline.follow(state.lastKeyframe);
    speaker.follow(inputs.source.player, state);
  };
  settings.hear(false);

  on("snapshot", async () => {
    const [{ still, file }, frame, { seconds }] = [inputs.source, await inputs.frame(), timeline];
    const own = new Engine();
    try {
      await own.run("start", module);
      await own.run("request", { kind: "open", pairs: settings.state.pairs });
      const size = still ? within(still, MOST_SAVED) : player.sized(SNAPSHOT_ROWS);
      await savePicture((await own.run("show", frame, Math.round(seconds * catalogue.frameHz), seconds, size)).picture, savedName(file, settings.name));
    } finally {
      own.stop("it is done");
    }
  });
  addEventListener("beforeunload", (event) => {
    if (exporter.isBusy || recorder.isBusy) event.preventDefault();
  });
  find("tools", HTMLElement).inert = false;
  await player.play(() => {
    drawLooks(0);
    attempt(() => Promise.all([workOffline(), sweep()]));
  });
}

attempt(start);
