/** The sound of an export: decoded, brought to 48 kHz, put through the device, and cut to the picture's length. */

import { AudioSample, AudioSampleSink, AudioSampleSource, Quality, type AudioCodec, type InputAudioTrack } from "mediabunny";

import { SOUND_RATE } from "../protocol.js";
import type { Simulator } from "../simulator.js";
import { SOUND_BITS } from "./order.js";

/** A device holds back less sound than this. */
const HELD_S = 0.2;
/** A shorter gap or overlap is only the rounding of times. */
const JITTER_S = 0.01;

export class Sound {
  readonly source: AudioSampleSource;
  /** Its runs, which follow each other with no gap, from the picture's first frame on and for ever. */
  private readonly runs: AsyncGenerator<AudioSample, never>;
  /** The seconds that have been read, and the samples that the device has taken and given. */
  private read = 0;
  private taken = 0;
  private given = 0;
  private most = Infinity;

  /** Begins at some seconds into the footage, whose own start lies at `zero` in the track. */
  constructor(simulator: Simulator, codec: AudioCodec, [track, zero]: [InputAudioTrack, number], start: number) {
    const process = (run: AudioSample): AudioSample | null => {
      const samples = new Float32Array(2 * run.numberOfFrames);
      run.copyTo(samples, { format: "f32", planeIndex: 0 });
      const data = simulator.hear(samples, start + this.taken / SOUND_RATE).slice(0, 2 * Math.max(0, this.most - this.given));
      const timestamp = this.given / SOUND_RATE;
      [this.taken, this.given] = [this.taken + run.numberOfFrames, this.given + data.length / 2];
      return data.length > 0 ? new AudioSample({ data, format: "f32", numberOfChannels: 2, sampleRate: SOUND_RATE, timestamp }) : null;
    };
    const transform = { numberOfChannels: 2, sampleRate: SOUND_RATE, process };
    this.source = new AudioSampleSource({ codec, quality: new Quality({ bitrate: SOUND_BITS }), transform });
    this.runs = unbroken(track, zero + start);
  }

  /** Writes about as far as some seconds. The resampler and the device lag behind. */
  async reach(seconds: number): Promise<void> {
    while (this.read < seconds) {
      const { value: run } = await this.runs.next();
      run.setTimestamp(this.read);
      this.read += run.duration;
      await this.source.add(run).finally(() => run.close());
    }
  }

  /** Writes all up to some seconds, and no more. */
  async end(seconds: number): Promise<void> {
    this.most = Math.round(seconds * SOUND_RATE);
    await this.reach(seconds + HELD_S);
  }
}

async function* unbroken(track: InputAudioTrack, start: number): AsyncGenerator<AudioSample, never> {
  let [time, numberOfChannels, sampleRate] = [start, await track.getNumberOfChannels(), await track.getSampleRate()];
  function* silence(seconds: number): Generator<AudioSample> {
    for (let left = Math.round(seconds * sampleRate); left > 0; left -= 1024) {
      const data = new Float32Array(numberOfChannels * Math.min(left, 1024));
      yield new AudioSample({ data, format: "f32", numberOfChannels, sampleRate, timestamp: 0 });
    }
  }
  for await (const run of new AudioSampleSink(track).samples(start)) {
    // A decoder can give another rate than its container states.
    ({ numberOfChannels, sampleRate } = run);
    const late = time === start || Math.abs(run.timestamp - time) > JITTER_S ? run.timestamp - time : 0;
    const skipped = Math.max(0, Math.round(-late * sampleRate));
    yield* silence(late);
    time += Math.max(0, late) + Math.max(0, run.numberOfFrames - skipped) / sampleRate;
    if (skipped < run.numberOfFrames) yield run.trim(skipped);
    run.close();
  }
  for (;;) yield* silence(1);
}
