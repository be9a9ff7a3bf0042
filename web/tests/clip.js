// A clip to export, and how FFmpeg reads the results.
import assert from "node:assert/strict";

import { shell } from "./helpers.js";

const BT709 = "-vf scale=out_color_matrix=bt709 -pix_fmt yuv420p -colorspace bt709 -color_primaries bt709 -color_trc bt709";
// Two seconds at 25 frames a second, with a beep from 1 s on.
shell(`ffmpeg -v error -f lavfi -i testsrc=s=320x240:r=25:d=2 -f lavfi -i "aevalsrc=0.4*sin(6283*t)*gte(t\\,1):s=44100:d=2" ${BT709} -crf 5 clip.mp4`);

export const probe = (name, entries) => JSON.parse(shell(`ffprobe -v error -count_frames -show_entries ${entries} -of json ${name}`));
export const planes = (name) => shell(`ffmpeg -v error -i ${name} -frames 50 -fps_mode passthrough -pix_fmt yuv420p -f rawvideo -`);

function heard(name) {
  const bytes = shell(`ffmpeg -v error -i ${name} -af aresample=48000:first_pts=0 -ac 1 -f f32le -`);
  return new Float32Array(bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length));
}

/** Checks a file's frames and its length, and the time of its beep to half a frame. */
export function check(name, frames, beepS) {
  const { streams, format } = probe(name, "stream=nb_read_frames,r_frame_rate:format=duration");
  assert.deepEqual([streams[0].nb_read_frames, streams[0].r_frame_rate], [`${frames}`, "25/1"]);
  assert.ok(Math.abs(format.duration - frames / 25) < 0.04, `${format.duration} s`);
  const sound = heard(name);
  const loudest = sound.reduce((most, it) => Math.max(most, it));
  const found = sound.findIndex((it) => it > loudest / 2) / 48_000;
  assert.ok(loudest > 0.1 && Math.abs(found - beepS) < 0.02, `the beep is at ${found} s`);
  return sound;
}
